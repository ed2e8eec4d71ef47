using HighPerfPrefix.Benchmarks.Corpora;

namespace HighPerfPrefix.Benchmarks.Contenders;

/// <summary>One engine of <see cref="PrefixIndex"/>, built as a file with default options and opened by its path.</summary>
internal sealed class IndexContender : Contender
{
    private readonly ScratchDirectory _scratch = new();

    public IndexContender(PackedStrings keys, IndexEngine engine)
    {
        Name = engine.ToString().ToLowerInvariant();
        string path = _scratch.PathOf("index.hpx");
        using (var builder = new PrefixIndexBuilder(path, new BuildOptions { Engine = engine }))
        {
            for (int i = 0; i < keys.Count; i++)
            {
                builder.Add(keys[i]);
            }

            builder.Build().Dispose();
        }

        Index = PrefixIndex.Open(path);
    }

    public string Name { get; }

    public PrefixIndex Index { get; }

    public override IEnumerable<(string, long)> Sizes => [($"{Name}: index", Index.Info.IndexBytes), ($"{Name}: index and keys", Index.Info.FileBytes)];

    public override IEnumerable<Operation> Operations =>
    [
        Operation.OneByOne($"{Name}: weak locate", new WeakLocate(Index), range => range),
        Operation.Batched($"{Name}: weak locate, batched", (queries, answers) => Index.LocateWeak(queries.AsBatch(), answers), range => range),
        Operation.OneByOne($"{Name}: exact count", new ExactCount(Index), range => range.Count),
        Operation.Batched($"{Name}: exact count, batched", (queries, answers) => Index.Count(queries.AsBatch(), answers), range => range.Count),
        Operation.OneByOne($"{Name}: rank", new Rank(Index), range => range.Start),
    ];

    public override void Dispose()
    {
        Index.Dispose();
        _scratch.Dispose();
        base.Dispose();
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
