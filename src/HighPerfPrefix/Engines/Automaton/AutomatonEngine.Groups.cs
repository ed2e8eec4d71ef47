using System.Runtime.InteropServices;
using HighPerfPrefix.Bits;
using HighPerfPrefix.Memory;
using HighPerfPrefix.Stores;

namespace HighPerfPrefix.Engines.Automaton;

// Many counts at once.
internal sealed partial class AutomatonEngine<TWord>
{
    /// <summary>A longer prefix is counted alone.</summary>
    private const int MaxRounds = 31;

    /// <summary>
    /// One count ends in a branch that cannot be predicted, and each of its loads waits for the one before. Here the prefixes are
    /// sorted by length, and in each round all that are long enough take one step. So no branch depends on a prefix, and the loads overlap.
    /// </summary>
    public override bool TryCount(in KeyBatch prefixes, int first, Span<long> counts, KeyStore keys)
    {
        var group = new KeyGroup(prefixes, first, stackalloc int[counts.Length + 1]);
        Unsafe.SkipInit(out PerQuery<Lane> lanes);
        Span<byte> atLeast = stackalloc byte[MaxRounds + 2];
        SortLongestFirst(group, ref lanes, atLeast);
        for (int depth = 0; atLeast[depth + 1] > 0; depth++)
        {
            Step(ref Unsafe.Add(ref MemoryMarshal.GetReference(group.Slice(0, 0)), depth), ref lanes.At(0), atLeast[depth + 1]);
        }

        for (int i = 0; i < counts.Length; i++)
        {
            ref Lane lane = ref lanes.At(i);
            counts[lane.Query] = lane.IsAlone ? Count(group[lane.Query], keys) : KeysThrough(lane.Slot) & Branchless.Mask(lane.Mismatches == 0);
        }

        return true;
    }

    /// <summary>A counting sort, which leaves for each length the number of lanes that have at least so many steps.</summary>
    private void SortLongestFirst(in KeyGroup group, ref PerQuery<Lane> lanes, Span<byte> atLeast)
    {
        atLeast.Clear();
        for (int query = 0; query < group.Count; query++)
        {
            atLeast[StepsFor(group[query].Length)]++;
        }

        for (int steps = MaxRounds, longer = 0; steps >= 0; steps--)
        {
            (atLeast[steps], longer) = ((byte)longer, longer + atLeast[steps]);
        }

        ulong first = array.ArcAt(DoubleArray.Root).Target;
        for (int query = 0; query < group.Count; query++)
        {
            (int start, int end) = group.BoundsOf(query);
            lanes.At(atLeast[StepsFor(end - start)]++) =
                new Lane { State = first, Start = (uint)start, Query = (byte)query, IsAlone = end - start > MaxRounds };
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static int StepsFor(int length) => Branchless.Select(length <= MaxRounds, length, 0);
    }

    /// <summary>Takes one byte of each lane, whose prefix must be that long. After a mismatch a lane strays on, but stays among the slots.</summary>
    private void Step(ref byte bytes, ref Lane lane, int count)
    {
        // A local copy stays in registers, where fields would be loaded again after each store.
        DoubleArray<TWord> arcs = array;
        for (; count > 0; count--, lane = ref Unsafe.Add(ref lane, 1))
        {
            byte value = Unsafe.Add(ref bytes, lane.Start);
            ulong slot = lane.State ^ value;
            if (arcs.IsLabel(slot))
            {
                lane.IsAlone = true;
                continue;
            }

            Arc arc = arcs.ArcAt(slot);
            (lane.Slot, lane.State) = (slot, arc.Target);
            lane.Mismatches |= (byte)(arc.Byte ^ value);
        }
    }

    private struct Lane
    {
        public ulong State;
        public ulong Slot;
        public uint Start;
        public byte Query;
        public byte Mismatches;

        /// <summary>Whether the prefix is too long or meets a label, and must be counted by itself.</summary>
        public bool IsAlone;
    }
}
