using HighPerfPrefix.Format;
using HighPerfPrefix.Stores;

namespace HighPerfPrefix.Engines.Automaton;

internal static class AutomatonEngine
{
    public static (Engine Engine, KeyStore? Keys) Read(IndexFile file)
    {
        var layout = new LayoutReader(file[SectionType.Automaton]);
        ulong wordBytes = layout.ReadWord();
        IndexFormatException.ThrowIf(wordBytes is not (sizeof(uint) or sizeof(ulong)));
        return wordBytes == sizeof(uint) ? Read<uint>(layout, file.Header.KeyCount) : Read<ulong>(layout, file.Header.KeyCount);
    }

    private static (Engine, KeyStore) Read<TWord>(LayoutReader layout, long keyCount)
        where TWord : unmanaged
    {
        var array = new DoubleArray<TWord>(layout, keyCount);
        return (new AutomatonEngine<TWord>(array, keyCount), new AutomatonKeyStore<TWord>(array, keyCount));
    }
}

/// <summary>
/// The fastest engine for words: the smallest automaton that accepts the keys, with the number of keys through each arc. A count
/// is one load and one comparison for each byte of the prefix, and is exact with no key read.
/// </summary>
/// <remarks>
/// Words share their endings as well as their starts, so a language needs about half a million arcs however many words it lists,
/// and they stay in the processor's cache. Long keys that share little need an arc or a label for every few bytes, and each step
/// then waits for memory.
/// </remarks>
internal sealed partial class AutomatonEngine<TWord>(DoubleArray<TWord> array, long keyCount) : Engine(keyCount)
    where TWord : unmanaged
{
    public override long Count(ReadOnlySpan<byte> prefix, KeyStore keys)
    {
        Reach reach = Follow(prefix, countsRanks: false);
        return Covers(reach, prefix) ? KeysThrough(reach.Slot) : 0;
    }

    public override RankRange Locate(ReadOnlySpan<byte> prefix, KeyStore keys) => LocateWeak(prefix);

    public override RankRange LocateWeak(ReadOnlySpan<byte> prefix)
    {
        Reach reach = Follow(prefix, countsRanks: true);
        return Covers(reach, prefix) ? RanksOf(reach) : default;
    }

    public override RankRange LocateWeak(ReadOnlySpan<byte> prefix, out bool isProven)
    {
        isProven = true;
        Reach reach = Follow(prefix, countsRanks: true);
        return Covers(reach, prefix) ? RanksOf(reach) : Checked(RankOfMiss(reach, prefix[reach.Depth..]), count: 0);
    }

    public override long? Find(ReadOnlySpan<byte> key, KeyStore keys)
    {
        Reach reach = Follow(key, countsRanks: true);
        return reach.Depth == key.Length && reach.Arc.EndsKey ? Checked(reach.Rank, count: 1).Start : null;
    }

    public override Placement Place(ReadOnlySpan<byte> text, RankRange weak, KeyStore keys) => Place(text, keys);

    public override Placement Place(ReadOnlySpan<byte> text, KeyStore keys)
    {
        Reach reach = Follow(text, countsRanks: true);
        return reach.Depth == text.Length
            ? new Placement(Checked(reach.Rank, reach.Arc.EndedKeys).Start, reach.Arc.EndsKey)
            : new Placement(Checked(RankOfMiss(reach, text[reach.Depth..]), count: 0).Start, IsKey: false);
    }

    public override bool Walk<TAutomaton, TState>(ReadOnlySpan<byte> prefix, in TAutomaton automaton, KeyStore keys, ref WalkSlice<TState> slice)
    {
        Reach reach = Follow(prefix, countsRanks: true);
        RankRange ranks = Covers(reach, prefix) ? RanksOf(reach) : default;
        Unsafe.SkipInit(out Few<OpenState<TState>> path);
        using var walk = new ArcWalk<TWord, TAutomaton, TState>(array, automaton, ranks, path);
        return walk.Run(reach.Slot, reach.Arc, prefix.Length - reach.Depth, ref slice);
    }

    /// <summary>Takes arcs and whole labels for as long as they spell the text.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Reach Follow(ReadOnlySpan<byte> text, bool countsRanks)
    {
        (ulong slot, Arc arc, long rank, int depth) = (DoubleArray.Root, array.ArcAt(DoubleArray.Root), 0, 0);
        while ((uint)depth < (uint)text.Length)
        {
            byte value = text[depth];
            ulong next = arc.Target ^ value;
            if (!array.IsLabel(next))
            {
                Arc taken = array.ArcAt(next);
                if (taken.Byte != value)
                {
                    break;
                }

                rank += countsRanks ? arc.EndedKeys + array.KeysBefore(next) : 0;
                (slot, arc, depth) = (next, taken, depth + 1);
            }
            else if (PastLabel(arc, text[depth..]) is (Arc last, int length and > 0))
            {
                (arc, depth) = (last, depth + length);
            }
            else
            {
                break;
            }
        }

        return new Reach(slot, arc, rank, depth);
    }

    /// <summary>The last arc and the length of the label that an arc leads to, if the text starts with it.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private (Arc Last, int Length) PastLabel(Arc arc, ReadOnlySpan<byte> text)
    {
        Label label = array.LabelAt(arc.Target);
        return (label.Last, text.StartsWith(label.Text) ? label.Text.Length : 0);
    }

    /// <summary>Whether some key starts with the text.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Covers(Reach reach, ReadOnlySpan<byte> text) =>
        reach.Depth == text.Length || (array.IsLabel(reach.Arc.Target) && EndsInLabel(reach.Arc, text[reach.Depth..]));

    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool EndsInLabel(Arc arc, ReadOnlySpan<byte> rest) => array.LabelAt(arc.Target).Text.StartsWith(rest);

    /// <summary>The number of keys before a text that leaves the automaton, or ends inside a label.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private long RankOfMiss(Reach reach, ReadOnlySpan<byte> rest)
    {
        (ulong state, long end) = (reach.Arc.Target, reach.Rank + array.KeysThrough(reach.Slot));
        if (array.IsLabel(state))
        {
            return array.LabelAt(state).Text.SequenceCompareTo(rest) < 0 ? end : reach.Rank;
        }

        int value = state == Arc.Leaf ? int.MaxValue : array.FirstByteAfter(reach.Slot);
        while (value < rest[0])
        {
            value = array.NextByte(state, value);
        }

        return value > byte.MaxValue ? end : reach.Rank + reach.Arc.EndedKeys + array.KeysBefore(state ^ (uint)value);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long KeysThrough(ulong slot)
    {
        long count = array.KeysThrough(slot);
        IndexFormatException.ThrowIf(count > KeyCount);
        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private RankRange RanksOf(Reach reach) => Checked(reach.Rank, array.KeysThrough(reach.Slot));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private RankRange Checked(long start, long count)
    {
        IndexFormatException.ThrowIf((ulong)start > (ulong)KeyCount);
        IndexFormatException.ThrowIf(count > KeyCount - start);
        return new RankRange(start, start + count);
    }

    /// <summary>How far a text leads.</summary>
    /// <param name="Slot">The last arc that has a slot. No key ends or branches off inside a label, so its tally still holds.</param>
    /// <param name="Arc">The last arc, which may be a label's.</param>
    /// <param name="Rank">That of the first key through it.</param>
    /// <param name="Depth">The bytes that were read.</param>
    private readonly record struct Reach(ulong Slot, Arc Arc, long Rank, int Depth);
}
