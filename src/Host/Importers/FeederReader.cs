using Microgrids.Domain.Grid;
using Microgrids.Host.Importers.Feeders;

namespace Microgrids.Host.Importers;

/// <summary>Reads a feeder in the format that its file's extension names.</summary>
internal static class FeederReader
{
    public static Feeder Read(SourceFile file, List<string> warnings)
    {
        var network = file.Extension switch
        {
            ".m" => MatpowerReader.Read(file),
            ".json" => PandapowerReader.Read(file),
            ".csv" or ".tsv" or ".txt" or ".xlsx" or ".xls" => FeederTableReader.Read(file, warnings),
            _ => throw new InputException(
                $"{file.Path}: a feeder is a MATPOWER .m file, a pandapower .json file, or a .csv or .xlsx table"),
        };
        return new FeederTree(network).Build(warnings);
    }
}
