using System.Numerics;

namespace HighPerfPrefix.Tests.Bits;

[Trait("Reaches", "Vectors")]
public class CompressedListTests
{
    private static readonly ulong[] AroundPowersOfTwo =
        [.. Enumerable.Range(0, 64).SelectMany(shift => new[] { (1UL << shift) - 2, (1UL << shift) - 1, 1UL << shift })];

    [Fact]
    public void ValuesOfEveryWidthReadBack()
    {
        foreach (ulong[] values in new[] { [], [0], [ulong.MaxValue], new ulong[1000], AroundPowersOfTwo })
        {
            using var list = CompressedList.Build(values);
            PartChecks.SurvivesSaving(list, CompressedList.Open, CompressedList.Open, opened => AssertMatches(values, opened));
        }
    }

    [Theory]
    [InlineData(6)]
    [InlineData(63)]
    public void TheSizeIsWithinThePapersBound(int maxWidth)
    {
        var random = new Random(maxWidth);
        ulong[] values = [.. Enumerable.Range(0, 50_000).Select(_ => (ulong)random.NextInt64(1L << random.Next(maxWidth)))];
        double meanWidth = values.Average(value => BitOperations.Log2(value + 1));

        using var list = CompressedList.Build(values);

        AssertMatches(values, list);
        Assert.InRange(8.0 * (list.SizeInBytes - 1024) / values.Length, meanWidth, meanWidth + Math.Log2(meanWidth) + 2.2);
    }

    [Fact]
    public void ReadsAllocateNothing()
    {
        using var list = CompressedList.Build(AroundPowersOfTwo.AsSpan(0, 60));

        PartChecks.AllocatesNothing(() => ReadAll(list));
    }

    [Fact]
    public void IndexesOutOfRangeAndUseAfterDisposeAreRefused()
    {
        var list = CompressedList.Build([1, 2, 3]);

        PartChecks.AllThrow<ArgumentOutOfRangeException>(() => _ = list[3], () => _ = list[-1]);
        list.Dispose();
        Assert.Throws<ObjectDisposedException>(() => list[0]);
    }

    private static void AssertMatches(ulong[] values, CompressedList list)
    {
        Assert.Equal(values.Length, list.Count);
        Assert.Equal(values, values.Select((_, i) => list[i]));
    }

    private static void ReadAll(CompressedList list)
    {
        for (long i = 0; i < list.Count; i++)
        {
            _ = list[i];
        }
    }
}
