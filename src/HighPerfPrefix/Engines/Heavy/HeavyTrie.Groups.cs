using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Engines.Heavy;

// The walk for a group of queries. It goes a level at a time, so that their loads overlap and no branch depends on them.
internal readonly partial struct HeavyTrie
{
    /// <summary>Finds the slot where each walk ends, for <see cref="NodeOf"/>.</summary>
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
            count = Step(prefixes, ref walkers.At(0), count, ref slots);
        }

        for (nint i = 0; i < prefixes.Count; i++)
        {
            _fields.Prefetch(slots.At(i) * FieldsPerNode * _fieldBytes);
        }
    }

    /// <summary>The node where a walk ended. If it is not complete, it is of no use: ask <see cref="FindDeepest"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public HeavyNode NodeOf(uint slot) => NodeAt(slot, _edges.ItemUnchecked<Edge>(slot).ExtentLength, _edges.ItemUnchecked<Edge>(slot).Traits);

    public bool IsComplete(uint slot) => (_edges.ItemUnchecked<Edge>(slot).Traits & EdgeTraits.Incomplete) == 0;

    /// <summary>Moves the walkers that can go on one level down and to the front, and returns how many they are.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private nint Step(in KeyGroup prefixes, ref Walker walker, nint count, ref PerQuery<uint> slots)
    {
        // Locals stay in registers, where fields would be loaded again after every store.
        (Region edges, long edgeCount) = (_edges, _edgeCount);
        KeyGroup group = prefixes;
        ref Walker front = ref walker;
        nint moved = 0;
        for (; count > 0; count--, walker = ref Unsafe.Add(ref walker, 1))
        {
            (nint query, long slot) = ((nint)walker.Query, walker.Slot);
            slots.At(query) = (uint)slot;
            ref readonly Edge edge = ref edges.ItemUnchecked<Edge>(slot);
            long label = group.ByteAt(query, edge.ExtentLength, out long isInside);
            long next = edge.Children + label;
            if (next < edgeCount)
            {
                Unsafe.Add(ref front, moved).Query = (uint)query;
                Unsafe.Add(ref front, moved).Slot = (uint)next;

                // An edge starts with its label. Only equal labels leave a negative number.
                moved += (nint)((((edges.ReadUnchecked<byte>(next * Edge.SizeInBytes) ^ label) - 1) & isInside) >>> 63);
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
