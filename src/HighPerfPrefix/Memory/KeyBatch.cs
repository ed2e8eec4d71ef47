using System.Diagnostics.CodeAnalysis;

namespace HighPerfPrefix;

/// <summary>
/// Many byte strings in one buffer, as Apache Arrow lays them out: string i runs from offset i to offset i + 1.
/// Both spans are read in place.
/// </summary>
public readonly ref struct KeyBatch
{
    private readonly ReadOnlySpan<byte> _bytes;
    private readonly ReadOnlySpan<int> _narrowOffsets;
    private readonly ReadOnlySpan<long> _wideOffsets;

    /// <summary>Wraps a buffer and its 32-bit offsets, one more than there are strings.</summary>
    public KeyBatch(ReadOnlySpan<byte> bytes, ReadOnlySpan<int> offsets)
    {
        _bytes = bytes;
        _narrowOffsets = offsets;
        Count = Math.Max(offsets.Length - 1, 0);
    }

    /// <summary>Wraps a buffer and its 64-bit offsets, one more than there are strings.</summary>
    public KeyBatch(ReadOnlySpan<byte> bytes, ReadOnlySpan<long> offsets)
    {
        _bytes = bytes;
        _wideOffsets = offsets;
        Count = Math.Max(offsets.Length - 1, 0);
    }

    /// <summary>The number of strings.</summary>
    public int Count { get; }

    /// <summary>One string.</summary>
    /// <exception cref="ArgumentException">Its offsets go backwards or leave the buffer.</exception>
    public ReadOnlySpan<byte> this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            (long start, long end) = _wideOffsets.IsEmpty
                ? (_narrowOffsets[index], _narrowOffsets[index + 1])
                : (_wideOffsets[index], _wideOffsets[index + 1]);
            if ((ulong)start > (ulong)end || (ulong)end > (ulong)_bytes.Length)
            {
                ThrowBadOffsets(index, start, end, _bytes.Length);
            }

            return _bytes[(int)start..(int)end];
        }
    }

    [DoesNotReturn]
    private static void ThrowBadOffsets(int index, long start, long end, int length) =>
        throw new ArgumentException($"String {index} of the batch runs from offset {start} to {end}; offsets must not decrease and must stay within the {length} bytes.");
}
