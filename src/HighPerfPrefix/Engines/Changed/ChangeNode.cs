using HighPerfPrefix.Bits;

namespace HighPerfPrefix.Engines.Changed;

/// <summary>A change in a leaf, or a subtree with its first change.</summary>
/// <param name="First">The change.</param>
/// <param name="Below">Null in a leaf.</param>
/// <param name="Heaviest">The largest weight of its keys that are present, or -1.</param>
internal readonly record struct ChangeEntry(Change First, ChangeNode? Below, long Heaviest);

/// <summary>A node of a <see cref="ChangeTree"/>. It never changes.</summary>
internal sealed class ChangeNode(long[] positions, Difference[] before, ChangeEntry[] entries)
{
    public const int MaxEntries = 32;

    public static ChangeNode Empty { get; } = new([long.MaxValue], [default], []);

    /// <summary>That of each entry's first change, and then one above all. A search reads only these, until two are equal.</summary>
    public long[] Positions => positions;

    /// <summary>The sum of the entries before each, and then that of all.</summary>
    public Difference[] Before => before;

    public ChangeEntry[] Entries => entries;

    /// <summary>The entries that start before a text at a position, or with <paramref name="pastPrefix"/> before the end of the keys under it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int CountBefore(long position, ReadOnlySpan<byte> text, bool pastPrefix)
    {
        int below = Branchless.CountBelow<long>(positions, position);
        return positions[below] != position ? below : CountTiesBefore(below, position, text, pastPrefix);
    }

    /// <summary>The same by the keys alone, among some entries.</summary>
    public int CountBefore(int low, int high, ReadOnlySpan<byte> text, bool pastPrefix)
    {
        while (low < high)
        {
            int middle = (low + high) >>> 1;
            ReadOnlySpan<byte> key = entries[middle].First.Key;
            (low, high) = key.SequenceCompareTo(text) < 0 || (pastPrefix && key.StartsWith(text)) ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    /// <summary>The number of keys before an entry's first, given how many the changes before this node add.</summary>
    public long RankOf(int entry, long keysBefore) => (positions[entry] >> 1) + keysBefore + before[entry].Keys;

    [MethodImpl(MethodImplOptions.NoInlining)]
    private int CountTiesBefore(int first, long position, ReadOnlySpan<byte> text, bool pastPrefix) =>
        (position & 1) != 0 ? first : CountBefore(first, Branchless.CountBelow<long>(positions, position + 1), text, pastPrefix);
}
