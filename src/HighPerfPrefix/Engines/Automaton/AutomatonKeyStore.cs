using HighPerfPrefix.Memory;
using HighPerfPrefix.Stores;

namespace HighPerfPrefix.Engines.Automaton;

/// <summary>The keys of an <see cref="AutomatonEngine{TWord}"/> by rank. A key is spelled by the arcs whose tallies enclose its rank.</summary>
internal sealed class AutomatonKeyStore<TWord>(DoubleArray<TWord> array, long keyCount) : KeyStore
    where TWord : unmanaged
{
    private const int StackBytes = 256;

    public override bool ListsThroughReader => true;

    public override ReadOnlySpan<byte> Read(long rank, Span<byte> scratch)
    {
        Span<byte> room = scratch.Length >= StackBytes ? scratch : stackalloc byte[StackBytes];
        int length = Spell(rank, room);
        Span<byte> key = length <= scratch.Length ? scratch[..length] : new byte[length];
        if (length > room.Length)
        {
            Spell(rank, key);
        }
        else if (scratch.Length < StackBytes)
        {
            room[..length].CopyTo(key);
        }

        return key;
    }

    public override bool StartsWith(long rank, ReadOnlySpan<byte> prefix) => Compare(rank, prefix).KeyStartsWithText;

    public override Mismatch Compare(long rank, ReadOnlySpan<byte> text)
    {
        // No more of the key can matter than one byte past the text.
        var scratch = new Scratch<byte>(stackalloc byte[StackBytes]);
        Span<byte> room = scratch.Reserve(Math.Min(text.Length, array.LongestPath) + 1);
        var mismatch = Mismatch.Of(room[..Math.Min(Spell(rank, room), room.Length)], text);
        scratch.Dispose();
        return mismatch;
    }

    public override KeyReader OpenReader(RankRange page, bool descending) => new Reader(array, keyCount);

    /// <summary>Writes as much of a key as there is room for, and returns its whole length.</summary>
    /// <remarks>
    /// The first states have dozens of arcs to scan. But a key just before this one has a hint, and for as long as the two agree,
    /// each scan starts at that key's byte.
    /// </remarks>
    private int Spell(long rank, Span<byte> room)
    {
        IndexFormatException.ThrowIf((ulong)rank >= (ulong)keyCount);
        (ulong slot, Arc arc, ulong hint, int length) = (DoubleArray.Root, array.ArcAt(DoubleArray.Root), array.HintBefore(rank), 0);
        while ((rank -= arc.EndedKeys) >= 0)
        {
            ulong state = arc.Target;
            if (array.IsLabel(state))
            {
                (arc, length) = SpellLabel(state, room, length);
                hint = 0;
                continue;
            }

            int from = hint > byte.MaxValue ? (byte)hint : array.FirstByteAfter(slot);
            array.PrefetchArcsAround(state ^ (uint)from);
            int value = array.ByteOfRank(state, from, rank);
            slot = state ^ (uint)value;
            (arc, hint) = (array.ArcAt(slot), value == from ? hint >> 8 : 0);
            rank -= array.KeysBefore(slot);
            if ((uint)length < (uint)room.Length)
            {
                room[length] = (byte)value;
            }

            IndexFormatException.ThrowIf(++length > array.LongestPath);
        }

        return length;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private (Arc Last, int Length) SpellLabel(ulong target, Span<byte> room, int length)
    {
        Label label = array.LabelAt(target);
        Span<byte> free = room[Math.Min(length, room.Length)..];
        label.Text[..Math.Min(label.Text.Length, free.Length)].CopyTo(free);
        IndexFormatException.ThrowIf(length + label.Text.Length > array.LongestPath);
        return (label.Last, length + label.Text.Length);
    }

    /// <summary>Keeps the path to the last key, so the next one costs only the arcs in which it differs. No step leads to a label.</summary>
    private sealed class Reader(DoubleArray<TWord> array, long keyCount) : KeyReader
    {
        private Step[] _path = [new Step(DoubleArray.Root, array.ArcAt(DoubleArray.Root), new RankRange(0, keyCount), Length: 0), .. new Step[31]];
        private byte[] _key = new byte[StackBytes];
        private int _last;

        public override ReadOnlySpan<byte> Read(long rank)
        {
            IndexFormatException.ThrowIf((ulong)rank >= (ulong)keyCount);
            int earlierByte = -1;
            for (; !_path[_last].Ranks.Contains(rank); _last--)
            {
                earlierByte = rank >= _path[_last].Ranks.End ? _key[_path[_last - 1].Length] : -1;
            }

            for (Step step = _path[_last]; ; earlierByte = -1)
            {
                long start = step.Ranks.Start + step.Arc.EndedKeys;
                if (rank < start)
                {
                    return _key.AsSpan(0, step.Length);
                }

                ulong state = step.Arc.Target;
                int value = array.ByteOfRank(state, earlierByte < 0 ? array.FirstByteAfter(step.Slot) : array.NextByte(state, earlierByte), rank - start);
                step = Take(state ^ (uint)value, (byte)value, start, step.Length);
                IndexFormatException.ThrowIf(!step.Ranks.Contains(rank));
                Push(step);
            }
        }

        /// <summary>Spells an arc and the labels after it.</summary>
        private Step Take(ulong slot, byte value, long firstOfState, int length)
        {
            Append([value], ref length);
            Arc arc = array.ArcAt(slot);
            while (array.IsLabel(arc.Target))
            {
                Label label = array.LabelAt(arc.Target);
                Append(label.Text, ref length);
                arc = label.Last;
            }

            long start = firstOfState + array.KeysBefore(slot);
            return new Step(slot, arc, new RankRange(start, start + array.KeysThrough(slot)), length);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private void Append(scoped ReadOnlySpan<byte> bytes, ref int length)
        {
            if (bytes.Length > _key.Length - length)
            {
                IndexFormatException.ThrowIf(length >= array.LongestPath);
                Array.Resize(ref _key, 2 * _key.Length);
            }

            bytes.CopyTo(_key.AsSpan(length));
            length += bytes.Length;
        }

        private void Push(Step step)
        {
            if (_last + 1 == _path.Length)
            {
                Array.Resize(ref _path, 2 * _path.Length);
            }

            _path[++_last] = step;
        }

        /// <summary>An arc's slot, the arc that ends its labels, the keys through it, and the bytes up to there.</summary>
        private readonly record struct Step(ulong Slot, Arc Arc, RankRange Ranks, int Length);
    }
}
