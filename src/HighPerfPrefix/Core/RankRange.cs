using System.Numerics;

namespace HighPerfPrefix;

/// <summary>A run of keys by their positions in byte order.</summary>
/// <param name="Start">The rank of the first key.</param>
/// <param name="End">One past the rank of the last key.</param>
/// <example>
/// <code>
/// using PrefixIndex index = PrefixIndex.Build(["july", "june", "march", "may"]);
/// RankRange ranks = index.Locate("ma");
/// Console.WriteLine(ranks.Count);                  // 2
/// Console.WriteLine(index.GetString(ranks.Start)); // march
/// </code>
/// </example>
public readonly record struct RankRange(long Start, long End)
{
    /// <summary>The number of keys.</summary>
    public long Count => End - Start;

    /// <summary>Whether the run holds no key.</summary>
    public bool IsEmpty => End == Start;

    /// <summary>
    /// The rank to read when any will do: in a run that is not empty, the one with the most trailing zeros.
    /// Nested runs often share it, so its key tends to be cached, and stores that group keys find it first.
    /// </summary>
    internal long Witness
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => (End - 1) & (long.MinValue >> BitOperations.LeadingZeroCount((ulong)((Start - 1) ^ (End - 1))));
    }

    /// <summary>Whether a rank lies in the run.</summary>
    public bool Contains(long rank) => rank >= Start && rank < End;

    /// <summary>The range as <c>[Start, End)</c>.</summary>
    public override string ToString() => $"[{Start}, {End})";
}
