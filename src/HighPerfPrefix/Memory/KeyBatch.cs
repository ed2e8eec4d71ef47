using System.Diagnostics.CodeAnalysis;
using System.Numerics;

namespace HighPerfPrefix;

/// <summary>
/// Many byte strings in one buffer, as Apache Arrow lays them out: string i runs from offset i to offset i + 1.
/// Both spans are read in place.
/// </summary>
public readonly ref struct KeyBatch
{
    private readonly ReadOnlySpan<int> _narrowOffsets;
    private readonly ReadOnlySpan<long> _wideOffsets;

    /// <summary>Wraps a buffer and its 32-bit offsets, one more than there are strings.</summary>
    public KeyBatch(ReadOnlySpan<byte> bytes, ReadOnlySpan<int> offsets)
    {
        Bytes = bytes;
        _narrowOffsets = offsets;
        Count = Math.Max(offsets.Length - 1, 0);
    }

    /// <summary>Wraps a buffer and its 64-bit offsets, one more than there are strings.</summary>
    public KeyBatch(ReadOnlySpan<byte> bytes, ReadOnlySpan<long> offsets)
    {
        Bytes = bytes;
        _wideOffsets = offsets;
        Count = Math.Max(offsets.Length - 1, 0);
    }

    /// <summary>The number of strings.</summary>
    public int Count { get; }

    internal ReadOnlySpan<byte> Bytes { get; }

    /// <summary>One string.</summary>
    /// <exception cref="ArgumentException">Its offsets go backwards or leave the buffer.</exception>
    public ReadOnlySpan<byte> this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            (int start, int length) = _wideOffsets.IsEmpty
                ? Bounds(index, _narrowOffsets[index], _narrowOffsets[index + 1], Bytes.Length)
                : Bounds(index, _wideOffsets[index], _wideOffsets[index + 1], Bytes.Length);
            return Bytes.Slice(start, length);
        }
    }

    /// <summary>Checks and copies where some consecutive strings lie.</summary>
    internal void CopyBounds(int first, Span<(int Start, int Length)> bounds)
    {
        if (_wideOffsets.IsEmpty)
        {
            CopyBounds(_narrowOffsets, first, Bytes.Length, bounds);
        }
        else
        {
            CopyBounds(_wideOffsets, first, Bytes.Length, bounds);
        }
    }

    private static void CopyBounds<TOffset>(ReadOnlySpan<TOffset> offsets, int first, int byteCount, Span<(int Start, int Length)> bounds)
        where TOffset : IBinaryInteger<TOffset>
    {
        long start = long.CreateTruncating(offsets[first]);
        ReadOnlySpan<TOffset> ends = offsets.Slice(first + 1, bounds.Length);
        for (int i = 0; i < bounds.Length; i++)
        {
            long end = long.CreateTruncating(ends[i]);
            bounds[i] = Bounds(first + i, start, end, byteCount);
            start = end;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (int Start, int Length) Bounds(int index, long start, long end, int byteCount)
    {
        if ((ulong)start > (ulong)end || (ulong)end > (uint)byteCount)
        {
            ThrowBadOffsets(index, start, end, byteCount);
        }

        return ((int)start, (int)(end - start));
    }

    [DoesNotReturn]
    private static void ThrowBadOffsets(int index, long start, long end, int length) =>
        throw new ArgumentException($"String {index} of the batch runs from offset {start} to {end}; offsets must not decrease and must stay within the {length} bytes.");
}
