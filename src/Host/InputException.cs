namespace Microgrids.Host;

/// <summary>
/// Something the user gave is wrong. Each problem is one plain line that names the place, the value and what would be right.
/// </summary>
internal sealed class InputException(IReadOnlyList<string> problems) : Exception(string.Join('\n', problems))
{
    public InputException(string problem)
        : this([problem])
    {
    }

    public IReadOnlyList<string> Problems { get; } = problems;
}
