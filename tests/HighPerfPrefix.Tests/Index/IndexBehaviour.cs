using HighPerfPrefix.Tests.Shared;
using HighPerfPrefix.Tests.Support;
using static HighPerfPrefix.Tests.Support.Agreement;

namespace HighPerfPrefix.Tests.Index;

/// <summary>What every engine must do, under any options. Each subclass runs the whole suite on one configuration.</summary>
[Trait("Reaches", "Vectors")]
public abstract partial class IndexBehaviour(BuildOptions options)
{
    // Checking every prefix of a key takes time quadratic in its length, so longer keys are left to the probes.
    private const int LongestExhaustiveKey = 1_000;

    /// <summary>Of the keys that are longer than that, one in so many is read and located. Most engines take a step for each of their bytes.</summary>
    protected virtual int StrideOfLongKeys => 61;

    [Theory]
    [MemberData(nameof(KeySets.Names), MemberType = typeof(KeySets))]
    public void EveryQueryAgreesWithTheModel(string shape)
    {
        Scenario scenario = KeySets.Named(shape);
        using PrefixIndex index = Build(scenario.Keys);
        index.AssertAnswers(scenario);
        AssertEveryKeyAndPrefixIsFound(index, scenario.Keys);
    }

    [Fact]
    public void ArbitraryKeySetsAgreeWithTheModel()
    {
        KeySets.Arbitrary.ForCases(50, Check);

        void Check(byte[][] keys)
        {
            var scenario = new Scenario(keys, probeCount: 100);
            using PrefixIndex index = Build(keys);
            index.AssertAnswers(scenario);
            AssertEveryKeyAndPrefixIsFound(index, scenario.Keys);
        }
    }

    [Fact]
    public void EveryPrefixOfRealWordsIsFound()
    {
        var words = new SortedKeys(KeySets.Words("Aqu"));
        Assert.InRange(words.Count, 30_000, 60_000);
        using PrefixIndex index = Build(words);
        AssertEveryKeyAndPrefixIsFound(index, words);
    }

    [Fact]
    public void SearchesPageThroughTheirKeysInBothDirections()
    {
        Scenario scenario = KeySets.Mixed;
        using PrefixIndex index = Build(scenario.Keys);
        foreach (SearchOptions page in
            from offset in (long[])[0, 1, 7, long.MaxValue]
            from limit in (long?[])[null, 0, 1, 5, long.MaxValue]
            from backwards in (bool[])[false, true]
            select new SearchOptions { Offset = offset, Limit = limit, Descending = backwards })
        {
            IEnumerable<int> Paged(IEnumerable<int> ranks) =>
                (page.Descending ? ranks.Reverse() : ranks).Skip(int.CreateSaturating(page.Offset)).Take(int.CreateSaturating(page.Limit ?? long.MaxValue));

            foreach (Probe probe in scenario.Probes[..60])
            {
                AssertLists(index.Search(probe.Text, page), Paged(probe.Ranks), scenario.Keys, (probe, page));
            }

            foreach (Interval interval in scenario.Intervals[..30])
            {
                AssertLists(index.SearchRange(interval.From, interval.To, interval.Ends, page), Paged(interval.Ranks), scenario.Keys, (interval, page));
            }
        }
    }

    [Fact]
    public void BatchesMayHaveAnySizeAndEitherWidthOfOffsets()
    {
        Scenario scenario = KeySets.Mixed;
        using PrefixIndex index = Build(scenario.Keys);
        var queries = new PackedQueries(scenario.Probes);
        for (int size = 0; size <= 100; size++)
        {
            int first = 7 * size;
            int[] offsets = queries.Offsets[first..(first + size + 1)];
            index.AssertBatchAnswers(scenario.Probes.AsSpan(first, size), new KeyBatch(queries.Bytes, offsets));
            index.AssertBatchAnswers(scenario.Probes.AsSpan(first, size), new KeyBatch(queries.Bytes, Array.ConvertAll(offsets, offset => (long)offset)));
        }
    }

    [Theory]
    [InlineData("a random tree")]
    [InlineData("trailing zero bytes")]
    [InlineData("branchings 24 to 36 bytes below a heavy node")]
    [InlineData("handles deeper than 256 bytes")]
    public void NoQueryReadsOutsideTheCallersBytes(string shape)
    {
        Scenario scenario = KeySets.Named(shape);
        using PrefixIndex index = Build(scenario.Keys);
        byte[] longest = scenario.Keys.MaxBy(key => key.Length);
        Probe[] everyLength = [.. Enumerable.Range(0, Math.Min(longest.Length, 300)).Select(length => scenario.Keys.Answer(longest[..length]))];
        using var guarded = new GuardedBuffer(longest.Length + 1);
        foreach (Probe probe in everyLength.Concat(scenario.Probes))
        {
            foreach (bool atEnd in (bool[])[false, true])
            {
                ReadOnlySpan<byte> text = guarded.Place(probe.Text, atEnd);
                index.AssertAnswers(probe, text);
                index.AssertBatchAnswers([probe], new KeyBatch(text, [0, text.Length]));
                Expect(probe.Count > 0, index.Search(text).MoveNext(), probe);
                Expect(probe.IsKey, index.AnyInRange(text, text), probe);
            }
        }
    }

    [Fact]
    public async Task ManyThreadsShareOneIndex()
    {
        const int Threads = 8;
        Scenario scenario = KeySets.Mixed;
        using PrefixIndex index = Build(scenario.Keys);
        using var start = new Barrier(Threads);
        await Task.WhenAll(
            Enumerable.Range(0, Threads)
                .Select(_ => Task.Factory.StartNew(Query, Indexes.Token, TaskCreationOptions.LongRunning, TaskScheduler.Default)));

        void Query()
        {
            start.SignalAndWait(Indexes.Token);
            index.AssertAnswers(scenario);
        }
    }

    [Fact]
    public void InputOrderDuplicatesAndThreadsLeaveTheBytesAlone()
    {
        // Enough keys that the parallel stages have several ranges each.
        var sorted = new SortedKeys(KeySets.Numbers(140_000).Concat(KeySets.Mixed.Keys));
        byte[][] shuffled = [.. sorted, .. sorted.Take(1_000)];
        new Random(3).Shuffle(shuffled);

        byte[] expected = Indexes.BuildBytes(sorted, options with { MaxThreads = 1 });
        Assert.Equal(expected, Indexes.BuildBytes(shuffled, options with { MaxThreads = 5 }));
        Assert.Equal(expected, Indexes.BuildBytes([.. sorted.Skip(1), sorted[0]], options with { MaxThreads = 2 }));
    }

    /// <summary>A prefix's keys are a run of the sorted list, so one scan from its first key finds them all.</summary>
    private void AssertEveryKeyAndPrefixIsFound(PrefixIndex index, SortedKeys keys)
    {
        int[] sharedWithPrevious = [-1, .. keys.Zip(keys.Skip(1), (previous, key) => previous.AsSpan().CommonPrefixLength(key)), -1];
        for (int rank = 0; rank < keys.Count; rank++)
        {
            byte[] key = keys[rank];
            if (key.Length > LongestExhaustiveKey && rank % StrideOfLongKeys != 0)
            {
                continue;
            }

            Expect(true, index.GetKey(rank).SequenceEqual(key), rank);
            Expect(rank, index.LocateWeak(key).Start, rank);
            for (int length = sharedWithPrevious[rank] + 1; length <= Math.Min(key.Length, LongestExhaustiveKey); length++)
            {
                var expected = new RankRange(rank, rank + 1 + sharedWithPrevious.AsSpan(rank + 1).IndexOfAnyInRange(-1, length - 1));
                Expect(expected, index.LocateWeak(key.AsSpan(0, length)), (rank, length));
                Expect(expected, index.Locate(key.AsSpan(0, length)), (rank, length));
            }
        }
    }

    private PrefixIndex Build(IEnumerable<byte[]> keys) => Indexes.Build(keys, options);
}
