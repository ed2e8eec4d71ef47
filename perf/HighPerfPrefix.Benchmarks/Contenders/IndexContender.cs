using System.Diagnostics;
using System.Text.RegularExpressions;
using HighPerfPrefix.Benchmarks.Corpora;

namespace HighPerfPrefix.Benchmarks.Contenders;

/// <summary>One engine of <see cref="PrefixIndex"/>, built as a file with default options and opened by its path.</summary>
internal sealed class IndexContender : Contender
{
    public const string WeakLocateRow = "weak locate";

    private static readonly (string Name, Func<string, PrefixIndex, Operation> Create)[] Rows =
    [
        (WeakLocateRow, (row, index) => Operation.OneByOne(row, new WeakLocate(index), range => range)),
        ("weak locate, batched", (row, index) => Operation.Batched(row, (queries, answers) => index.LocateWeak(queries.AsBatch(), answers), range => range)),
        ("exact count", (row, index) => Operation.OneByOne(row, new ExactCount(index), range => range.Count)),
        ("exact count, batched", (row, index) => Operation.Batched(row, (queries, answers) => index.Count(queries.AsBatch(), answers), range => range.Count)),
        ("rank", (row, index) => Operation.OneByOne(row, new Rank(index), range => range.Start)),
    ];

    /// <summary>Builds the engine's file in a directory that serves these keys alone, unless it is there already.</summary>
    public IndexContender(PackedStrings keys, IndexEngine engine, string directory)
    {
        Name = NameOf(engine);
        string path = FileOf(engine, directory);
        BuildTime = File.Exists(path) ? null : Build(keys, engine, path);
        Index = PrefixIndex.Open(path);

        // Reading it once takes the mapping's page faults now. The peers' memory is resident too.
        Index.Verify();
    }

    public string Name { get; }

    public PrefixIndex Index { get; }

    public TimeSpan? BuildTime { get; }

    public override IEnumerable<(string, long)> Sizes => [($"{Name}: index", Index.Info.IndexBytes), ($"{Name}: index and keys", Index.Info.FileBytes)];

    public override IEnumerable<Operation> Operations => Rows.Select(row => row.Create($"{Name}: {row.Name}", Index));

    /// <summary>The rows that an engine would enter: its size, and its operations.</summary>
    public static IEnumerable<string> RowsOf(IndexEngine engine) => Rows.Select(row => row.Name).Prepend("index").Select(row => $"{NameOf(engine)}: {row}");

    public static string FileOf(IndexEngine engine, string directory) => Path.Combine(directory, $"{NameOf(engine)}.hpx");

    public override void Dispose()
    {
        Index.Dispose();
        base.Dispose();
    }

    // As the command line spells it.
    private static string NameOf(IndexEngine engine) => Regex.Replace(engine.ToString(), "(?<=[a-z])(?=[A-Z])", "-").ToLowerInvariant();

    private static TimeSpan Build(PackedStrings keys, IndexEngine engine, string path)
    {
        long start = Stopwatch.GetTimestamp();
        using var builder = new PrefixIndexBuilder(path, new BuildOptions { Engine = engine });
        for (int i = 0; i < keys.Count; i++)
        {
            builder.Add(keys[i]);
        }

        builder.Build().Dispose();
        return Stopwatch.GetElapsedTime(start);
    }

    private readonly struct WeakLocate(PrefixIndex index) : IQuery<RankRange>
    {
        public RankRange Answer(ReadOnlySpan<byte> query) => index.LocateWeak(query);
    }

    private readonly struct ExactCount(PrefixIndex index) : IQuery<long>
    {
        public long Answer(ReadOnlySpan<byte> query) => index.Count(query);
    }

    private readonly struct Rank(PrefixIndex index) : IQuery<long>
    {
        public long Answer(ReadOnlySpan<byte> query) => index.Rank(query);
    }
}
