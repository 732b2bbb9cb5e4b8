using System.Text.Json;

namespace Microgrids.Domain.Assets;

/// <summary>Journals store these by number, so a new one goes last.</summary>
public enum AssetKind
{
    Solar,
    Wind,
    Storage,
    FlexibleLoad,
    Generator,
    Load,
    Sop,
    Shed,
    Shunt,
    Vehicle,
    HeatPump,
}

public static class AssetKinds
{
    private static readonly string[] Words = Array.ConvertAll(Enum.GetNames<AssetKind>(), JsonNamingPolicy.KebabCaseLower.ConvertName);

    /// <summary>A kind as the result files spell it.</summary>
    public static string Word(this AssetKind kind) => Words[(int)kind];

    /// <summary>The key under which a scenario lists a microgrid's assets of a kind.</summary>
    public static string Group(this AssetKind kind) =>
        kind is AssetKind.Solar or AssetKind.Wind or AssetKind.Storage ? kind.Word() : $"{kind.Word()}s";

    /// <summary>Whether what it draws counts as a controllable device's, and not as household load.</summary>
    public static bool IsDimmable(this AssetKind kind) => kind is AssetKind.Vehicle or AssetKind.HeatPump or AssetKind.Storage;
}
