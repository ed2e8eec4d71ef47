using HighPerfPrefix.Bits;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Engines.Heavy;

// The walk for a group of queries. It goes a level at a time, so that their loads overlap and no branch depends on them.
internal readonly partial struct HeavyTrie
{
    /// <summary>Finds the slot where each walk ends, for <see cref="NodeOf(ReadOnlySpan{byte}, long)"/>.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Walk(in KeyGroup prefixes, ref PerQuery<uint> slots)
    {
        Unsafe.SkipInit(out PerQuery<Walker> walkers);
        nint count = prefixes.Count;
        for (nint i = 0; i < count; i++)
        {
            walkers.At(i) = new Walker { Query = (uint)i };
        }

        for (int level = 0; count > 0 && level <= WalkedLevels; level++)
        {
            count = Step(prefixes, ref walkers, count, ref slots);
        }
    }

    /// <summary>What <see cref="FindDeepest"/> gives for a prefix whose walk ended in the slot.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public HeavyNode NodeOf(ReadOnlySpan<byte> prefix, long slot) => NodeOf(prefix, slot, _edges.ItemUnchecked<Edge>(slot).ExtentLength);

    /// <summary>Moves the walkers that can go on one level down and to the front, and returns how many they are.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private nint Step(in KeyGroup prefixes, ref PerQuery<Walker> walkers, nint count, ref PerQuery<uint> slots)
    {
        // Locals stay in registers, where fields would be loaded again after every store.
        (Region edges, long edgeCount) = (_edges, _edgeCount);
        KeyGroup group = prefixes;
        nint moved = 0;
        for (nint i = 0; i < count; i++)
        {
            (nuint query, nuint slot) = (walkers.At(i).Query, walkers.At(i).Slot);
            slots.At((nint)query) = (uint)slot;
            ref readonly Edge edge = ref edges.ItemUnchecked<Edge>((long)slot);
            long label = group.ByteAt((nint)query, edge.ExtentLength, out long isInside);
            long next = edge.Children + label;
            if (next < edgeCount)
            {
                walkers.At(moved).Query = (uint)query;
                walkers.At(moved).Slot = (uint)next;
                moved += (nint)(isInside & Branchless.Bit(edges.ItemUnchecked<Edge>(next).Label == (byte)label));
            }
        }

        return moved;
    }

    private struct Walker
    {
        public uint Query;
        public uint Slot;
    }
}
