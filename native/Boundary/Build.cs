namespace HighPerfPrefix.Native;

/// <summary>What an <c>hpprefix_builder</c> leads to: a builder, tied to the process that owns its threads and its temporary file.</summary>
internal sealed class Build(string? path, BuildOptions options) : IDisposable
{
    private readonly int _forkDepth = Forks.Depth();
    private readonly PrefixIndexBuilder _builder = path is null ? new(options) : new(path, options);

    public PrefixIndexBuilder Builder => IsOurs ? _builder : throw StatusException.Invalid("This builder was created before a fork; create another in this process.");

    private bool IsOurs => _forkDepth == Forks.Depth();

    public void Dispose()
    {
        if (IsOurs)
        {
            _builder.Dispose();
        }
    }
}
