namespace HighPerfPrefix.Functions.Fuse;

/// <summary>The cells of one equation. A graph of arity three ignores the fourth.</summary>
internal readonly record struct FuseEdge(long First, long Second, long Third, long Fourth)
{
    public const int StepBits = 7;

    /// <summary>The most edges that one entry can have.</summary>
    public const int MaxRunCells = 1 << StepBits;

    /// <summary>
    /// A later edge of an entry that has a run of them. Each cell moves down and around its aligned group of 64, and
    /// from step 64 on around the twin group, so a run of one-bit cells is a rotated word and never leaves its cache line.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public FuseEdge After(int steps) => new(Move(First, steps), Move(Second, steps), Move(Third, steps), Move(Fourth, steps));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long Move(long cell, int steps) => ((cell ^ steps) & ~63L) | ((cell - steps) & 63);
}
