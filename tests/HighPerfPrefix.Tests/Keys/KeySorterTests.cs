using HighPerfPrefix.Keys.Sorting;

namespace HighPerfPrefix.Tests.Keys;

public class KeySorterTests
{
    [Theory]
    [InlineData(0, 5, 1)]
    [InlineData(1, 5, 1)]
    [InlineData(13, 5, 1)]
    [InlineData(3_000, 30, 1)]
    [InlineData(80_000, 3, 4)]
    [InlineData(80_000, 40, 4)]
    public void RandomKeysSortInByteOrder(int count, int maxLength, int threads) => AssertSorts(RandomKeys(count, maxLength), threads);

    [Fact]
    public void KeysThatExtendOneAnotherSortInByteOrder()
    {
        var random = new Random(1);
        List<byte[]> keys = [[]];
        while (keys.Count < 50_000)
        {
            byte[] suffix = new byte[random.Next(20)];
            random.NextBytes(suffix);
            keys.Add([.. keys[random.Next(keys.Count)], .. suffix]);
        }

        AssertSorts([.. keys], threads: 3);
    }

    [Fact]
    public void TrailingZerosSortByLength() => AssertSorts([.. Enumerable.Range(0, 600).Select(i => new byte[i % 200])]);

    [Theory]
    [InlineData(0)]
    [InlineData(7)]
    [InlineData(8)]
    [InlineData(100)]
    public void EqualKeysAllStay(int length) => AssertSorts([.. Enumerable.Repeat(new byte[length], 40_000)], threads: 2);

    [Fact]
    public void AChainTwentyThousandDeepSorts()
    {
        const int Depth = 20_000;
        byte[] longest = [.. Enumerable.Repeat((byte)'a', Depth)];
        using var sorter = new KeySorter();
        for (int i = 0; i < Depth; i++)
        {
            sorter.TryAdd(longest.AsSpan(0, i * 7919 % Depth));
        }

        sorter.Sort(1, _ => { }, TestContext.Current.CancellationToken);

        Assert.Equal(Enumerable.Range(0, Depth), Enumerable.Range(0, Depth).Select(i => sorter[i].Length));
    }

    [Theory]
    [InlineData(ushort.MaxValue - 3)]
    [InlineData(1 << 20)]
    public void LongKeysSortByTheirLastBytes(int sharedLength) =>
        AssertSorts([.. RandomKeys(40, 6).Select(tail => (byte[])[.. new byte[sharedLength], .. tail])]);

    [Fact]
    public void ProgressRisesToTheCountFromOneThreadAtATime()
    {
        using KeySorter sorter = Fill(RandomKeys(100_000, 20));
        List<long> totals = [];
        int inside = 0;

        sorter.Sort(4, Report, TestContext.Current.CancellationToken);

        Assert.Equal(totals.Order(), totals);
        Assert.Contains(totals, total => total is > 0 and < 100_000);
        Assert.Equal(100_000, totals[^1]);

        void Report(long total)
        {
            Assert.Equal(1, Interlocked.Increment(ref inside));
            Thread.Sleep(1);
            totals.Add(total);
            Interlocked.Decrement(ref inside);
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    public void CancellingStopsTheSort(int threads)
    {
        using KeySorter sorter = Fill(RandomKeys(100_000, 20));
        using var cancellation = new CancellationTokenSource();

        Assert.Throws<OperationCanceledException>(() => sorter.Sort(threads, _ => cancellation.Cancel(), cancellation.Token));
    }

    [Fact]
    public void AnErrorInTheCallbackReachesTheCallerUnwrapped()
    {
        using KeySorter sorter = Fill(RandomKeys(100_000, 20));

        Assert.Throws<TimeoutException>(() => sorter.Sort(4, _ => throw new TimeoutException(), TestContext.Current.CancellationToken));
    }

    private static byte[][] RandomKeys(int count, int maxLength)
    {
        var random = new Random(count + maxLength);
        byte[] alphabet = [0, 0, 0, 0, 0, 1, 0x80, 0xFF];
        return [.. Enumerable.Range(0, count).Select(_ => random.GetItems(alphabet, random.Next(maxLength + 1)))];
    }

    private static KeySorter Fill(byte[][] keys)
    {
        var sorter = new KeySorter();
        Array.ForEach(keys, key => sorter.TryAdd(key));
        return sorter;
    }

    private static void AssertSorts(byte[][] keys, int threads = 1)
    {
        new Random(2).Shuffle(keys);
        using KeySorter sorter = Fill(keys);

        sorter.Sort(threads, _ => { }, TestContext.Current.CancellationToken);

        Array.Sort(keys, (left, right) => left.AsSpan().SequenceCompareTo(right));
        Assert.Equal(keys.Length, sorter.Count);
        Assert.DoesNotContain(Enumerable.Range(0, keys.Length), i => !sorter[i].SequenceEqual(keys[i]));
    }
}
