using System.Reflection;
using System.Runtime.CompilerServices;
using Microgrids.Actors.Journal;
using Microgrids.Actors.Protocol;
using Microgrids.Actors.Protocol.Wire;
using Microgrids.Domain.Clearing;
using Microgrids.Domain.Records;
using Microgrids.Domain.Time;
using Microgrids.Host.Runs;

namespace Microgrids.Host.Tests.Runs;

/// <summary>The codec against <see cref="ReferenceCodec"/>, byte for byte, and against damage.</summary>
public sealed class CodecTests : IDisposable
{
    private static readonly int[] Lengths = [0, 0, 1, 1, 2, 3];
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory();

    public void Dispose() => folder.Delete(recursive: true);

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    [InlineData(5)]
    public void A_recorded_journal_reads_as_it_does_in_the_reference(int format)
    {
        var copy = Path.Combine(folder.FullName, RunFolder.JournalName);
        File.Copy(Path.Combine(Executable.Root, $"tests/Host.Tests/Runs/Recorded/format-{format}/journal.db"), copy);
        using var journal = new JournalReader(new SqliteStore(copy));
        Assert.Equal(ReferenceCodec.Encode(journal.Inputs), Codec.Encode(journal.Inputs));
        Assert.NotEqual(0, journal.Steps);
        foreach (var bytes in journal.Packed(0, journal.Steps).Select(JournalEvents.Unpack))
            Assert.Equal(ReferenceCodec.Encode(ReferenceCodec.Decode<StepRecord>(bytes)), Codec.Encode(Codec.Decode<StepRecord>(bytes)));
    }

    [Fact]
    public void Every_record_is_written_and_read_as_in_the_reference()
    {
        var random = new Random(1);
        var agree = typeof(CodecTests).GetMethod(nameof(Agree), BindingFlags.Static | BindingFlags.NonPublic)!;
        Type[] types = [.. ReferenceCodec.Types.Where(type => !type.IsAbstract && !RecordShape.Twins.ContainsKey(type))];
        Assert.True(types.Length > 150);
        foreach (var type in types.SelectMany(type => Enumerable.Repeat(type, 5)))
            agree.MakeGenericMethod(type).Invoke(null, BindingFlags.DoNotWrapExceptions, null, [Any(type, random, 3)], null);
    }

    // The codec goes to the fields, and would pass an accessor's own code by.
    [Fact]
    public void No_stored_property_has_code_of_its_own() => Assert.Empty(
        from type in ReferenceCodec.Types
        from stored in RecordShape.Of(type).Fields
        from accessor in type.GetProperty(stored.Field.Name[1..stored.Field.Name.IndexOf('>', StringComparison.Ordinal)])!.GetAccessors()
        where !accessor.IsDefined(typeof(CompilerGeneratedAttribute))
        select $"{type.Name}.{accessor.Name}");

    [Fact]
    public void Frames_of_every_length_keep_their_content()
    {
        foreach (var length in (int[])[0, 120, 121, 122, 123, 124, 125, 126, 127, 128, 16_370, 16_380, 16_384, 2_097_145, 2_097_152])
            Agree<Message>(new Reply(-1, long.MaxValue, new Fault(new string('x', length))));
    }

    [Fact]
    public void Damaged_bytes_are_read_as_something_or_refused_as_damaged()
    {
        var random = new Random(2);
        var sound = Codec.Encode<Message>(new Request(3, 4, new Grant(
            new Window(Stage.Pre, 0, 96, 4, 15), (Award)Any(typeof(Domain.Markets.LeastCost.Rounds.Allotment), random, 0)!, true)));
        var refused = 0;
        for (var trial = 0; trial < 5000; trial++)
        {
            var bytes = sound[..random.Next(sound.Length / 2, sound.Length + 1)];
            bytes[random.Next(bytes.Length)] = (byte)random.Next(256);
            if (Record.Exception(() => Codec.Decode<Message>(trial % 2 == 0 ? bytes : [.. bytes, .. sound[bytes.Length..]])) is { } failure)
                refused += Assert.IsType<InvalidDataException>(failure).Message.Length > 0 ? 1 : 0;
        }
        Assert.InRange(refused, 2500, 4999);
    }

    [Fact]
    public void Messages_nested_without_end_are_refused()
    {
        var nested = Enumerable.Range(0, 200).Aggregate((Message)new Done(), (inner, turn) => new Request(0, turn, inner));
        Assert.Contains("nested", Assert.Throws<InvalidDataException>(() => Codec.Decode<Message>(Codec.Encode(nested))).Message);
    }

    [Fact]
    public void A_kind_without_a_number_is_not_written() => Assert.Throws<NotSupportedException>(() => Codec.Encode<Message>(new Local()));

    private static void Agree<T>(T value)
    {
        var bytes = ReferenceCodec.Encode(value);
        Assert.True(bytes.AsSpan().SequenceEqual(Codec.Borrow(value)), $"{typeof(T)} is written in another way");
        Assert.True(
            ReferenceCodec.Encode(ReferenceCodec.Decode<T>(bytes)).AsSpan().SequenceEqual(Codec.Borrow(Codec.Decode<T>(bytes))),
            $"{typeof(T)} is read in another way");
    }

    // Of the records with twins, which check what they hold, it makes only trajectories.
    private static object? Any(Type type, Random random, int depth)
    {
        if (Nullable.GetUnderlyingType(type) is { } underlying)
            return random.Next(2) == 0 ? null : Any(underlying, random, depth);
        if (type.GetElementType() is { } item)
        {
            var length = Lengths[random.Next(Lengths.Length)];
            var some = Enumerable.Range(0, length).Select(_ => Any(item, random, depth)).OfType<object>().ToArray();
            var items = Array.CreateInstance(item, some.Length);
            Array.Copy(some, items, some.Length);
            return items;
        }
        if (type.IsEnum)
            return Enum.ToObject(type, random.Next(3));
        if (type.IsPrimitive)
            return Convert.ChangeType(type == typeof(byte) ? 7 : random.Next(-2, 3) * Math.Pow(7.3, random.Next(10)), type, null);
        if (type == typeof(string))
            return random.Next(2) == 0 ? "" : "Süd 🏠";
        if (type == typeof(Trajectory))
            return new Trajectory((double[])Any(typeof(double[]), random, depth)!);
        if (depth < 0 || RecordShape.Twins.ContainsKey(type))
            return null;
        Type[] kinds = [.. ReferenceCodec.Types.Where(kind => kind.IsAssignableTo(type) && !kind.IsAbstract)];
        var shape = RecordShape.Of(kinds[random.Next(kinds.Length)]);
        var value = shape.Blank();
        foreach (var stored in shape.Lineage.SelectMany(one => one.Fields))
            stored.Field.SetValue(value, Any(stored.Field.FieldType, random, depth - 1));
        return value;
    }

    private sealed record Local : Message;
}
