using Microgrids.Domain.Forecasting;
using Microgrids.Host.Importers;
using Microgrids.Host.Scenarios.Hocon;

namespace Microgrids.Host.Scenarios;

/// <summary>Reads the keys that take the name of a series or a number.</summary>
internal sealed class Profiles(IReadOnlyDictionary<string, Series> series)
{
    public Profile Read(Section section, string key, double? fallback = null)
    {
        var setting = fallback is null ? section.Required(key) : section.Optional(key);
        var profile = setting is null ? Profile.Of(fallback ?? 0) : Read(setting);
        section.Json[key] = profile.Series is { } name ? name : profile.Constant;
        return profile;
    }

    public Profile? Optional(Section section, string key) => section.Optional(key) is null ? null : Read(section, key);

    /// <summary>A value for each step, or a single one for a constant.</summary>
    public double[] ValuesOf(Profile profile) => profile.Series is { } name ? series[name].Actual : [profile.Constant];

    private Profile Read(Setting setting)
    {
        if (setting.Node is not Scalar scalar)
            setting.Expected("a number or the name of a series");
        else if (series.ContainsKey(scalar.Text) && (scalar.Quoted || setting.AsNumber is null))
            return Profile.Named(scalar.Text);
        else if (setting.AsNumber is not null)
            return Profile.Of(setting.Number(Allowed.Any) ?? 0);
        else
            setting.Refuse($"there is no series {Wording.Quote(scalar.Text)}{Wording.Choices(scalar.Text, [.. series.Keys])}");
        return Profile.Of(0);
    }
}
