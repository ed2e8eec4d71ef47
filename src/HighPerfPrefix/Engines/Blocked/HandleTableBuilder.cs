using HighPerfPrefix.Bits;
using HighPerfPrefix.Building;
using HighPerfPrefix.Format;
using HighPerfPrefix.Functions;
using HighPerfPrefix.Hashing;
using HighPerfPrefix.Keys;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Engines.Blocked;

/// <summary>
/// Builds a <see cref="HandleTable"/> that is exact. It tries every string that a search for a prefix of a key can
/// probe and that is no handle. A slot whose fingerprint one of them shares gets its whole hash, and if that is
/// shared too, the builder starts again with another seed.
/// </summary>
internal sealed class HandleTableBuilder : IDisposable
{
    private const int ItemsPerTask = 2048;

    private readonly HeavyTrieBuilder _trie;
    private readonly PackedKeyStore _keys;
    private readonly BuildContext _context;
    private readonly PrefixHasher _hasher;
    private readonly int _fingerprintBits;
    private readonly NativeList<ulong> _handleHashes;
    private int _longestHandle;

    private HandleTableBuilder(HeavyTrieBuilder trie, int fingerprintBits, PrefixHasher hasher, BuildContext context)
    {
        (_trie, _keys, _fingerprintBits, _context) = (trie, trie.Keys, fingerprintBits, context);
        _hasher = hasher;
        _handleHashes = new NativeList<ulong>(trie.Nodes.Count);
    }

    public static void Write(LayoutWriter writer, HeavyTrieBuilder trie, int fingerprintBits, BuildContext context)
    {
        long start = writer.Region.Length;
        Seeds.TryUntil(hasher =>
        {
            writer.Truncate(start);
            using var attempt = new HandleTableBuilder(trie, fingerprintBits, hasher, context);
            return attempt.TryWrite(writer);
        });
    }

    public void Dispose() => _handleHashes.Dispose();

    private bool TryWrite(LayoutWriter writer)
    {
        _context.Report(BuildPhase.Checking, 0, _keys.Count);
        HashHandles();
        writer.WriteWord(_hasher.Seed);
        writer.WriteCount(_fingerprintBits);
        writer.WriteCount(_longestHandle);
        writer.WriteCount(_trie.Root.ExtentLength);
        long pilotsStart = writer.Region.Length;
        if (!PilotTableBuilder.TryWrite(writer, _handleHashes, _context.CancellationToken))
        {
            return false;
        }

        var pilots = new PilotTable(new LayoutReader(writer.Region, pilotsStart));
        using var checker = new ProbeChecker(pilots, _handleHashes, _fingerprintBits);
        _context.ForRanges(_trie.Nodes.Count, ItemsPerTask, (first, end) => CheckSkipIntervals(first, end, checker));
        _context.ForRanges(_trie.Blocks.Count, ItemsPerTask, (first, end) => CheckBlocks(first, end, checker));
        if (!checker.Collided)
        {
            WriteSlots(writer, pilots, checker);
        }

        return !checker.Collided;
    }

    private void HashHandles()
    {
        Unsafe.SkipInit(out PrefixHashes hashes);
        for (long i = 0; i < _trie.Nodes.Count; i++)
        {
            BuiltNode node = _trie.Nodes[i];
            ReadOnlySpan<byte> key = _keys[node.Node.Ranks.Start];
            hashes.Prepare(_hasher, key, node.HandleLength);
            _handleHashes[i] = hashes.Of(_hasher, key, node.HandleLength);
            _longestHandle = Math.Max(_longestHandle, node.HandleLength);
        }
    }

    // A prefix that ends inside a heavy node's skip interval, before its handle, probes the node's pseudohandles.
    private void CheckSkipIntervals(long firstNode, long endNode, ProbeChecker checker)
    {
        var probes = new Probes(_hasher, checker, stackalloc ulong[ProbeChecker.BatchSize]);
        for (long i = firstNode; i < endNode; i++)
        {
            BuiltNode node = _trie.Nodes[i];
            probes.Add(_keys[node.Node.Ranks.Start], node.ParentExtentLength + 1, node.HandleLength - 1);
        }

        probes.Flush();
    }

    private void CheckBlocks(long firstBlock, long endBlock, ProbeChecker checker)
    {
        var probes = new Probes(_hasher, checker, stackalloc ulong[ProbeChecker.BatchSize]);
        long keyCount = 0;
        for (long i = firstBlock; i < endBlock; i++)
        {
            BuiltBlock block = _trie.Blocks[i];
            for (long rank = block.FirstRank; rank < block.FirstRank + block.KeyCount; rank++)
            {
                // The previous key has tried the probes that the two share.
                int tried = rank == block.FirstRank ? 0 : _keys.SharedBefore(rank);
                ReadOnlySpan<byte> key = _keys[rank];
                probes.Add(key, FatNumbers.FirstProbeAbove(block.ExtentLength, tried), Math.Min(key.Length, _longestHandle));
            }

            keyCount += block.KeyCount;
        }

        probes.Flush();
        _context.Advance(keyCount);
    }

    private void WriteSlots(LayoutWriter writer, PilotTable pilots, ProbeChecker checker)
    {
        // Free slots lead to wide slot 0, whose hash of 0 the checks have ruled out.
        using var wideSlots = new NativeList<WideSlot>(1);
        using var slots = new NativeList<HandleSlot>();
        slots.Reserve(pilots.SlotCount + 1);
        while (slots.Count < pilots.SlotCount)
        {
            slots.Add(HandleSlot.Wide(hash: 0, headroom: 0, number: 0));
        }

        // Nodes come after all that lie under them. These are the ones whose parents are still to come.
        using var orphans = new NativeList<(long FirstRank, int LongestHandle)>();
        for (long i = 0; i < _trie.Nodes.Count; i++)
        {
            (HeavyNode node, int handleLength) = (_trie.Nodes[i].Node, _trie.Nodes[i].HandleLength);
            int longestHandle = handleLength;
            while (orphans.Count > 0 && orphans[orphans.Count - 1].FirstRank >= node.Ranks.Start)
            {
                longestHandle = Math.Max(longestHandle, orphans.Pop().LongestHandle);
            }

            orphans.Add((node.Ranks.Start, longestHandle));
            long number = pilots.SlotOf(_handleHashes[i]);
            slots[number] = SlotFor(node, _handleHashes[i], node.ExtentLength - handleLength, longestHandle - handleLength, checker.IsContested(number));
        }

        slots.Add(SlotFor(_trie.Root, hash: 0, skip: 0, headroom: 0, isContested: false));
        writer.WriteArray(slots.Region);
        writer.WriteArray(wideSlots.Region);

        HandleSlot SlotFor(HeavyNode node, ulong hash, int skip, int headroom, bool isContested)
        {
            if (!isContested && HandleSlot.Fits(skip, node))
            {
                return HandleSlot.Narrow(hash, skip, headroom, node);
            }

            wideSlots.Add(new WideSlot(hash, skip, node.Ranks, node.Record));
            return HandleSlot.Wide(hash, headroom, wideSlots.Count - 1);
        }
    }

    /// <summary>One thread's hashes on their way to the checker.</summary>
    private ref struct Probes(PrefixHasher hasher, ProbeChecker checker, Span<ulong> batch)
    {
        private readonly Span<ulong> _batch = batch;
        private PrefixHashes _hashes;
        private int _count;

        /// <summary>Adds the prefixes that a search probes from the shortest on.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(ReadOnlySpan<byte> key, int shortest, int longest)
        {
            if (shortest > longest)
            {
                return;
            }

            _hashes.Prepare(hasher, key, FatNumbers.Fattest(shortest - 1, longest));
            for (int length = shortest; length <= longest; length = FatNumbers.NextFatter(length))
            {
                _batch[_count++] = _hashes.Of(hasher, key, length);
                if (_count == _batch.Length)
                {
                    Flush();
                }
            }
        }

        public void Flush()
        {
            checker.Check(_batch[.._count]);
            _count = 0;
        }
    }
}
