using HighPerfPrefix.Tests.Support;

namespace HighPerfPrefix.Tests.Index;

/// <summary>What <see cref="IndexEngine.Auto"/> picks, and when an automaton is refused.</summary>
public sealed class EngineChoiceTests : IDisposable
{
    private static readonly BuildOptions Auto = new() { Engine = IndexEngine.Auto };

    private readonly TemporaryDirectory _directory = new();

    private string IndexPath => _directory.PathOf("index");

    [Theory]
    [InlineData("none", KeyStorage.Embedded, false, IndexEngine.Automaton)]
    [InlineData("words", KeyStorage.Embedded, false, IndexEngine.Automaton)]
    [InlineData("words", KeyStorage.Embedded, true, IndexEngine.Automaton)]
    [InlineData("words", KeyStorage.Compressed, false, IndexEngine.Blocked)]
    [InlineData("words", KeyStorage.Compressed, true, IndexEngine.Grammar)]
    [InlineData("words", KeyStorage.None, false, IndexEngine.Blocked)]
    [InlineData("long", KeyStorage.Embedded, false, IndexEngine.Blocked)]
    [InlineData("long", KeyStorage.Embedded, true, IndexEngine.Grammar)]
    [InlineData("random", KeyStorage.Embedded, false, IndexEngine.Blocked)]
    [InlineData("random", KeyStorage.Embedded, true, IndexEngine.Grammar)]
    public void AutoWritesTheFileOfTheEngineThatSuitsAndNoOther(string kind, KeyStorage storage, bool bothEnds, IndexEngine expected)
    {
        // The limit holds the automaton of the words, and not that of as many random keys.
        BuildOptions options = Auto with { KeyStorage = storage, BothEnds = bothEnds, MemoryLimit = 1 << 19 };
        byte[][] keys = kind switch
        {
            "none" => [],
            "words" => [.. from stem in RandomKeys(250, length: 6) from ending in KeySets.Numbers(10) select (byte[])[.. stem, .. "ation"u8, .. ending]],
            "long" => [.. KeySets.Numbers(100).Select(byte[] (number) => [.. new byte[30], .. number])],
            _ => RandomKeys(2500, length: 12),
        };
        Indexes.BuildFile(IndexPath, keys, options);
        Assert.Equal(["index"], _directory.FileNames);
        Assert.Equal(Indexes.BuildBytes(keys, options with { Engine = expected }), File.ReadAllBytes(IndexPath));

        using PrefixIndex inMemory = Indexes.Build(new SortedKeys(keys), options);
        Assert.Equal((expected, bothEnds, new FileInfo(IndexPath).Length), (inMemory.Info.Engine, inMemory.Info.HasBothEnds, inMemory.SizeInBytes));
    }

    [Fact]
    public void AutoLeavesASidecarsKeysInTheirText()
    {
        File.WriteAllLines(_directory.PathOf("text"), ["a", "b"]);
        using var index = PrefixIndex.BuildSidecar(_directory.PathOf("text"), IndexPath, Auto, cancellationToken: Indexes.Token);
        Assert.Equal((IndexEngine.Blocked, KeyStorage.External, 1), (index.Info.Engine, index.Info.KeyStorage, index.Count("b")));
        Assert.Equal(["index", "text"], _directory.FileNames);
    }

    /// <summary>Forward, a state need only count to the seventh letter. Backward, it must remember the last seven.</summary>
    [Fact]
    public void AutoTakesGrammarIfOnlyTheReversedAutomatonIsTooLarge()
    {
        byte[][] keys = [.. KeySets.AllStrings([.. "ab"u8], longest: 13).Where(key => key is [_, _, _, _, _, _, (byte)'a', ..])];
        BuildOptions options = Auto with { MemoryLimit = 16_000, Weighted = true };
        using PrefixIndex forward = Indexes.Build(keys, options);
        Assert.Equal(IndexEngine.Automaton, forward.Info.Engine);

        options = options with { BothEnds = true };
        Assert.Throws<ArgumentException>(() => Indexes.BuildFile(IndexPath, keys, options with { Engine = IndexEngine.Automaton }));
        Assert.Empty(_directory.FileNames);
        Indexes.BuildFile(IndexPath, keys, options);
        Assert.Equal(["index"], _directory.FileNames);
        Assert.Equal(Indexes.BuildBytes(keys, options with { Engine = IndexEngine.Grammar }), File.ReadAllBytes(IndexPath));
    }

    [Fact]
    public void AnAutomatonOverTheMemoryLimitIsRefusedEarlyAndLeavesTheOldFile()
    {
        File.WriteAllText(IndexPath, "old");
        var progress = new ProgressLog();
        BuildOptions options = Layouts.Automaton with { MemoryLimit = 1 << 20, Progress = progress };
        string message = Assert.Throws<ArgumentException>(() => Indexes.BuildFile(IndexPath, AscendingRandomKeys(70_000), options)).Message;
        Assert.All(["1048576 bytes", "blocked", "grammar"], part => Assert.Contains(part, message));
        Assert.Equal(new BuildProgress(BuildPhase.Indexing, 0, 70_000), progress.Reports[^1]);
        Assert.Equal(["index"], _directory.FileNames);
        Assert.Equal("old", File.ReadAllText(IndexPath));
    }

    [Theory]
    [InlineData(IndexEngine.Auto)]
    [InlineData(IndexEngine.Automaton)]
    [InlineData(IndexEngine.Grammar)]
    public void ABuildOfBothEndsThatIsCancelledAtAnyReportLeavesNoFile(IndexEngine engine)
    {
        var options = new BuildOptions { Engine = engine, BothEnds = true, MaxThreads = 1 };
        var whole = new ProgressLog();
        Indexes.BuildBytes(KeySets.Numbers(100), options with { Progress = whole });
        for (int reports = 1; reports < whole.Reports.Count; reports++)
        {
            using var cancellation = new CancellationTokenSource();
            using var builder = new PrefixIndexBuilder(IndexPath, options with { Progress = new ProgressLog(reports, cancellation) }, cancellation.Token);
            builder.AddAll(KeySets.Numbers(100));
            Assert.Throws<OperationCanceledException>(builder.Build);
            Assert.Empty(_directory.FileNames);
        }
    }

    [Theory]
    [InlineData(IndexEngine.Automaton)]
    [InlineData(IndexEngine.Grammar)]
    public void TheReversedKeysAreTheSameBytesWhetherTheyAreSortedInMemoryOrOnDisk(IndexEngine engine)
    {
        var options = new BuildOptions { Engine = engine, BothEnds = true };
        Assert.Equal(
            Indexes.BuildBytes(KeySets.Numbers(10_000), options with { MaxThreads = 3 }),
            Indexes.BuildBytes(KeySets.Numbers(10_000).Reverse(), options with { MaxThreads = 1, MemoryLimit = 40_000 }));
    }

    [Theory]
    [InlineData(IndexEngine.Blocked, KeyStorage.Embedded, true, false, "both ends")]
    [InlineData(IndexEngine.ZFast, KeyStorage.Embedded, true, false, "both ends")]
    [InlineData(IndexEngine.Paged, KeyStorage.Embedded, true, false, "both ends")]
    [InlineData(IndexEngine.Automaton, KeyStorage.None, false, false, "automaton engine is its keys")]
    [InlineData(IndexEngine.Paged, KeyStorage.None, false, false, "paged engine is its keys")]
    [InlineData(IndexEngine.Auto, KeyStorage.None, true, false, "cannot be left out")]
    [InlineData(IndexEngine.Auto, KeyStorage.Embedded, false, true, "compact")]
    public void OptionsThatDoNotFitAreRefusedByName(IndexEngine engine, KeyStorage storage, bool bothEnds, bool compact, string cause)
    {
        var options = new BuildOptions { Engine = engine, KeyStorage = storage, BothEnds = bothEnds, Compact = compact };
        Assert.Contains(cause, Assert.Throws<ArgumentException>(() => Indexes.BuildFile(IndexPath, [], options)).Message);
        Assert.Empty(_directory.FileNames);
    }

    public void Dispose() => _directory.Dispose();

    private static byte[][] RandomKeys(int count, int length)
    {
        var random = new Random(1);
        byte[][] keys = [.. Enumerable.Range(0, count).Select(_ => new byte[length])];
        Array.ForEach(keys, key => random.NextBytes(key));
        return keys;
    }

    private static IEnumerable<byte[]> AscendingRandomKeys(int count) =>
        RandomKeys(count, length: 8).Select(byte[] (tail, rank) => [.. KeySets.Utf8($"{rank:D6}"), .. tail]);

    private sealed class ProgressLog(int cancelsAt = 0, CancellationTokenSource cancellation = null) : IProgress<BuildProgress>
    {
        public List<BuildProgress> Reports { get; } = [];

        public void Report(BuildProgress value)
        {
            Reports.Add(value);
            if (Reports.Count == cancelsAt)
            {
                cancellation.Cancel();
            }
        }
    }
}
