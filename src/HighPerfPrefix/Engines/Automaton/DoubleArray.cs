using HighPerfPrefix.Format;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Engines.Automaton;

/// <summary>The numbers that both widths of a <see cref="DoubleArray{TWord}"/> share.</summary>
internal static class DoubleArray
{
    /// <summary>The arcs of one state lie within so many slots.</summary>
    public const int BlockSlots = 256;

    /// <summary>The slot of an arc that reads no byte, and leads to the first state.</summary>
    public const ulong Root = 0;

    /// <summary>Every 32nd key has a hint: a word with its first seven bytes from the lowest up, and then a byte of 1 to mark their end.</summary>
    public const int HintShift = 5;

    public const int HintBytes = 7;

    public static long HintCountFor(long keyCount) => (keyCount + (1 << HintShift) - 1) >> HintShift;
}

/// <summary>
/// An automaton whose every state has a <em>base</em>, and keeps the arc for a byte in the slot <c>base XOR byte</c>. No two states
/// share a base, so an arc is the state's own if it has that byte. Beside each arc lies its <em>tally</em>, which a count reads only
/// for its last: the keys through it, those through its earlier siblings, and the bytes that link a state's arcs in a list.
/// </summary>
/// <remarks>
/// An arc is one word and a tally two. The slots fill whole blocks, so a base that is no label keeps every read in bounds.
/// Each member that takes a slot relies on that.
/// </remarks>
/// <typeparam name="TWord">A word: 32 bits where they suffice, else 64.</typeparam>
internal readonly struct DoubleArray<TWord>
    where TWord : unmanaged
{
    private readonly Region _arcs;
    private readonly Region _tallies;
    private readonly Region _labels;
    private readonly Region _hints;
    private readonly ulong _slotCount;

    public DoubleArray(LayoutReader layout, long keyCount)
    {
        (_arcs, _tallies, _labels, _hints) = (layout.ReadArray(), layout.ReadArray(), layout.ReadArray(), layout.ReadArray());
        _slotCount = (ulong)(_arcs.Length / WordBytes);
        IndexFormatException.ThrowIf(_slotCount == 0 || _slotCount % DoubleArray.BlockSlots != 0 || _tallies.Length != 2 * _arcs.Length);
        IndexFormatException.ThrowIf(_hints.WordCount != DoubleArray.HintCountFor(keyCount) || IsLabel(ArcAt(DoubleArray.Root).Target));
        LongestPath = (int)Math.Min((long)_slotCount + _labels.Length, KeyLimit.MaxBytes);
    }

    /// <summary>A path of more bytes goes round a cycle, which only a forged file has.</summary>
    public int LongestPath { get; }

    private static int WordBytes => Unsafe.SizeOf<TWord>();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsLabel(ulong target) => target >= _slotCount;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Arc ArcAt(ulong slot) => new(WordOf(_arcs, slot));

    /// <summary>Starts to load the arcs of the 32 bytes around a slot's, which cover the letters of an alphabet. Any number is safe.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void PrefetchArcsAround(ulong slot) => _arcs.PrefetchPair((long)(slot & ~31UL) * WordBytes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long KeysThrough(ulong slot) => (long)(WordOf(_tallies, 2 * slot) >> 8);

    /// <summary>The keys through the arcs of the same state that have smaller bytes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long KeysBefore(ulong slot) => (long)(WordOf(_tallies, (2 * slot) + 1) >> 8);

    /// <summary>The smallest byte of the state that an arc leads to, past any labels.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int FirstByteAfter(ulong slot) => (byte)WordOf(_tallies, 2 * slot);

    /// <summary>A state's next byte, or one above 255 after its last. A tally holds the gap, so the bytes ascend whatever the file holds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int NextByte(ulong state, int value) => value + 1 + (byte)WordOf(_tallies, (2 * (state ^ (uint)value)) + 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Label LabelAt(ulong target)
    {
        long offset = (long)(target - _slotCount);
        var last = new Arc(WordBytes == sizeof(uint) ? _labels.Read<uint>(offset) : _labels.Read<ulong>(offset));
        return new Label(_labels.Bytes(offset + WordBytes, last.Byte + 1), last);
    }

    /// <summary>The hint of the last key at or before a rank that has one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong HintBefore(long rank) => _hints.Word(rank >> DoubleArray.HintShift);

    /// <summary>The byte of a state whose arc the key with so many keys before it takes. The scan starts at a byte that is not past it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int ByteOfRank(ulong state, int from, long rank)
    {
        for (int value = from; ; value = NextByte(state, value))
        {
            IndexFormatException.ThrowIf(value > byte.MaxValue);
            ulong slot = state ^ (uint)value;
            if (rank < KeysBefore(slot) + KeysThrough(slot))
            {
                return value;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong WordOf(in Region words, ulong index) =>
        WordBytes == sizeof(uint) ? words.ItemUnchecked<uint>((long)index) : words.ItemUnchecked<ulong>((long)index);
}
