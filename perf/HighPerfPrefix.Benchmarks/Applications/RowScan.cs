using System.Numerics;
using System.Runtime.InteropServices;
using HighPerfPrefix.Benchmarks.Corpora;

namespace HighPerfPrefix.Benchmarks.Applications;

/// <summary>
/// The baseline for a table: a full scan of two columns in memory. As in a column store, each value's first eight
/// bytes lie in an array of their own, which is compared by vectors. The rest is read only where those match.
/// </summary>
internal sealed class RowScan(PackedStrings left, PackedStrings right)
{
    private readonly Vector<ulong>[] _leftHeads = HeadsOf(left), _rightHeads = HeadsOf(right);

    /// <summary>The prefixes are not empty and hold no zero byte, so padding matches neither.</summary>
    public long Count(ReadOnlySpan<byte> leftPrefix, ReadOnlySpan<byte> rightPrefix)
    {
        Vector<ulong> leftHead = new(HeadOf(leftPrefix)), leftMask = MaskOf(leftPrefix);
        Vector<ulong> rightHead = new(HeadOf(rightPrefix)), rightMask = MaskOf(rightPrefix);
        bool leftIsShort = leftPrefix.Length <= sizeof(ulong), rightIsShort = rightPrefix.Length <= sizeof(ulong);
        long count = 0;
        for (int i = 0; i < _rightHeads.Length; i++)
        {
            var hits = Vector.Equals(_rightHeads[i] & rightMask, rightHead);
            if (hits == Vector<ulong>.Zero)
            {
                continue;
            }

            hits &= Vector.Equals(_leftHeads[i] & leftMask, leftHead);
            if ((leftIsShort && rightIsShort) || hits == Vector<ulong>.Zero)
            {
                count -= (long)Vector.Sum(hits);
                continue;
            }

            for (int lane = 0, row = i * Vector<ulong>.Count; lane < Vector<ulong>.Count; lane++, row++)
            {
                count += hits[lane] != 0 && (rightIsShort || right[row].StartsWith(rightPrefix)) && (leftIsShort || left[row].StartsWith(leftPrefix)) ? 1 : 0;
            }
        }

        return count;
    }

    private static Vector<ulong>[] HeadsOf(PackedStrings values)
    {
        var vectors = new Vector<ulong>[(values.Count / Vector<ulong>.Count) + 1];
        Span<ulong> heads = MemoryMarshal.Cast<Vector<ulong>, ulong>(vectors.AsSpan());
        for (int row = 0; row < values.Count; row++)
        {
            heads[row] = HeadOf(values[row]);
        }

        return vectors;
    }

    private static ulong HeadOf(ReadOnlySpan<byte> value)
    {
        ulong head = 0;
        value[..Math.Min(value.Length, sizeof(ulong))].CopyTo(MemoryMarshal.AsBytes(new Span<ulong>(ref head)));
        return head;
    }

    private static Vector<ulong> MaskOf(ReadOnlySpan<byte> prefix) => new(ulong.MaxValue >> (8 * Math.Max(sizeof(ulong) - prefix.Length, 0)));
}
