using System.Runtime.InteropServices;
using HighPerfPrefix.Building;
using HighPerfPrefix.Format;
using HighPerfPrefix.Functions.Codes;
using HighPerfPrefix.Functions.Fuse;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Functions;

/// <summary>Writes the layout of a <see cref="CompressedFunction"/>.</summary>
internal static class CompressedFunctionBuilder
{
    /// <summary>Bounds the memory of a solver when codes are long.</summary>
    private const long MaxEdgesPerShard = 1 << 22;

    /// <summary>A filter doubles the cache lines of a query, so it must cut the cost of telling the dominant value to this share.</summary>
    private const double WorthAFilter = 0.875;

    /// <summary>Returns false if a hash has two values: then clear the writer and hash again.</summary>
    public static bool TryWrite(LayoutWriter layout, NativeList<ulong> hashes, NativeList<ulong> values, BuildContext context)
    {
        var census = new ValueCensus(values, context.CancellationToken);
        (ulong dominant, long dominantCount) = census.Commonest;
        int filterWidth = BestFilterWidth(dominantCount, values.Count - dominantCount);
        layout.WriteCount(filterWidth == 0 ? 0 : 1);
        if (filterWidth == 0)
        {
            return TryWriteCodes(layout, hashes, values, census.MakeCode(), context);
        }

        layout.WriteWord(dominant);
        long filterStart = layout.Region.Length;
        if (!TryWriteFilter(layout, hashes, values, dominant, filterWidth, context))
        {
            return false;
        }

        using var passedHashes = new NativeList<ulong>();
        using var passedValues = new NativeList<ulong>();
        using (var filter = new StaticFunction(new LayoutReader(layout.Region, filterStart)))
        {
            using var passes = new NativeList<bool>(hashes.Count);
            context.ForRanges(hashes.Count, BuildContext.KeysPerReport, (start, end) =>
            {
                for (long i = start; i < end; i++)
                {
                    passes[i] = CompressedFunction.Passes(filter, hashes[i]);
                }
            });
            for (long i = 0; i < hashes.Count; i++)
            {
                if (passes[i])
                {
                    passedHashes.Add(hashes[i]);
                    passedValues.Add(values[i]);
                }
            }
        }

        return TryWriteCodes(layout, passedHashes, passedValues, new ValueCensus(passedValues, context.CancellationToken).MakeCode(), context);
    }

    /// <summary>The same where the caller knows which ranges of values deserve a code. It makes no filter.</summary>
    public static bool TryWrite(LayoutWriter layout, NativeList<ulong> hashes, NativeList<ulong> values, Func<ulong, Symbol> rangeOf, BuildContext context)
    {
        Dictionary<Symbol, long> counts = [];
        for (long i = 0; i < values.Count; i++)
        {
            context.CancellationToken.ThrowIfCancellationRequested();
            CollectionsMarshal.GetValueRefOrAddDefault(counts, rangeOf(values[i]), out _)++;
        }

        var code = new PrefixCodeBuilder([.. counts.DefaultIfEmpty().Select(pair => (pair.Key, pair.Value))], rangeOf);
        layout.WriteCount(0);
        return TryWriteCodes(layout, hashes, values, code, context);
    }

    /// <summary>Each other entry pays for a fingerprint, and each entry that passes for about one bit of code.</summary>
    private static int BestFilterWidth(long dominant, long others)
    {
        long Cost(int width) => (others * (width + 1)) + (dominant >> width);

        int best = Enumerable.Range(0, 48).MinBy(Cost);
        return others > 0 && Cost(best) < WorthAFilter * Cost(0) ? best : 0;
    }

    private static bool TryWriteFilter(LayoutWriter layout, NativeList<ulong> hashes, NativeList<ulong> values, ulong dominant, int width, BuildContext context)
    {
        using var others = new NativeList<ulong>();
        using var fingerprints = new NativeList<ulong>();
        for (long i = 0; i < hashes.Count; i++)
        {
            if (values[i] != dominant)
            {
                others.Add(hashes[i]);
                fingerprints.Add(CompressedFunction.FingerprintOf(hashes[i], width));
            }
        }

        return StaticFunctionBuilder.TryWrite(layout, others, fingerprints, width, context);
    }

    private static bool TryWriteCodes(LayoutWriter layout, NativeList<ulong> hashes, NativeList<ulong> values, PrefixCodeBuilder code, BuildContext context)
    {
        code.Write(layout);
        long meanLength = (code.TotalBits / Math.Max(hashes.Count, 1)) + 1;
        using var entries = new ShardedEntries(hashes, values, context, (int)Math.Min(ShardedEntries.MaxEntriesPerShard, MaxEdgesPerShard / meanLength));
        return FuseGraphBuilder.TryWrite(layout, entries, () => new Solver(code), context);
    }

    /// <summary>Gives each bit of an encoded value an edge of its own.</summary>
    private sealed class Solver(PrefixCodeBuilder code) : ShardSolver(arity: 4, cellWidth: 1)
    {
        private readonly NativeList<(ulong Head, ulong Tail)> _encoded = new();
        private readonly NativeList<byte> _lengths = new();

        public override void Dispose()
        {
            _encoded.Dispose();
            _lengths.Dispose();
            base.Dispose();
        }

        protected override ShardLoad Prepare(ReadOnlySpan<Entry> entries, out ReadOnlySpan<byte> runLengths)
        {
            _encoded.Resize(entries.Length);
            _lengths.Resize(entries.Length);
            long edges = 0, squares = 0;
            for (int i = 0; i < entries.Length; i++)
            {
                UInt128 bits = code.Encode(entries[i].Value, out int length);
                _encoded[i] = ((ulong)(bits >> 64), (ulong)bits);
                _lengths[i] = (byte)length;
                edges += length;
                squares += length * length;
            }

            runLengths = _lengths.AsSpan();
            return new ShardLoad(edges, edges == 0 ? 1 : (double)squares / edges, FuseEdge.StepBits);
        }

        protected override void Fill(FuseShard shard, ReadOnlySpan<Entry> entries, ReadOnlySpan<PeeledEdge> peeled, Span<ulong> cells)
        {
            for (int i = peeled.Length - 1; i >= 0; i--)
            {
                (int entry, int step) = (peeled[i].Entry, peeled[i].Step);
                ulong bit = ((step < 64 ? _encoded[entry].Head : _encoded[entry].Tail) << step) >> 63;
                cells[peeled[i].OwnCell] = bit ^ Xor(cells, shard.EdgeOf(entries[entry].Hash).After(step));
            }
        }
    }
}
