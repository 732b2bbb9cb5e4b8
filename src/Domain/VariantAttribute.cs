namespace Microgrids.Domain;

/// <summary>
/// The number under which a subtype is stored and sent. It is unique among its siblings, and never changes once released.
/// </summary>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class VariantAttribute(int number) : Attribute
{
    public int Number { get; } = number;
}
