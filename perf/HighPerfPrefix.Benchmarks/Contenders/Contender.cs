namespace HighPerfPrefix.Benchmarks.Contenders;

/// <summary>A structure built over one corpus, with the operations that it enters in the comparison.</summary>
internal abstract class Contender : IDisposable
{
    public abstract IEnumerable<(string Name, long Bytes)> Sizes { get; }

    public abstract IEnumerable<Operation> Operations { get; }

    public virtual void Dispose()
    {
    }
}
