using HighPerfPrefix.Tests.Support;

namespace HighPerfPrefix.Tests.Lifetime;

/// <summary>Each long call is cancelled at one of its checkpoints, by a token and by the callback that C and Python use.</summary>
public sealed class CheckpointTests : IDisposable
{
    private const int Count = 100_000;
    private const int Passes = 4;

    private static readonly string[] Keys = [.. Enumerable.Range(Count, Count).Select(number => $"{number}")];

    private readonly TemporaryDirectory _directory = new();

    [Theory]
    [InlineData("a plain copy")]
    [InlineData("a decoded copy")]
    [InlineData("a union of equals")]
    [InlineData("a difference that keeps nothing")]
    public void AMergeStopsWhileItReadsItsInputs(string kind)
    {
        using PrefixIndex index = Indexes.Build(Keys, new() { KeyStorage = kind == "a decoded copy" ? KeyStorage.Compressed : KeyStorage.Embedded });
        using var cancellation = new CancellationTokenSource();
        var progress = new CancellingProgress(cancellation);
        var options = new MergeOptions { Minus = kind == "a difference that keeps nothing" ? [index] : [], Build = new() { Progress = progress } };
        PrefixIndex[] indexes = kind == "a union of equals" ? [index, index, index] : [index];

        Assert.Throws<OperationCanceledException>(() => PrefixIndex.Merge(_directory.PathOf("merged"), indexes, options, cancellation.Token));
        Assert.Equal((BuildPhase.Writing, Count * (indexes.Length + options.Minus.Count)), (progress.Last.Phase, progress.Last.Total));
        Assert.InRange(progress.Last.Completed, 1, Count / 4);
        Assert.Empty(_directory.FileNames);
    }

    [Theory]
    [InlineData(IndexEngine.Blocked)]
    [InlineData(IndexEngine.Paged)]
    public void QueriesOfAnIndexStop(IndexEngine engine)
    {
        using PrefixIndex index = Indexes.Build(Keys, new() { Engine = engine, Weighted = true });
        AssertStops(token => _ = index.Children("", "/", startAfter: null, new SearchOptions { Offset = long.MaxValue }, token).Any());
        AssertStops(token => _ = index.Children("", "/", startAfter: null, new SearchOptions { Descending = true, Limit = 1 }, token).Any());
        AssertStops(token => index.CountMatches(KeyPattern.Glob("*7"), token));
        AssertStops(token => index.Top("", new WeightedRank[Count], token));
        AssertStops(token => index.Sample("", new long[Count / 2], seed: 1, token));
        AssertCallbackStops(() => index.Count(Keys, new long[Count]));
        AssertCallbackStops(() => index.LocateWeak(Keys, new RankRange[Count]));
    }

    [Fact]
    public void SearchesFromBothEndsStop()
    {
        using PrefixIndex index = Indexes.Build(Keys[..20_000], Layouts.Automaton with { BothEnds = true, Weighted = true });
        AssertStops(token => index.Closest("11234x", k: 1000, typos: 3, token));
        AssertStops(token => index.CountMatches(KeyPattern.Fuzzy("111234", 3), token));
        AssertStops(token => index.CountMatches(KeyPattern.Glob("*7"), token));
    }

    [Fact]
    public void SuggestionsFromAHugeOffsetStop()
    {
        using var suggester = Suggester.Build(Keys.Select(key => (key, 1.0)), null, Indexes.Token);
        AssertStops(token => suggester.Suggest("", new SuggestOptions { Offset = int.MaxValue }, token));
    }

    [Fact]
    public void ACountOfRowsStops()
    {
        using var builder = new PrefixTableBuilder(["a", "b"], null, Indexes.Token);
        Array.ForEach(Keys, key => builder.AddRow(key, key));
        using PrefixTable table = builder.Build();
        AssertStops(token => table.Count([(0, "10"), (1, "10")], budget: int.MaxValue, seed: 0, token));
    }

    [Fact]
    public void AJoinStopsAndWritesNothing()
    {
        string[] shards = [.. Keys[..(2 * Passes)].Select(_directory.PathOf)];
        Assert.All(shards, shard => Indexes.BuildFile(shard, [KeySets.Utf8(shard)]));
        AssertStops(token => PrefixIndex.Join(_directory.PathOf("manifest"), shards, token).Dispose());
        Assert.False(File.Exists(_directory.PathOf("manifest")));
    }

    [Fact]
    public void ACallbackThatCallsTheLibraryIsNotCalledBack()
    {
        using PrefixIndex index = Indexes.Build(["a", "b"]);
        List<int> counts = [];
        WithCallback(() => counts.Add(index.Children("", "", startAfter: null, default, Indexes.Token).Count()), () => Checkpoint.Pass(Indexes.Token));
        Assert.Equal([2], counts);
    }

    public void Dispose() => _directory.Dispose();

    private static void AssertStops(Action<CancellationToken> call)
    {
        using var cancellation = new CancellationTokenSource();
        int passes = 0;
        void CancelSoon()
        {
            if (++passes == Passes)
            {
                cancellation.Cancel();
            }
        }

        Assert.Throws<OperationCanceledException>(() => WithCallback(CancelSoon, () => call(cancellation.Token)));
        Assert.Equal(Passes, passes);
        AssertCallbackStops(() => call(CancellationToken.None));
    }

    private static void AssertCallbackStops(Action call)
    {
        int passes = 0;
        Assert.Throws<TimeoutException>(() => WithCallback(() => passes = passes < Passes ? passes + 1 : throw new TimeoutException(), call));
    }

    private static void WithCallback(Action callback, Action call)
    {
        Checkpoint.Callback = callback;
        try
        {
            call();
        }
        finally
        {
            Checkpoint.Callback = null;
        }
    }

    private sealed class CancellingProgress(CancellationTokenSource cancellation) : IProgress<BuildProgress>
    {
        public BuildProgress Last { get; private set; }

        public void Report(BuildProgress value)
        {
            Last = value;
            if (value.Completed > 0)
            {
                cancellation.Cancel();
            }
        }
    }
}
