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

    // The hash of each node's handle; and for each slot, its handle's hash (0 if it is free) and whether it must be wide.
    private readonly NativeList<ulong> _handleHashes;
    private readonly NativeList<ulong> _slotHashes = new();
    private readonly NativeList<bool> _contested = new();
    private PilotTable _pilots;
    private int _longestHandle;
    private bool _collided;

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

    public void Dispose()
    {
        _handleHashes.Dispose();
        _slotHashes.Dispose();
        _contested.Dispose();
    }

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

        _pilots = new PilotTable(new LayoutReader(writer.Region, pilotsStart));
        _slotHashes.Resize(_pilots.SlotCount);
        _contested.Resize(_pilots.SlotCount);
        for (long node = 0; node < _handleHashes.Count; node++)
        {
            _slotHashes[_pilots.SlotOf(_handleHashes[node])] = _handleHashes[node];
        }

        _context.ForRanges(_trie.Nodes.Count, ItemsPerTask, CheckSkipIntervals);
        _context.ForRanges(_trie.Blocks.Count, ItemsPerTask, CheckBlocks);
        if (!_collided)
        {
            WriteSlots(writer);
        }

        return !_collided;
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
    private void CheckSkipIntervals(long firstNode, long endNode)
    {
        for (long i = firstNode; i < endNode; i++)
        {
            BuiltNode node = _trie.Nodes[i];
            CheckProbes(_keys[node.Node.Ranks.Start], node.ParentExtentLength + 1, node.HandleLength - 1);
        }
    }

    private void CheckBlocks(long firstBlock, long endBlock)
    {
        long keyCount = 0;
        for (long i = firstBlock; i < endBlock; i++)
        {
            BuiltBlock block = _trie.Blocks[i];
            ReadOnlySpan<byte> previous = default;
            for (long rank = block.FirstRank; rank < block.FirstRank + block.KeyCount; rank++)
            {
                // The previous key has tried the probes that the two share.
                ReadOnlySpan<byte> key = _keys[rank];
                int shared = key.CommonPrefixLength(previous);
                int shortest = block.ExtentLength + 1;
                while (shortest <= shared)
                {
                    shortest = FatNumbers.NextFatter(shortest);
                }

                CheckProbes(key, shortest, Math.Min(key.Length, _longestHandle));
                previous = key;
            }

            keyCount += block.KeyCount;
        }

        _context.Advance(keyCount);
    }

    // Threads only ever set flags, so the outcome does not depend on their order.
    private void CheckProbes(ReadOnlySpan<byte> key, int shortest, int longest)
    {
        if (shortest > longest)
        {
            return;
        }

        Unsafe.SkipInit(out PrefixHashes hashes);
        hashes.Prepare(_hasher, key, longest);
        for (int length = shortest; length <= longest; length = FatNumbers.NextFatter(length))
        {
            ulong hash = hashes.Of(_hasher, key, length);
            long slot = _pilots.SlotOf(hash);
            if (((hash ^ _slotHashes[slot]) & ((1UL << _fingerprintBits) - 1)) == 0)
            {
                _contested[slot] = true;
                if (hash == _slotHashes[slot])
                {
                    _collided = true;
                }
            }
        }
    }

    private void WriteSlots(LayoutWriter writer)
    {
        // Free slots lead to wide slot 0, whose hash of 0 the checks have ruled out.
        using var wideSlots = new NativeList<WideSlot>(1);
        using var slots = new NativeList<HandleSlot>();
        while (slots.Count < _pilots.SlotCount)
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
            long number = _pilots.SlotOf(_handleHashes[i]);
            slots[number] = SlotFor(node, _handleHashes[i], node.ExtentLength - handleLength, longestHandle - handleLength, _contested[number]);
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
}
