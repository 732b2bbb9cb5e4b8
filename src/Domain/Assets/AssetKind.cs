namespace Microgrids.Domain.Assets;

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
}
