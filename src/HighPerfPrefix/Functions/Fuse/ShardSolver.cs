using HighPerfPrefix.Bits;
using HighPerfPrefix.Hashing;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Functions.Fuse;

/// <summary>
/// Solves shards, one after another. An edge that has a cell to itself can be satisfied last, whatever the others do, so
/// it is peeled off. Once all are gone, a subclass fills those cells in the opposite order.
/// </summary>
internal abstract class ShardSolver(int arity, int cellWidth) : IDisposable
{
    private const int MaxAttempts = 256;
    private const int CellsPerStretch = 4096;
    private const int EdgesPerBatch = 64;
    private const int MaxEntries = 1 << (32 - FuseEdge.StepBits);

    private readonly ShardSorter _sorter = new();
    private readonly NativeList<int> _queue = new();
    private readonly NativeList<PeeledEdge> _peeled = new();

    // While peeling, a cell holds the sum of its edges' numbers above their count. A complete peeling leaves zeros.
    private readonly NativeList<ulong> _cells = new();

    public int Arity => arity;

    public int CellWidth => cellWidth;

    /// <summary>Appends the shard's cells to <paramref name="packed"/>. Returns false if the hashes must change.</summary>
    public bool TrySolve(ReadOnlySpan<Entry> entries, NativeList<byte> packed, out FuseShard shard)
    {
        for (int attempt = 0; attempt < MaxAttempts; attempt++)
        {
            ulong multiplier = SplitMix.Draw(seed: 0, attempt) | 1;
            if (!_sorter.TrySort(entries, multiplier) || _sorter.Sorted.Length > MaxEntries)
            {
                break;
            }

            ShardLoad load = Prepare(_sorter.Sorted, out ReadOnlySpan<byte> runLengths);
            shard = load.Shape(arity, attempt, multiplier);
            Link(shard, runLengths);
            if (Peel(shard, load.Edges) == load.Edges)
            {
                Fill(shard, _sorter.Sorted, _peeled.AsSpan(), _cells.AsSpan());
                Pack(packed);
                return true;
            }
        }

        shard = default;
        return false;
    }

    public virtual void Dispose()
    {
        _sorter.Dispose();
        _queue.Dispose();
        _peeled.Dispose();
        _cells.Dispose();
    }

    /// <summary>Says how many edges each entry has. No lengths stand for one each.</summary>
    protected virtual ShardLoad Prepare(ReadOnlySpan<Entry> entries, out ReadOnlySpan<byte> runLengths)
    {
        runLengths = default;
        return new ShardLoad(entries.Length);
    }

    /// <summary>Sets the own cell of each edge, from the last peeled to the first. The cells start as zeros.</summary>
    protected abstract void Fill(FuseShard shard, ReadOnlySpan<Entry> entries, ReadOnlySpan<PeeledEdge> peeled, Span<ulong> cells);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected static ulong Xor(ReadOnlySpan<ulong> cells, FuseEdge edge) =>
        cells[(int)edge.First] ^ cells[(int)edge.Second] ^ cells[(int)edge.Third] ^ cells[(int)edge.Fourth];

    private void Link(FuseShard shard, ReadOnlySpan<byte> runLengths)
    {
        _cells.Truncate(0);
        _cells.Resize(shard.CellCount(arity));
        Span<ulong> cells = _cells.AsSpan();
        ReadOnlySpan<Entry> entries = _sorter.Sorted;
        for (int i = 0; i < entries.Length; i++)
        {
            FuseEdge first = shard.EdgeOf(entries[i].Hash);
            for (int step = runLengths.IsEmpty ? 0 : runLengths[i] - 1; step >= 0; step--)
            {
                FuseEdge edge = first.After(step);
                ulong link = ((ulong)PeeledEdge.NumberOf(i, step) << 32) | 1;
                cells[(int)edge.First] += link;
                cells[(int)edge.Second] += link;
                cells[(int)edge.Third] += link;
                if (arity == 4)
                {
                    cells[(int)edge.Fourth] += link;
                }
            }
        }
    }

    /// <summary>Returns the number of edges peeled. It opens the cells a stretch at a time, so the work stays in the cache.</summary>
    private int Peel(FuseShard shard, long edgeCount)
    {
        // A cell joins the queue at most once, and a write that is not kept needs one more place.
        _queue.Resize(_cells.Count + 1);
        _peeled.Resize(edgeCount);
        Span<ulong> cells = _cells.AsSpan();
        Span<int> queue = _queue.AsSpan();
        int peeledCount = 0;
        for (int open = 0; open < cells.Length;)
        {
            int queued = 0;
            for (int end = Math.Min(open + CellsPerStretch, cells.Length); open < end; open++)
            {
                queue[queued] = open;
                queued -= (int)Branchless.Mask((uint)cells[open] == 1);
            }

            peeledCount = Drain(shard, queued, open, peeledCount);
        }

        return peeledCount;
    }

    /// <summary>
    /// Peels at the queued cells, and at those below <paramref name="open"/> that this leaves with one edge. It takes a
    /// batch through each stage together, since the processor can then work on several edges at once.
    /// </summary>
    private int Drain(FuseShard shard, int queued, int open, int peeledCount)
    {
        Span<ulong> cells = _cells.AsSpan();
        Span<int> queue = _queue.AsSpan();
        Span<PeeledEdge> peeled = _peeled.AsSpan();
        ReadOnlySpan<Entry> entries = _sorter.Sorted;
        Span<(FuseEdge Edge, int Cell)> batch = stackalloc (FuseEdge, int)[EdgesPerBatch];
        for (int head = 0; head < queued;)
        {
            int size = 0;
            for (int end = Math.Min(head + EdgesPerBatch, queued); head < end; head++)
            {
                ulong link = cells[queue[head]];
                var lone = new PeeledEdge((uint)(link >> 32), queue[head]);
                batch[size] = (shard.EdgeOf(entries[lone.Entry].Hash).After(lone.Step), lone.OwnCell);
                size -= (int)Branchless.Mask(link != 0);
            }

            foreach ((FuseEdge edge, int cell) in batch[..size])
            {
                // The edge is gone if another of its cells came earlier in the batch.
                ulong link = cells[cell];
                if (link != 0)
                {
                    peeled[peeledCount++] = new PeeledEdge((uint)(link >> 32), cell);
                    queued = Unlink(cells, (int)edge.First, link, open, queue, queued);
                    queued = Unlink(cells, (int)edge.Second, link, open, queue, queued);
                    queued = Unlink(cells, (int)edge.Third, link, open, queue, queued);
                    queued = arity == 3 ? queued : Unlink(cells, (int)edge.Fourth, link, open, queue, queued);
                }
            }
        }

        return peeledCount;
    }

    /// <summary>Takes a link from a cell, and queues the cell if it is open and one edge is left. Returns the new end of the queue.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Unlink(Span<ulong> cells, int cell, ulong link, int open, Span<int> queue, int queued)
    {
        queue[queued] = cell;
        return queued - (int)Branchless.Mask(((uint)(cells[cell] -= link) == 1) & (cell < open));
    }

    private void Pack(NativeList<byte> packed)
    {
        packed.Reserve(PackedBits.BytesFor(_cells.Count, cellWidth));
        var appender = new BitAppender(packed);
        foreach (ulong cell in _cells.AsSpan())
        {
            appender.AppendWide(cell, cellWidth);
        }

        appender.Flush();
    }

    /// <summary>An edge, and the cell that it had to itself when it was peeled.</summary>
    protected readonly record struct PeeledEdge(uint Number, int OwnCell)
    {
        public int Entry => (int)(Number >> FuseEdge.StepBits);

        public int Step => (int)(Number % FuseEdge.MaxRunCells);

        public static uint NumberOf(int entry, int step) => (uint)((entry << FuseEdge.StepBits) | step);
    }
}
