namespace HighPerfPrefix.Native;

/// <summary>Turns a build's C flags and options into the library's.</summary>
internal static unsafe class BuildSettings
{
    public static BuildOptions Read(uint flags, CBuildOptions* given)
    {
        Growable.RequireKnown(flags, Constants.BuildRequireSorted | Constants.BuildCompact | Constants.BuildBothEnds | FoldingFlags.All);
        CBuildOptions options = Growable.Read(given);
        var settings = new BuildOptions
        {
            Engine = (IndexEngine)options.Engine,
            Compact = (flags & Constants.BuildCompact) != 0,
            BothEnds = (flags & Constants.BuildBothEnds) != 0,
            KeyStorage = (KeyStorage)options.KeyStorage,
            Folding = FoldingFlags.Read(flags),
            RequireSorted = (flags & Constants.BuildRequireSorted) != 0,
            Weighted = options.Weighted != 0,
            Values = (ValueMode)options.Values,
            PageSize = options.PageSize == 0 ? null : int.CreateSaturating(options.PageSize),
            MaxThreads = Forks.UsableThreads(options.MaxThreads),
            MemoryLimit = options.MemoryLimit == 0 ? null : long.CreateSaturating(options.MemoryLimit),
            TemporaryDirectory = options.TemporaryDirectory is null ? null : Pointers.Path(options.TemporaryDirectory),
            Progress = options.Progress is null ? null : new ProgressCallback(options),
        };
        return options.ConstantTimeLevels == 0 ? settings : settings with { ConstantTimeLevels = int.CreateSaturating(options.ConstantTimeLevels) };
    }

    private sealed class ProgressCallback(CBuildOptions options) : IProgress<BuildProgress>
    {
        private bool _cancelled;

        public void Report(BuildProgress value)
        {
            // Other threads may report before they see the first one fail.
            _cancelled = _cancelled || options.Progress(options.ProgressContext, (uint)value.Phase, (ulong)value.Completed, (ulong)value.Total) != 0;
            if (_cancelled)
            {
                throw new StatusException(Status.Cancelled, "The progress callback cancelled the build; any older file is unchanged.");
            }
        }
    }
}
