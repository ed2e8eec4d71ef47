using System.Numerics;
using HighPerfPrefix.Bits;
using HighPerfPrefix.Format;
using HighPerfPrefix.Memory;
using static HighPerfPrefix.Payloads.WeightBlock;

namespace HighPerfPrefix.Payloads;

/// <summary>Takes weights in key order and writes the sections of a <see cref="WeightTree"/>.</summary>
internal sealed class WeightTreeBuilder : IDisposable
{
    private readonly long[] _block = new long[Lanes];
    private readonly Spool<uint> _planes;
    private readonly Spool<long> _blockStarts;
    private readonly Spool<long> _totalsBefore;
    private readonly NativeList<long> _maxima = new();
    private int _filled;
    private long _total;

    public WeightTreeBuilder(string? scratchFolder)
    {
        (_planes, _blockStarts, _totalsBefore) = (new(scratchFolder), new(scratchFolder), new(scratchFolder));
        _blockStarts.Add(0);
        _totalsBefore.Add(0);
    }

    public void Add(long weight)
    {
        _total += weight;
        AddNode(weight);
        if (_filled == 0)
        {
            _totalsBefore.Add(_total);
        }
    }

    public void WriteTo(IndexFileWriter file)
    {
        // The maxima are a queue: each level is read from it while the next is appended.
        for (long next = 0; _filled > 0 || next < _maxima.Count;)
        {
            EndBlock();
            for (long end = _maxima.Count; next < end; next++)
            {
                AddNode(_maxima[next]);
            }
        }

        _planes.Finish();
        file.AddSection(SectionType.Weights, _planes.Region);
        using var layout = new LayoutWriter();
        WritePacked(layout, _blockStarts);
        WritePacked(layout, _totalsBefore);
        file.AddSection(SectionType.WeightDirectory, layout.Region);
    }

    public void Dispose()
    {
        _planes.Dispose();
        _blockStarts.Dispose();
        _totalsBefore.Dispose();
        _maxima.Dispose();
    }

    private static void WritePacked(LayoutWriter layout, Spool<long> values)
    {
        values.Finish();
        PackedArrayBuilder.Write(layout, values.Region, PackedArrayBuilder.LeastWidth(values.Region));
    }

    private void AddNode(long weight)
    {
        _block[_filled++] = weight;
        if (_filled == Lanes)
        {
            EndBlock();
        }
    }

    private void EndBlock()
    {
        if (_filled == 0)
        {
            return;
        }

        Span<uint> planes = stackalloc uint[MaxPlanes];
        planes.Clear();
        long heaviest = 0;
        for (int lane = 0; lane < _filled; lane++)
        {
            heaviest = Math.Max(heaviest, _block[lane]);
            for (long bits = _block[lane]; bits != 0; bits &= bits - 1)
            {
                planes[BitOperations.TrailingZeroCount(bits)] |= 1u << lane;
            }
        }

        _planes.AddRange(planes[..PackedBits.WidthOf((ulong)heaviest)]);
        _blockStarts.Add(_planes.Count);

        // No range holds all of a short block's lanes, so it needs no parent.
        if (_filled == Lanes)
        {
            _maxima.Add(heaviest);
        }

        _filled = 0;
    }
}
