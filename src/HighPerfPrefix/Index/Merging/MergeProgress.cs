namespace HighPerfPrefix;

/// <summary>Counts the keys that a merge has read, kept or not. Every few milliseconds' worth, it reports them and lets the merge be stopped.</summary>
internal sealed class MergeProgress(long totalKeys, IProgress<BuildProgress>? progress, CancellationToken cancellationToken)
{
    // Work is counted in bytes, and a key costs as much as this many beside its own.
    private const int WorkPerKey = 64;
    private const int WorkPerReport = 1 << 20;

    private long _keys;
    private long _work;

    public void Advance(int keys, long bytes)
    {
        _keys += keys;
        _work += (keys * WorkPerKey) + bytes;
        if (_work >= WorkPerReport)
        {
            Report();
        }
    }

    public void Report()
    {
        _work = 0;
        Checkpoint.Pass(cancellationToken);
        progress?.Report(new BuildProgress(BuildPhase.Writing, _keys, totalKeys));
    }
}
