using System.Text.RegularExpressions;
using HighPerfPrefix.Benchmarks.Comparison;
using HighPerfPrefix.Benchmarks.Corpora;

namespace HighPerfPrefix.Benchmarks.Contenders;

/// <summary>One engine or setting of <see cref="PrefixIndex"/>, built as a file and opened by its path.</summary>
internal sealed class IndexContender : Contender
{
    public const string WeakLocateRow = "weak locate", ExactCountRow = "exact count";

    /// <summary>The names of the blocked engine over compressed keys, in its smaller setting, and in several files.</summary>
    public const string Compressed = "compressed", Compact = "compact", Sharded = "16 shards";

    /// <summary>The name of the paged engine with every page in its cache. It alone is not opened with the default settings.</summary>
    public const string Cached = "paged, all cached";

    public static readonly (ExternalRow Row, Func<string, PrefixIndex, LocalOperation> Create)[] Rows =
    [
        (ExternalRow.WeakLocate, (row, index) => Weak(Operation.OneByOne(row, new WeakLocate(index), range => range), index)),
        (ExternalRow.WeakLocate.Batched,
            (row, index) => Weak(Operation.Batched(row, (queries, answers) => index.LocateWeak(queries.AsBatch(), answers), range => range), index)),
        (ExternalRow.ExactCount, (row, index) => Operation.OneByOne(row, new ExactCount(index), range => range.Count)),
        (ExternalRow.ExactCount.Batched,
            (row, index) => Operation.Batched(row, (queries, answers) => index.Count(queries.AsBatch(), answers), range => range.Count)),
        (new("rank", ExternalAnswer.Rank), (row, index) => Operation.OneByOne(row, new Rank(index), range => range.Start)),
    ];

    private const int ShardCount = 16;

    private static readonly string[] SingleRows = [WeakLocateRow, ExactCountRow];

    private readonly string _path;
    private readonly Pipe? _pipe;

    /// <summary>Builds the file in a directory that serves these keys alone. Beside piped peers, it is piped too.</summary>
    public IndexContender(string name, PackedStrings keys, string directory, bool isPiped)
    {
        (Name, _path) = (name, FileOf(name == Cached ? NameOf(IndexEngine.Paged) : name, directory));
        if (name != Cached || !File.Exists(_path))
        {
            TimeBuild(name, () => Build(keys));
        }

        Index = IndexServer.Open(_path, cachesAll: name == Cached);
        _pipe = isPiped ? new Pipe(name, IndexServer.StartInfo(_path, cachesAll: name == Cached)) : null;
    }

    public IndexContender(PackedStrings keys, IndexEngine engine, string directory)
        : this(NameOf(engine), keys, directory, isPiped: false)
    {
    }

    /// <summary>The automaton enters as <c>auto</c>, where that picks it.</summary>
    public static IEnumerable<string> Names =>
        [.. Enum.GetValues<IndexEngine>().Except([IndexEngine.Automaton]).Select(NameOf), Cached, Compact, Compressed, Sharded];

    public string Name { get; }

    public PrefixIndex Index { get; }

    public override IEnumerable<(string, long)> Sizes => Name switch
    {
        Sharded or Cached => [],
        _ when Name == Compressed || MayHoldKeys(Name) => [WholeSize],
        _ => [($"{Name}: index", Index.Info.IndexBytes), WholeSize],
    };

    public override IEnumerable<Operation> Operations =>
    [
        .. _pipe is null ? OperationsOn(Index) : Rows.Where(row => Enters(Name, row.Row.Name)).Select(row => _pipe.OperationOf(row.Row)),
        .. from row in Rows
           where _pipe is not null && Enters(Name, row.Row.Name + TwoThreads.Suffix)
           from operation in TwoThreads.RowsOf(() => row.Create($"{Name}: {row.Row.Name}", Index))
           select operation,
    ];

    public override IEnumerable<Operation> UnpipedOperations => _pipe is null ? [] : OperationsOn(Index);

    private (string, long) WholeSize => (WholeSizeOf(Name), Index.Info.FileBytes);

    /// <summary>The rows that a contender would enter: its size, and its operations.</summary>
    public static IEnumerable<string> RowsOf(string name) =>
    [
        .. Rows.SelectMany(row => (string[])[row.Row.Name, row.Row.Name + TwoThreads.Suffix])
            .Where(row => Enters(name, row))
            .Prepend("index")
            .Select(row => $"{name}: {row}"),
        .. name == NameOf(IndexEngine.Blocked) ? [MemoryLimit.Name] : (string[])[],
    ];

    public static string FileOf(IndexEngine engine, string directory) => FileOf(NameOf(engine), directory);

    public static string FileOf(string name, string directory) => Path.Combine(directory, $"{name}.hpx");

    // As the command line spells it.
    public static string NameOf(IndexEngine engine) => Regex.Replace(engine.ToString(), "(?<=[a-z])(?=[A-Z])", "-").ToLowerInvariant();

    public static PrefixIndex Build(PackedStrings keys, Range ranks, BuildOptions options, string path)
    {
        using var builder = new PrefixIndexBuilder(path, options);
        for (int rank = ranks.Start.GetOffset(keys.Count), end = ranks.End.GetOffset(keys.Count); rank < end; rank++)
        {
            builder.Add(keys[rank]);
        }

        return builder.Build();
    }

    public override IEnumerable<Operation> OperationsOver(CountingKeys store)
    {
        // Shards read as one file does.
        if (MayHoldKeys(Name) || Name == Sharded)
        {
            yield break;
        }

        using var counted = PrefixIndex.Open(_path, store);
        foreach (Operation operation in OperationsOn(counted))
        {
            yield return operation;
        }
    }

    public override void Dispose()
    {
        _pipe?.Dispose();
        Index.Dispose();
        base.Dispose();
    }

    private static bool MayHoldKeys(string name) => name is "grammar" or "automaton" or "auto" or "paged" or Cached;

    private static bool Enters(string name, string row) => name switch
    {
        "blocked" => !row.EndsWith(TwoThreads.Suffix, StringComparison.Ordinal) || SingleRows.Contains(row[..^TwoThreads.Suffix.Length]),
        "zfast" or "constant-time" => SingleRows.Contains(row) || row == ExternalRow.WeakLocate.Batched.Name,
        Sharded or Cached => row == ExactCountRow,

        // Weak queries over compressed keys would repeat the blocked engine's rows, and an engine that holds its keys has only exact ones.
        _ when (name == Compressed || MayHoldKeys(name)) && row.StartsWith(WeakLocateRow, StringComparison.Ordinal) => false,
        _ => !row.EndsWith(TwoThreads.Suffix, StringComparison.Ordinal),
    };

    private static LocalOperation<RankRange> Weak(LocalOperation<RankRange> locate, PrefixIndex index)
    {
        locate.AllowsForMiss = range => range.Start >= 0 && range.Start <= range.End && range.End <= index.KeyCount;
        return locate;
    }

    private void Build(PackedStrings keys)
    {
        if (Name != Sharded)
        {
            IndexEngine engine = Name == Cached ? IndexEngine.Paged : Array.Find(Enum.GetValues<IndexEngine>(), engine => NameOf(engine) == Name);
            var options = new BuildOptions { Engine = engine, Compact = Name == Compact };
            Build(keys, ..keys.Count, Name == Compressed ? options with { KeyStorage = KeyStorage.Compressed } : options, _path).Dispose();
            return;
        }

        string[] shards = [.. Enumerable.Range(0, ShardCount).Select(shard => $"{_path}.{shard}")];
        for (int shard = 0; shard < ShardCount; shard++)
        {
            Build(keys, StartOf(shard)..StartOf(shard + 1), new BuildOptions(), shards[shard]).Dispose();
        }

        PrefixIndex.Join(_path, shards).Dispose();

        int StartOf(long shard) => (int)(shard * keys.Count / ShardCount);
    }

    private IEnumerable<Operation> OperationsOn(PrefixIndex index) =>
        Rows.Where(row => Enters(Name, row.Row.Name)).Select(row => row.Create($"{Name}: {row.Row.Name}", index));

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
