namespace HighPerfPrefix.Payloads;

/// <summary>The weights of one file's keys, wherever it keeps them. The caller checks the ranks.</summary>
internal abstract class FileWeights
{
    /// <summary>During a search for the heaviest, a candidate's rank is that of its first key, followed by so many bits that are zero for a key.</summary>
    public const int LevelBits = 4;

    public abstract long Count { get; }

    public abstract long this[long rank] { get; }

    /// <summary>The total weight of the keys before a rank, which may be <see cref="Count"/>.</summary>
    public abstract long TotalBefore(long rank);

    /// <summary>Offers the keys of a range to a shortlist that holds single keys only, and leaves it so.</summary>
    /// <param name="ranks">A range within this file's keys.</param>
    /// <param name="firstRank">What the shortlist calls this file's first key.</param>
    /// <param name="best">The shortlist.</param>
    /// <param name="cancellationToken">Stops the search for a long shortlist.</param>
    public abstract void Nominate(RankRange ranks, long firstRank, Shortlist best, CancellationToken cancellationToken);
}

/// <summary>The values of one file's keys, wherever it keeps them. The caller checks the ranks.</summary>
internal abstract class FileValues(long count)
{
    public long Count => count;

    /// <summary>Whether <see cref="Read"/> gives the file's own bytes, which stay where they are until it is closed.</summary>
    public abstract bool LieInPlace { get; }

    /// <summary>A value that must be decoded goes to the scratch, or to a new array if it does not fit.</summary>
    public abstract ReadOnlySpan<byte> Read(long rank, Span<byte> scratch);
}
