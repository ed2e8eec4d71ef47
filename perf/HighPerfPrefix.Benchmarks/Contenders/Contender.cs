using HighPerfPrefix.Benchmarks.Corpora;

namespace HighPerfPrefix.Benchmarks.Contenders;

/// <summary>A structure built over one corpus, with the operations that it enters in the comparison.</summary>
internal abstract class Contender : IDisposable
{
    public abstract IEnumerable<(string Name, long Bytes)> Sizes { get; }

    public abstract IEnumerable<Operation> Operations { get; }

    /// <summary>Builds every contender. A new peer is one more line here; a new engine joins by itself.</summary>
    public static List<Contender> BuildAll(PackedStrings keys) =>
    [
        .. Enum.GetValues<IndexEngine>().Select(engine => new IndexContender(keys, engine)),
        new BinarySearch(keys),
    ];

    public virtual void Dispose()
    {
    }
}
