using System.Numerics;
using System.Runtime.InteropServices;
using HighPerfPrefix.Format;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Engines.Automaton.Building;

/// <summary>Lays the states of a pool out as a <see cref="DoubleArray{TWord}"/>. A state's note holds first its number of paths, and then its target.</summary>
internal sealed class DoubleArrayWriter(StatePool pool, Arc root, CancellationToken cancellationToken) : IDisposable
{
    /// <summary>States with about so few keys or fewer stay in the order of the trie, so that a rare key's last steps share cache lines.</summary>
    private const ulong ColdTraffic = 64;

    private readonly NativeList<long> _order = new(pool.States.Count);
    private long _slotCount;
    private long _labelCount;
    private long _labelText;

    public void Write(EngineSections sections, Region hints, bool forcesWideWords)
    {
        OrderByTraffic();
        PlaceStates();
        bool fitsNarrowWords = _slotCount + _labelText + (_labelCount * sizeof(uint)) <= 1L << (32 - Arc.TargetShift) && KeysThrough(root) < 1 << 24;
        if (fitsNarrowWords && !forcesWideWords)
        {
            Write<uint>(sections, hints);
        }
        else
        {
            Write<ulong>(sections, hints);
        }
    }

    public void Dispose() => _order.Dispose();

    /// <summary>The states that the most keys pass through come first, so that they share cache lines. It is a counting sort by the logarithm.</summary>
    private void OrderByTraffic()
    {
        Span<long> starts = stackalloc long[65];
        starts.Clear();
        pool.NoteOf((long)root.Target) = 1;
        for (long i = pool.States.Count - 1; i >= 0; i--)
        {
            Checkpoint.PassAt(i, cancellationToken);
            long state = pool.States[i];
            starts[ColdnessOf(state) + 1]++;
            foreach (Arc arc in pool.ArcsOf(state))
            {
                pool.NoteOf((long)arc.Target) += pool.NoteOf(state);
            }
        }

        for (int coldness = 1; coldness < starts.Length; coldness++)
        {
            starts[coldness] += starts[coldness - 1];
        }

        for (long i = pool.States.Count - 1; i >= 0; i--)
        {
            _order[starts[ColdnessOf(pool.States[i])]++] = pool.States[i];
        }
    }

    private int ColdnessOf(long state) => BitOperations.LeadingZeroCount((pool.NoteOf(state) * (ulong)pool.KeyCountOf(state)) | ColdTraffic);

    private void PlaceStates()
    {
        using var bases = new BaseFinder();
        pool.NoteOf(StatePool.Leaf) = Arc.Leaf;
        for (long i = 0; i < _order.Count; i++)
        {
            Checkpoint.PassAt(i, cancellationToken);
            if (pool.IsLabel(_order[i]))
            {
                (_labelCount, _labelText) = (_labelCount + 1, _labelText + pool.TextOf(_order[i]).Length);
            }
            else
            {
                pool.NoteOf(_order[i]) = bases.Place(pool.ArcsOf(_order[i]));
            }
        }

        _slotCount = bases.SlotCount;
    }

    private void Write<TWord>(EngineSections sections, Region hints)
        where TWord : unmanaged, IBinaryInteger<TWord>
    {
        NativeList<TWord> arcs = sections.Keep(new NativeList<TWord>(_slotCount)), tallies = sections.Keep(new NativeList<TWord>(2 * _slotCount));
        NativeList<byte> labels = sections.Keep(new NativeList<byte>(PlaceLabels(Unsafe.SizeOf<TWord>())));
        for (long slot = 0; slot < _slotCount; slot++)
        {
            arcs[slot] = TWord.CreateTruncating((byte)slot);
        }

        Put(DoubleArray.Root, root, keysBefore: 0, gap: 0);
        for (long i = 0; i < pool.States.Count; i++)
        {
            Checkpoint.PassAt(i, cancellationToken);
            long state = pool.States[i], keysBefore = 0;
            ReadOnlySpan<Arc> own = pool.ArcsOf(state);
            if (pool.IsLabel(state))
            {
                Span<byte> record = labels.AsSpan((long)pool.NoteOf(state) - _slotCount, Unsafe.SizeOf<TWord>() + pool.TextOf(state).Length);
                MemoryMarshal.Write(record, Placed(own[0]));
                pool.TextOf(state).CopyTo(record[Unsafe.SizeOf<TWord>()..]);
                continue;
            }

            for (int j = 0; j < own.Length; keysBefore += KeysThrough(own[j++]))
            {
                Put(pool.NoteOf(state) ^ own[j].Byte, own[j], keysBefore, gap: (j + 1 < own.Length ? own[j + 1].Byte : 256) - own[j].Byte - 1);
            }
        }

        sections.AddArrays(SectionType.Automaton, [Unsafe.SizeOf<TWord>()], arcs.Region, tallies.Region, labels.Region, hints);

        TWord Placed(Arc arc) => TWord.CreateTruncating(Arc.Of(arc.Byte, arc.EndsKey, pool.NoteOf((long)arc.Target)).Bits);

        void Put(ulong slot, Arc arc, long keysBefore, int gap)
        {
            arcs[(long)slot] = Placed(arc);
            tallies[2 * (long)slot] = TWord.CreateTruncating((KeysThrough(arc) << 8) | FirstByteAfter(arc));
            tallies[(2 * (long)slot) + 1] = TWord.CreateTruncating((keysBefore << 8) | (uint)gap);
        }
    }

    /// <summary>Returns the bytes that the labels take.</summary>
    private long PlaceLabels(int wordBytes)
    {
        long offset = 0;
        for (long i = 0; i < _order.Count; i++)
        {
            if (pool.IsLabel(_order[i]))
            {
                pool.NoteOf(_order[i]) = (ulong)(_slotCount + offset);
                offset += wordBytes + pool.TextOf(_order[i]).Length;
            }
        }

        return offset;
    }

    private long KeysThrough(Arc arc) => arc.EndedKeys + pool.KeyCountOf((long)arc.Target);

    private byte FirstByteAfter(Arc arc)
    {
        long state = (long)arc.Target;
        while (pool.IsLabel(state))
        {
            state = (long)pool.ArcsOf(state)[0].Target;
        }

        return state == StatePool.Leaf ? default : pool.ArcsOf(state)[0].Byte;
    }
}
