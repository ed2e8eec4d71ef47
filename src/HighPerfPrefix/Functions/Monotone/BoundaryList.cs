using System.Diagnostics;
using System.Runtime.InteropServices;
using HighPerfPrefix.Bits;
using HighPerfPrefix.Format;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Functions.Monotone;

/// <summary>
/// The set P and the bits b of a <see cref="BoundaryRanks"/> while it is built. Every boundary was cut from a key,
/// so it takes 13 bytes however long it is.
/// </summary>
internal sealed class BoundaryList(SortedStrings keys) : SortedStrings, IDisposable
{
    private readonly NativeList<Cut> _cuts = new();
    private readonly NativeList<ulong> _marks = new();

    public override long Count => _cuts.Count;

    public override BitString this[long rank] => new(keys[_cuts[rank].Key].Buffer, _cuts[rank].Length, _cuts[rank].Last);

    /// <summary>Adds a boundary that was cut from a key and is not below the last one. A repeat adds only its mark.</summary>
    public void Add(long key, BitString boundary, bool marked)
    {
        Debug.Assert(Count == 0 || boundary.CompareTo(this[Count - 1]) >= 0);
        if (!RepeatsLast(boundary))
        {
            _cuts.Add(new Cut(key, (uint)boundary.Length, boundary.Last));
            _marks.Resize((Count + 63) >> 6);
        }

        _marks[(Count - 1) >> 6] |= (marked ? 1UL : 0) << (int)(Count - 1);
    }

    public void WriteMarks(LayoutWriter layout) => BitVectorBuilder.Write(layout, _marks.Region, Count, SelectTables.None);

    public void Dispose()
    {
        _cuts.Dispose();
        _marks.Dispose();
    }

    private bool RepeatsLast(BitString boundary) =>
        Count > 0 && _cuts[Count - 1].Length == boundary.Length && _cuts[Count - 1].Last == boundary.Last && boundary.Head.SequenceEqual(this[Count - 1].Head);

    [StructLayout(LayoutKind.Sequential, Pack = 1)]
    private readonly record struct Cut(long Key, uint Length, byte Last);
}
