using System.Reflection;

namespace Microgrids.Domain;

/// <summary>
/// The number under which a subtype is stored and sent. It is unique among its siblings, and never changes once released.
/// </summary>
/// <param name="releasedName">Its name in JSON, where it has moved or been renamed since its release.</param>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class VariantAttribute(int number, string? releasedName = null) : Attribute
{
    public int Number { get; } = number;

    public string? ReleasedName { get; } = releasedName;

    public static int NumberOf(Type variant) => variant.GetCustomAttribute<VariantAttribute>()!.Number;
}
