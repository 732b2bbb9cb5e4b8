using Microgrids.Domain.Time;
using Microgrids.Host.Importers.TimeSeries;

namespace Microgrids.Host.Importers.Feeders;

/// <summary>A column of a <see cref="ProfileTable"/>.</summary>
internal sealed record FileProfile(ProfileTable Table, string Column)
{
    /// <summary>Its name as a series, such as plant/PV5.</summary>
    public string Name => $"{Table.Group}/{Column}";

    /// <param name="seriesName">The name under which a scenario's own series would replace it.</param>
    public double[] OnSteps(string seriesName, Timeline timeline, List<string> warnings)
    {
        var raw = WeekShift.Move(Table.Read(Column, warnings), ProfileTable.Zone, timeline);
        var advice = $"write the missing values into the file, or replace the profile by defining series.\"{seriesName}\"";
        return new Resampler(raw, timeline) { GapAdvice = advice }.Means(GapFilling.None, warnings);
    }
}
