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
    private const int MaxSeeds = 100;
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

    private HandleTableBuilder(HeavyTrieBuilder trie, int fingerprintBits, ulong seed, BuildContext context)
    {
        (_trie, _keys, _fingerprintBits, _context) = (trie, trie.Keys, fingerprintBits, context);
        _hasher = new PrefixHasher(seed);
        _handleHashes = new NativeList<ulong>(trie.Nodes.Count);
    }

    /// <summary>Writes the table to an empty writer.</summary>
    public static void Write(LayoutWriter writer, HeavyTrieBuilder trie, int fingerprintBits, BuildContext context)
    {
        for (ulong seed = 0; seed < MaxSeeds; seed++)
        {
            using var attempt = new HandleTableBuilder(trie, fingerprintBits, seed, context);
            if (attempt.TryWrite(writer))
            {
                return;
            }

            writer.Clear();
        }

        throw new InvalidOperationException($"The keys' prefixes have colliding hashes under {MaxSeeds} seeds; split the keys over several indexes.");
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
        writer.WriteCount(_trie.Root.Directory);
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
            ReadOnlySpan<byte> key = _keys[node.FirstRank];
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
            CheckProbes(_keys[node.FirstRank], node.ParentExtentLength + 1, node.HandleLength - 1);
        }
    }

    private void CheckBlocks(long firstBlock, long endBlock)
    {
        long keyCount = 0;
        for (long i = firstBlock; i < endBlock; i++)
        {
            BuiltBlock block = _trie.Blocks[i];
            for (long rank = block.FirstRank; rank < block.FirstRank + block.KeyCount; rank++)
            {
                // The previous key has tried the probes that the two share.
                int sharedWithPrevious = rank == block.FirstRank ? 0 : _trie.SharedWithPrevious(block, rank);
                int shortest = block.ExtentLength + 1;
                while (shortest <= block.ExtentLength + sharedWithPrevious)
                {
                    shortest = FatNumbers.NextFatter(shortest);
                }

                ReadOnlySpan<byte> key = _keys[rank];
                CheckProbes(key, shortest, Math.Min(key.Length, _longestHandle));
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
        using var slots = new NativeList<ulong>();
        while (slots.Count < _pilots.SlotCount)
        {
            slots.Add(HandleSlot.Create(hash: 0, HandleSlot.WideSkip, target: 0).Bits);
        }

        for (long i = 0; i < _trie.Nodes.Count; i++)
        {
            HeavyNode node = _trie.Nodes[i].Node;
            ulong hash = _handleHashes[i];
            long slot = _pilots.SlotOf(hash);
            int skip = node.ExtentLength - _trie.Nodes[i].HandleLength;
            if (HandleSlot.Fits(skip, node.Directory) && !_contested[slot])
            {
                slots[slot] = HandleSlot.Create(hash, skip, node.Directory).Bits;
            }
            else
            {
                slots[slot] = HandleSlot.Create(hash, HandleSlot.WideSkip, wideSlots.Count).Bits;
                wideSlots.Add(new WideSlot(hash, node.Directory, skip));
            }
        }

        writer.WriteArray(slots.Region);
        writer.WriteArray(wideSlots.Region);
    }
}
