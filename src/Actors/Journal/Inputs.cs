using Microgrids.Domain.Records;

namespace Microgrids.Actors.Journal;

/// <summary>The journal's first event: all that the run was given.</summary>
/// <param name="Eras">The scenario from step 0, and one more for each fork that changed a setting.</param>
/// <param name="Files">The data files that the scenarios name.</param>
public sealed record Inputs(int Format, string WrittenBy, Era[] Eras, DataFile[] Files)
{
    public const int CurrentFormat = 5;

    public Era Latest => Eras[^1];

    public Era At(int step) => Array.FindLast(Eras, era => era.FirstStep <= step)!;
}

/// <summary>The scenario that is in force from a step on, until a fork changes it.</summary>
/// <param name="Json">The scenario as the user can read it, with every default filled in.</param>
public sealed record Era(int FirstStep, Scenario Scenario, string Json);

public sealed record DataFile(string Path, byte[] Bytes);

/// <summary>The fields of <see cref="Inputs"/> that every format will keep.</summary>
public sealed record FormatHeader(int Format, string WrittenBy);
