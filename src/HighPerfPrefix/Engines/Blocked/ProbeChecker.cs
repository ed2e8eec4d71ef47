using HighPerfPrefix.Functions;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Engines.Blocked;

/// <summary>
/// Finds the slots of a <see cref="HandleTable"/> whose fingerprints are shared by strings that are no handles. A byte of
/// each slot's hash is kept apart, so that nearly every probe ends in a table small enough for the cache.
/// Threads only ever set flags, so the outcome does not depend on their order.
/// </summary>
internal sealed class ProbeChecker : IDisposable
{
    /// <summary>The most hashes in one call of <see cref="Check"/>.</summary>
    public const int BatchSize = 256;

    private readonly PilotTable _pilots;
    private readonly ulong _fingerprintMask;

    // For each slot: its handle's hash (0 if it is free), the lowest byte of that, and whether it must be wide.
    private readonly NativeList<ulong> _hashes;
    private readonly NativeList<byte> _tags;
    private readonly NativeList<bool> _contested;

    public ProbeChecker(PilotTable pilots, NativeList<ulong> handleHashes, int fingerprintBits)
    {
        _pilots = pilots;
        _fingerprintMask = (1UL << fingerprintBits) - 1;
        _hashes = new NativeList<ulong>(pilots.SlotCount);
        _tags = new NativeList<byte>(pilots.SlotCount);
        _contested = new NativeList<bool>(pilots.SlotCount);
        for (long node = 0; node < handleHashes.Count; node++)
        {
            long slot = pilots.SlotOf(handleHashes[node]);
            (_hashes[slot], _tags[slot]) = (handleHashes[node], (byte)handleHashes[node]);
        }
    }

    /// <summary>Whether a probe had a handle's whole hash, which only another seed can cure.</summary>
    public bool Collided { get; private set; }

    public bool IsContested(long slot) => _contested[slot];

    /// <summary>Takes the hashes in two short loops, so that the cache misses of each overlap.</summary>
    public void Check(ReadOnlySpan<ulong> probes)
    {
        Span<long> slots = stackalloc long[BatchSize];
        (PilotTable pilots, Region tags, ulong mask) = (_pilots, _tags.Region, _fingerprintMask);
        for (int i = 0; i < probes.Length; i++)
        {
            tags.Prefetch(slots[i] = pilots.SlotOf(probes[i]));
        }

        for (int i = 0; i < probes.Length; i++)
        {
            (ulong hash, long slot) = (probes[i], slots[i]);
            if ((byte)((hash ^ _tags[slot]) & mask) == 0 && ((hash ^ _hashes[slot]) & mask) == 0)
            {
                _contested[slot] = true;
                if (hash == _hashes[slot])
                {
                    Collided = true;
                }
            }
        }
    }

    public void Dispose()
    {
        _hashes.Dispose();
        _tags.Dispose();
        _contested.Dispose();
    }
}
