namespace Microgrids.Host.Scenarios.Hocon;

/// <summary>Where a value was written. Line 0 stands for a whole file, or for the command line.</summary>
internal sealed record SourcePosition(string File, int Line)
{
    public static SourcePosition CommandLine { get; } = new("--set", 0);

    /// <summary>A path written here, as seen from the working folder.</summary>
    public string Locate(string path) => Path.Combine(Path.GetDirectoryName(File) ?? "", path.Replace('\\', '/'));

    public InputException Problem(string message) => new($"{this}: {message}");

    public override string ToString() => Line > 0 ? $"{File}:{Line}" : File;
}
