using System.Diagnostics;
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

    /// <summary>Fills the last byte with zeros.</summary>
    public void Flush() => Append(0, -_pendingBits & 7);
}
