namespace HighPerfPrefix.Native;

/// <summary>A forked child inherits the runtime's records of its threads, but not the threads.</summary>
internal static partial class Forks
{
    private const int Unused = -1;

    private static int _threadPoolDepth = Unused;

    /// <summary>How many forks lie between the process that loaded the library and this one.</summary>
    [LibraryImport("host", EntryPoint = "host_fork_depth")]
    [SuppressGCTransition]
    public static partial int Depth();

    /// <summary>The threads that a build may use, where 0 asks for all. Work sent to an ancestor's pool would wait for ever.</summary>
    public static int? UsableThreads(uint requested)
    {
        if (requested == 1)
        {
            return 1;
        }

        Interlocked.CompareExchange(ref _threadPoolDepth, Depth(), Unused);
        return _threadPoolDepth != Depth() ? 1 : requested == 0 ? null : int.CreateSaturating(requested);
    }
}
