namespace Microgrids.Host.Importers;

/// <summary>The largest inputs that are read. They keep a wrong or damaged file from taking the machine's time and memory.</summary>
internal static class InputLimits
{
    public const int FileBytes = 500_000_000;
    public const int FeederBytes = 200_000_000;
    public const int ArchiveEntries = 10_000;
    public const int TableRows = 10_000_000;
    public const int TableCells = 100_000_000;
    public const int Buses = 500_000;
    public const int Microgrids = 50_000;
    public const int Days = 20_000;
    public const int Steps = 6_000_000;
    public const int SeriesValues = 200_000_000;
    public const int ScenarioBytes = 50_000_000;
    public const int ScenarioValues = 5_000_000;
    public const int Includes = 20_000;
    public const int Nesting = 64;
    public const double LargestNumber = 1e15;
    public const double PricePerMwh = 1e12;

    public static InputException UnpacksTooLarge(string path) =>
        new($"{path} unpacks to more than the limit of {FileBytes / 1_000_000} MB");
}
