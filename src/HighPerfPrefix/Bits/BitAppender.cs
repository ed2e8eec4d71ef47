using System.Diagnostics;
using System.Runtime.InteropServices;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Bits;

/// <summary>Appends fields to a byte list in the order that <see cref="PackedBits"/> reads.</summary>
internal struct BitAppender(NativeList<byte> bytes)
{
    private ulong _pending;
    private int _pendingBits;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Append(ulong value, int width)
    {
        Debug.Assert(width <= PackedBits.MaxWidth && PackedBits.WidthOf(value) <= width);
        _pending |= value << _pendingBits;
        for (_pendingBits += width; _pendingBits >= 8; _pendingBits -= 8)
        {
            bytes.Add((byte)_pending);
            _pending >>= 8;
        }
    }

    /// <summary>Appends many fields. Each stores a whole word, whose unfinished bytes the next overwrites, so none takes a branch.</summary>
    public void AppendAll(ReadOnlySpan<long> values, int width)
    {
        Debug.Assert(width <= PackedBits.MaxWidth);
        (ulong pending, int pendingBits) = (_pending, _pendingBits);
        Span<byte> room = bytes.Extend(values.Length * sizeof(ulong));
        foreach (long value in values)
        {
            pending |= (ulong)value << pendingBits;
            MemoryMarshal.Write(room, pending);
            int wholeBytes = (pendingBits + width) >> 3;
            room = room[wholeBytes..];
            pendingBits = (pendingBits + width) & 7;

            // In two steps, since a shift by 64 would do nothing.
            pending = pending >> (4 * wholeBytes) >> (4 * wholeBytes);
        }

        bytes.Truncate(bytes.Count - room.Length);
        (_pending, _pendingBits) = (pending, pendingBits);
    }

    /// <summary>Fills the last byte with zeros.</summary>
    public void Flush() => Append(0, -_pendingBits & 7);
}
