using System.Numerics;

namespace HighPerfPrefix.Engines.Changed;

/// <summary>A change in a leaf, or a subtree with its first change.</summary>
/// <param name="First">The change.</param>
/// <param name="Below">Null in a leaf.</param>
/// <param name="Heaviest">The largest weight of its keys that are present, or -1.</param>
internal readonly record struct ChangeEntry(Change First, ChangeNode? Below, long Heaviest);

/// <summary>A node of a <see cref="ChangeTree"/>. It never changes.</summary>
internal sealed class ChangeNode
{
    public const int MaxEntries = Lanes - 1;

    private const int Lanes = 32;

    // In the node itself, so that a search waits for memory once.
    private readonly PositionLanes _positions;

    public ChangeNode(ReadOnlySpan<long> positions, Difference[] before, ChangeEntry[] entries)
    {
        (Before, Entries, IsLeaf) = (before, entries, entries is [] or [{ Below: null }, ..]);
        Span<long> lanes = _positions;
        lanes.Fill(long.MaxValue);
        positions.CopyTo(lanes);
    }

    public static ChangeNode Empty { get; } = new([], [default], []);

    public bool IsLeaf { get; }

    /// <summary>That of each entry's first change, and then one above all. A search reads only these, until two are equal.</summary>
    public ReadOnlySpan<long> Positions => _positions;

    /// <summary>The sum of the entries before each, and then that of all.</summary>
    public Difference[] Before { get; }

    public ChangeEntry[] Entries { get; }

    /// <summary>The entries that start below a position.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int CountBelow(long position)
    {
        (Vector<long> bound, Vector<long> below) = (new(position), Vector<long>.Zero);
        for (int lane = 0; lane < Lanes; lane += 2 * Vector<long>.Count)
        {
            below -= Vector.LessThan(Vector.LoadUnsafe(in _positions[0], (nuint)lane), bound)
                + Vector.LessThan(Vector.LoadUnsafe(in _positions[0], (nuint)(lane + Vector<long>.Count)), bound);
        }

        return (int)Vector.Sum(below);
    }

    /// <summary>The entries that start before a text at a position, or with <paramref name="pastPrefix"/> before the end of the keys under it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int CountBefore(long position, ReadOnlySpan<byte> text, bool pastPrefix)
    {
        int below = CountBelow(position);
        return Positions[below] != position ? below : CountTiesBefore(below, position, text, pastPrefix);
    }

    /// <summary>The same by the keys alone, among some entries.</summary>
    public int CountBefore(int low, int high, ReadOnlySpan<byte> text, bool pastPrefix)
    {
        while (low < high)
        {
            int middle = (low + high) >>> 1;
            ReadOnlySpan<byte> key = Entries[middle].First.Key;
            (low, high) = key.SequenceCompareTo(text) < 0 || (pastPrefix && key.StartsWith(text)) ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    /// <summary>The number of keys before an entry's first, given how many the changes before this node add.</summary>
    public long RankOf(int entry, long keysBefore) => (Positions[entry] >> 1) + keysBefore + Before[entry].Keys;

    [MethodImpl(MethodImplOptions.NoInlining)]
    private int CountTiesBefore(int first, long position, ReadOnlySpan<byte> text, bool pastPrefix) =>
        (position & 1) != 0 ? first : CountBefore(first, CountBelow(position + 1), text, pastPrefix);

    [InlineArray(Lanes)]
    private struct PositionLanes
    {
        private long _first;
    }
}
