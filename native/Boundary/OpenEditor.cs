namespace HighPerfPrefix.Native;

/// <summary>What an editor's handle leads to. A forked child may only dispose it, which leaves the parent its lock.</summary>
internal sealed unsafe class OpenEditor(FileEditor editor) : IDisposable
{
    private readonly int _forkDepth = Forks.Depth();

    public FileEditor OfAnyKind => _forkDepth == Forks.Depth()
        ? editor
        : throw StatusException.Invalid("This editor was opened before a fork, and stays with the parent; open another in this process.");

    public PrefixIndexEditor OfIndex => OfAnyKind as PrefixIndexEditor
        ?? throw StatusException.Invalid("This editor is a suggester's; use the functions that start with hpprefix_suggester_editor_.");

    public SuggesterEditor OfSuggester => OfAnyKind as SuggesterEditor
        ?? throw StatusException.Invalid("This editor is an index's; use the functions that start with hpprefix_editor_.");

    /// <summary>Turns the C flags and options into the library's.</summary>
    public static EditOptions OptionsOf(uint flags, CEditOptions* given)
    {
        Growable.RequireKnown(flags, Constants.EditNoWait | Constants.EditDeferCheckpoint);
        CEditOptions options = Growable.Read(given);
        var settings = new EditOptions
        {
            DeferCheckpoint = (flags & Constants.EditDeferCheckpoint) != 0,
            CacheBytes = options.CacheBytes == 0 ? null : long.CreateSaturating(options.CacheBytes),
            MaxThreads = Forks.UsableThreads(options.MaxThreads),
            MemoryLimit = options.MemoryLimit == 0 ? null : long.CreateSaturating(options.MemoryLimit),
            TemporaryDirectory = options.TemporaryDirectory is null ? null : Pointers.Path(options.TemporaryDirectory),
            Progress = new AskingToCancel(),
        };
        return ((flags & Constants.EditNoWait) != 0, options.TimeoutMs) switch
        {
            (true, 0) => settings with { Timeout = TimeSpan.Zero },
            (true, _) => throw StatusException.Invalid("HPPREFIX_EDIT_NO_WAIT rules out a wait; leave it out, or leave timeout_ms at 0."),
            (false, 0) => settings,
            (false, Constants.NoTimeout) => settings with { Timeout = Timeout.InfiniteTimeSpan },
            (false, uint milliseconds) => settings with { Timeout = TimeSpan.FromMilliseconds(milliseconds) },
        };
    }

    public void Dispose() => editor.Dispose();

    /// <summary>A build is stopped through its progress, so that is where a checkpoint's asks the cancel callback.</summary>
    private sealed class AskingToCancel : IProgress<BuildProgress>
    {
        public void Report(BuildProgress value) => Checkpoint.Pass(CancellationToken.None);
    }
}
