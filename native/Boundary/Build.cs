namespace HighPerfPrefix.Native;

/// <summary>
/// What a builder's handle leads to: the builder, tied to the process that owns its threads and its temporary files.
/// A forked child neither uses nor disposes it, since either would wait for a writer that only the parent has.
/// </summary>
internal sealed class Build<TBuilder>(TBuilder builder) : IDisposable
    where TBuilder : IDisposable
{
    private readonly int _forkDepth = Forks.Depth();

    public TBuilder Builder => IsOurs ? builder : throw StatusException.Invalid("This builder was created before a fork; create another in this process.");

    private bool IsOurs => _forkDepth == Forks.Depth();

    public void Dispose()
    {
        if (IsOurs)
        {
            builder.Dispose();
        }
    }
}
