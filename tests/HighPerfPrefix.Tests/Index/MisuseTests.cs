using HighPerfPrefix.Tests.Support;

namespace HighPerfPrefix.Tests.Index;

[Trait("Reaches", "Vectors")]
public class MisuseTests
{
    private static readonly Action<PrefixIndex>[] WeakQueries =
    [
        index => index.LocateWeak("1"),
        index => index.LocateWeak("1"u8),
        index => index.LocateWeak(["1"], new RankRange[1]),
        index => index.LocateWeak(new KeyBatch("1"u8, [0, 1]), new RankRange[1]),
    ];

    private static readonly Action<PrefixIndex>[] ExactQueries =
    [
        index => index.Locate("1"),
        index => index.Count("1"),
        index => index.Contains("1"),
        index => index.Rank("1"),
        index => index.Predecessor("1"),
        index => index.Successor("1"),
        index => index.GetKey(0),
        index => index.GetString(0),
        index => index.Search("1"),
        index => index.Search("1", new SearchOptions { Limit = 0 }),
        index => index.LocateRange("1", "2"),
        index => index.CountRange("1", "2"),
        index => index.AnyInRange("1", "2"),
        index => index.SearchRange("1", "2"),
        index => index.Locate(["1"], new RankRange[1]),
        index => index.Count(["1"], new long[1]),
        index => index.Rank(["1"], new long[1]),
    ];

    [Fact]
    public void WithoutKeysWeakQueriesAnswerAndExactOnesSayWhyNot()
    {
        Scenario scenario = KeySets.Mixed;
        using PrefixIndex index = Indexes.Build(scenario.Keys, new BuildOptions { KeyStorage = KeyStorage.None });
        Assert.All(scenario.Probes, probe => index.AssertWeakAnswer(probe, index.LocateWeak(probe.Text)));
        Assert.All(WeakQueries, query => query(index));
        Assert.All(ExactQueries, query => Assert.Contains("without its keys", Assert.Throws<MissingKeysException>(() => query(index)).Message));
    }

    [Fact]
    public void ACursorThatForeachCopiedDoesNotGiveTheFirstRankForEveryKey()
    {
        using var index = PrefixIndex.Build(["a", "b"], cancellationToken: Indexes.Token);
        Assert.Contains("MoveNext", Assert.Throws<InvalidOperationException>(() =>
        {
            KeyCursor cursor = index.Search("");
            foreach (ReadOnlySpan<byte> key in cursor)
            {
                _ = cursor.Rank;
            }
        }).Message);
    }

    [Fact]
    public void ANullInABatchIsNotTheEmptyPrefix()
    {
        using var index = PrefixIndex.Build(["a", "b"], cancellationToken: Indexes.Token);
        Assert.Contains("position 1 is null", Assert.Throws<ArgumentException>(() => index.Count(["a", null!], new long[2])).Message);
    }

    [Fact]
    public void EveryUseAfterDisposeThrows()
    {
        using var directory = new TemporaryDirectory();
        Indexes.BuildFile(directory.PathOf("index"), KeySets.Numbers(100));
        var index = PrefixIndex.Open(directory.PathOf("index"));
        index.Dispose();
        index.Dispose();

        Action<PrefixIndex>[] uses =
        [
            .. WeakQueries,
            .. ExactQueries,
            index => index.Verify(Indexes.Token),
            index => index.Save(directory.PathOf("copy")),
            index => _ = index.Info,
            index => _ = index.SizeInBytes,
        ];
        Assert.All(uses, use => Assert.Throws<ObjectDisposedException>(() => use(index)));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void ACursorStopsWhenItsIndexIsDisposed(int movesBefore) => Assert.Throws<ObjectDisposedException>(() =>
    {
        PrefixIndex index = Indexes.Build(KeySets.Numbers(100));
        KeyCursor cursor = index.Search("1");
        for (int move = 0; move < movesBefore; move++)
        {
            Assert.True(cursor.MoveNext());
        }

        index.Dispose();
        cursor.MoveNext();
    });

    [Theory]
    [InlineData(-1)]
    [InlineData(100)]
    [InlineData(1L << 32)]
    public void ARankOutsideTheKeysIsRefused(long rank)
    {
        using PrefixIndex index = Indexes.Build(KeySets.Numbers(100));
        Assert.Throws<ArgumentOutOfRangeException>(nameof(rank), () => index.GetKey(rank));
    }

    [Fact]
    public void ANegativeOffsetOrLimitIsRefused()
    {
        Assert.Throws<ArgumentOutOfRangeException>(() => new SearchOptions { Offset = -1 });
        Assert.Throws<ArgumentOutOfRangeException>(() => new SearchOptions { Limit = -1 });
    }

    [Fact]
    public void ABatchNeedsRoomForItsResultsAndLeavesTheRestAlone()
    {
        using PrefixIndex index = Indexes.Build(KeySets.Numbers(100));
        Assert.Throws<ArgumentException>("results", () => index.LocateWeak(new KeyBatch("12"u8, [0, 1, 2]), new RankRange[1]));
        Assert.Throws<ArgumentException>("results", () => index.Count(new KeyBatch("12"u8, [0, 1, 2]), new long[1]));
        Assert.Throws<ArgumentException>("results", () => index.Rank(["1", "2"], new long[1]));

        long[] counts = [-1, -1, -1];
        index.Count(new KeyBatch("01"u8, [0, 1, 2]), counts);
        Assert.Equal([1, 11, -1], counts);
    }

    [Theory]
    [InlineData(-1, 1)]
    [InlineData(2, 1)]
    [InlineData(0, 3)]
    [InlineData(0, (1L << 32) + 1)]
    public void BatchOffsetsThatLeaveTheBufferAreRefused(long start, long end)
    {
        using PrefixIndex index = Indexes.Build(KeySets.Numbers(100));
        Assert.Throws<ArgumentException>(() => index.LocateWeak(new KeyBatch("12"u8, [start, end]), new RankRange[1]));
    }

    [Fact]
    public void AStoreOfOtherKeysIsRefusedByItsCountOrByVerify()
    {
        byte[] file = Indexes.BuildBytes([[1], [2, 3]], new BuildOptions { KeyStorage = KeyStorage.None });
        Assert.Throws<ArgumentException>("keys", () => PrefixIndex.Open(file, new CountingKeyStore([[1]])));

        using var right = PrefixIndex.Open(file, new CountingKeyStore([[1], [2, 3]]));
        right.Verify(Indexes.Token);
        using var wrong = PrefixIndex.Open(file, new CountingKeyStore([[1, 2], [3]]));
        Assert.Throws<WrongKeysException>(() => wrong.Verify(Indexes.Token));
    }
}
