namespace HighPerfPrefix.Native;

/// <summary>What an <c>hpprefix_builder</c> leads to: a builder, tied to the process that owns its threads and its temporary file.</summary>
internal sealed unsafe class Build : IDisposable, IProgress<BuildProgress>
{
    private readonly int _forkDepth = Forks.Depth();
    private readonly CBuildOptions _options;
    private readonly PrefixIndexBuilder _builder;
    private bool _cancelled;

    public Build(string? path, uint flags, CBuildOptions options)
    {
        Growable.RequireKnown(flags, Constants.BuildRequireSorted);
        _options = options;
        var settings = new BuildOptions
        {
            Engine = (IndexEngine)options.Engine,
            Keys = (KeyStorage)options.KeyStorage,
            RequireSorted = (flags & Constants.BuildRequireSorted) != 0,
            MaxThreads = Forks.UsableThreads(options.MaxThreads),
            Progress = options.Progress is null ? null : this,
        };
        if (options.ConstantTimeLevels != 0)
        {
            settings = settings with { ConstantTimeLevels = int.CreateSaturating(options.ConstantTimeLevels) };
        }

        _builder = path is null ? new PrefixIndexBuilder(settings) : new PrefixIndexBuilder(path, settings);
    }

    public PrefixIndexBuilder Builder => IsOurs ? _builder : throw StatusException.Invalid("This builder was created before a fork; create another in this process.");

    private bool IsOurs => _forkDepth == Forks.Depth();

    public void Report(BuildProgress value)
    {
        // Other threads may report before they see the first one fail.
        _cancelled = _cancelled || _options.Progress(_options.ProgressContext, (uint)value.Phase, (ulong)value.Completed, (ulong)value.Total) != 0;
        if (_cancelled)
        {
            throw new StatusException(Status.Cancelled, "The progress callback cancelled the build; any older file is unchanged.");
        }
    }

    public void Dispose()
    {
        if (IsOurs)
        {
            _builder.Dispose();
        }
    }
}
