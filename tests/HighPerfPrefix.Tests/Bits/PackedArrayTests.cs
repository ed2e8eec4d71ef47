using System.Runtime.InteropServices;

namespace HighPerfPrefix.Tests.Bits;

[Trait("Reaches", "Vectors")]
public class PackedArrayTests
{
    [Fact]
    public void ValuesOfEveryWidthReadBack()
    {
        for (int width = 0; width <= 64; width++)
        {
            foreach (int count in new[] { 0, 1, 64, 131 })
            {
                ulong[] values = RandomValues(count, width);
                using var array = PackedArray.Build(values, width);
                Assert.Equal(width, array.Width);
                AssertMatches(values, array);
            }
        }
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(255, 8)]
    [InlineData(256, 9)]
    [InlineData(ulong.MaxValue, 64)]
    public void TheDefaultWidthIsTheLeastThatFits(ulong largest, int width)
    {
        ulong[] values = new ulong[8_000];
        values[77] = largest;

        using var array = PackedArray.Build(values);

        Assert.Equal((width, largest), (array.Width, array[77]));
        Assert.InRange(array.SizeInBytes - (1_000 * width), 0, 256);
    }

    [Fact]
    public void AValueThatDoesNotFitIsNamed() =>
        Assert.Contains("8 at index 1", Assert.Throws<ArgumentOutOfRangeException>(() => PackedArray.Build([7, 8], 3)).Message);

    [Fact]
    public void ASavedArrayGivesTheSameValues()
    {
        ulong[] values = RandomValues(500, 21);
        using var array = PackedArray.Build(values);

        PartChecks.SurvivesSaving(array, PackedArray.Open, PackedArray.Open, opened => AssertMatches(values, opened));
    }

    [Fact]
    public void ReadsAllocateNothing()
    {
        using var array = PackedArray.Build(RandomValues(50, 21));

        PartChecks.AllocatesNothing(() => ReadTheEnd(array));
    }

    [Fact]
    public void ArgumentsOutOfRangeAndUseAfterDisposeAreRefused()
    {
        var array = PackedArray.Build([1, 2, 3]);

        PartChecks.AllThrow<ArgumentOutOfRangeException>(
            () => PackedArray.Build([], 65),
            () => PackedArray.Build([], -1),
            () => _ = array[3],
            () => _ = array[-1],
            () => array.CopyTo(-1, []),
            () => array.CopyTo(2, new ulong[2]));
        array.Dispose();
        PartChecks.AllThrow<ObjectDisposedException>(() => _ = array[0], () => array.CopyTo(0, new ulong[1]));
    }

    private static ulong[] RandomValues(int count, int width)
    {
        ulong[] values = new ulong[count];
        new Random(width).NextBytes(MemoryMarshal.AsBytes(values.AsSpan()));
        return Array.ConvertAll(values, value => (ulong)((UInt128)value >> (64 - width)));
    }

    private static void AssertMatches(ulong[] values, PackedArray array)
    {
        ulong[] tail = new ulong[values.Length / 2];
        array.CopyTo(values.Length - tail.Length, tail);

        Assert.Equal(values.Length, array.Count);
        Assert.Equal(values, values.Select((_, i) => array[i]));
        Assert.Equal(values[^tail.Length..], tail);
    }

    private static void ReadTheEnd(PackedArray array)
    {
        Span<ulong> tail = stackalloc ulong[(int)Math.Min(array.Count, 8)];
        array.CopyTo(array.Count - tail.Length, tail);
        Assert.True(tail.IsEmpty || (UInt128)array[array.Count - 1] >> array.Width == 0);
    }
}
