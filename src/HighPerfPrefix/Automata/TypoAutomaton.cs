using System.Numerics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using HighPerfPrefix.Text;

namespace HighPerfPrefix.Automata;

/// <summary>
/// A row of the table of edit distances between a text and a key's start. Only the seven places around the diagonal
/// can be within three typos, so a row fits a word, however long the text is.
/// </summary>
internal struct TypoRow
{
    /// <summary>Byte e has bit j set if e typos can turn the key so far into the text's first <c>Depth + j - 3</c> characters.</summary>
    public uint Reached;

    /// <summary>The same bits, for where the last character may be the first half of a swap.</summary>
    public uint Swapping;

    /// <summary>The characters of the key so far.</summary>
    public int Depth;
}

/// <summary>Holds the start of a text to fewer typos than the whole may have.</summary>
/// <param name="Length">A typo is in the head if fewer characters than this have been matched after it, or after the first half of a swap.</param>
/// <param name="Typos">The most that the head may have.</param>
internal readonly record struct TypoHead(int Length, int Typos);

/// <summary>
/// Matches the keys within some typos of a text: insertions, deletions, substitutions and swaps of neighbours, by the optimal
/// string alignment distance. A step is one vector comparison and a few shifts and masks.
/// </summary>
internal readonly struct TypoAutomaton : ICharacterAutomaton<TypoRow>
{
    public const int MaxTypos = 3;

    private const uint EachByte = 0x0101_0101;

    // One more typo moves a bit to the next byte. It goes a place back for an insertion, and a place on for a deletion.
    private const int Insertion = 7;
    private const int Substitution = 8;
    private const int Deletion = 9;

    // The text, with room for a vector on both sides of every place that a living row can have.
    private readonly int[] _padded;

    // For each place of that, the bytes of the text from there on.
    private readonly int[] _bytesLeft;

    // For each depth that a living row can have, and one more.
    private readonly RowMasks[] _masks;
    private readonly uint _lastBytes;
    private readonly int _length;
    private readonly uint _allowed;
    private readonly bool _hasStrays;
    private readonly bool _matchesPrefixes;

    /// <param name="text">The characters to come close to.</param>
    /// <param name="typos">At most <see cref="MaxTypos"/>.</param>
    /// <param name="matchesPrefixes">Whether a key also matches if only its start is that close.</param>
    /// <param name="head">Rules out the keys that need too many typos too early.</param>
    public TypoAutomaton(ReadOnlySpan<int> text, int typos, bool matchesPrefixes = false, TypoHead head = default)
    {
        _padded = new int[MaxTypos + text.Length + MaxTypos + Vector256<int>.Count];
        _padded.AsSpan().Fill(Characters.End);
        text.CopyTo(_padded.AsSpan(MaxTypos));
        _bytesLeft = new int[_padded.Length];
        for (int place = text.Length - 1; place >= 0; place--)
        {
            _bytesLeft[MaxTypos + place] = _bytesLeft[MaxTypos + place + 1] + Characters.ByteCountOf(text[place]);
        }

        _lastBytes = text is [.., int before, int last] ? Characters.LastByteOf(last) + (256u * Characters.LastByteOf(before)) : 0;
        _length = text.Length;
        _allowed = uint.MaxValue >> (8 * (MaxTypos - typos));
        _hasStrays = text.ContainsAnyInRange(Characters.FirstStray, Characters.End);
        _matchesPrefixes = matchesPrefixes;
        IsAscii = !text.ContainsAnyExceptInRange(0, 0x7F);
        _masks = new RowMasks[text.Length + MaxTypos + 2];
        for (int depth = _masks.Length - 1; depth >= 0; depth--)
        {
            _masks[depth] = MasksFor(depth, head, depth + 1 < _masks.Length ? _masks[depth + 1].AfterTypo : 0);
        }
    }

    public bool IsAscii { get; }

    public TypoRow Start => new() { Reached = Settle(1u << MaxTypos, MasksAt(0)) };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Fate Step(in TypoRow state, int character, out TypoRow after)
    {
        // A row with a bit set is at most three characters past the text, which the padding covers.
        Vector256<int> around = Vector256.LoadUnsafe(ref MemoryMarshal.GetArrayDataReference(_padded), (uint)state.Depth);
        return StepMatching(state, Vector256.Equals(around, Vector256.Create(character)).ExtractMostSignificantBits(), out after);
    }

    /// <summary>The bits of a row at whose places the text's character would lead on with no typo, by a match or by finishing a swap.</summary>
    public static uint PlacesGoingOn(in TypoRow state) => state.Reached | (state.Swapping >> 1);

    /// <summary>Steps with a character that is the text's at some of the row's eight places.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Fate StepMatching(in TypoRow state, uint places, out TypoRow after)
    {
        (uint same, uint before) = (places * EachByte, state.Reached);
        int depth = state.Depth + 1;
        ref readonly RowMasks masks = ref MasksAt(depth);
        uint mistyped = ((before << Insertion) | (before << Substitution)) & masks.AfterTypo;
        uint reached = Settle((before & same) | (state.Swapping & (same << 1)) | mistyped, masks);
        after = new TypoRow { Reached = reached, Swapping = ((before & (same >> 1)) << Substitution) & masks.AfterTypo, Depth = depth };
        return reached == 0 ? Fate.Dead : _matchesPrefixes && IsMatch(after) ? Fate.AllMatch : Fate.Undecided;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsMatch(in TypoRow state) => AtTextEnd(state) != 0;

    /// <summary>The distance of a match.</summary>
    public int TyposOf(in TypoRow state) => BitOperations.TrailingZeroCount(AtTextEnd(state)) / 8;

    /// <summary>With a typo to spare, any character may follow.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TakesStrays(in TypoRow state) => (state.Reached & MasksAt(state.Depth).BeforeTypo) != 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int NextCharacter(in TypoRow state, int from)
    {
        // The key must go on as the text does at one of the places, or finish a swap.
        uint least = (uint)(Characters.End - from);
        for (uint places = PlacesGoingOn(state); places != 0; places &= places - 1)
        {
            long gain = (uint)(_padded[state.Depth + (BitOperations.TrailingZeroCount(places) & 7)] - from) - (long)least;
            least += (uint)(gain & (gain >> 63));
        }

        return from + (int)least;
    }

    /// <summary>With no typo to spare, the rest of a key is a rest of the text. Only a swap of its last two characters ends otherwise.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Ending EndingOf(in TypoRow state)
    {
        if (_matchesPrefixes || _length < 2 || _hasStrays || (state.Reached & (_allowed >> 8)) != 0)
        {
            return default;
        }

        uint places = PlacesGoingOn(state);
        int longest = _bytesLeft[state.Depth + (BitOperations.TrailingZeroCount(places) & 7)];
        return state.Swapping == 0
            ? new Ending((_lastBytes & 0xFF) * EachByte, _bytesLeft[state.Depth + (BitOperations.Log2(places) & 7)], longest)
            : new Ending(_lastBytes * 0x1_0001, Shortest: 1, longest);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private uint AtTextEnd(in TypoRow state) => state.Reached & MasksAt(state.Depth).TextEnd;

    /// <summary>Adds the places that deletions reach.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint Settle(uint reached, in RowMasks masks)
    {
        reached |= (reached << Deletion) & masks.AfterTypo;
        return reached | ((reached << (2 * Deletion)) & masks.AfterTwoDeletions);
    }

    // A row with a bit set is at most three characters past the text, and no dead row is stepped.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref readonly RowMasks MasksAt(int depth) => ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(_masks), (uint)depth);

    private RowMasks MasksFor(int depth, TypoHead head, uint afterNextTypo)
    {
        int end = _length - depth + MaxTypos;
        uint inText = PlacesBelow(end + 1) & _allowed;
        uint afterTypo = inText & (~PlacesBelow(head.Length - depth + MaxTypos) | (uint.MaxValue >> (8 * (MaxTypos - head.Typos))));
        uint beforeTypo = _hasStrays ? uint.MaxValue : (afterNextTypo >> Insertion) | (afterNextTypo >> Substitution);
        return new RowMasks(afterTypo, afterTypo & (afterTypo << Deletion), beforeTypo, PlacesBelow(end + 1) ^ PlacesBelow(end));

        static uint PlacesBelow(int place) => ((1u << Math.Clamp(place, 0, (2 * MaxTypos) + 1)) - 1) * EachByte;
    }

    /// <summary>Bits of the row at one depth.</summary>
    /// <param name="AfterTypo">Those that a typo may lead to: within the text, and with no more typos than are allowed there.</param>
    /// <param name="AfterTwoDeletions">Those that two deletions in a row may lead to.</param>
    /// <param name="BeforeTypo">Those from which any character leads on.</param>
    /// <param name="TextEnd">Those at the end of the text.</param>
    private readonly record struct RowMasks(uint AfterTypo, uint AfterTwoDeletions, uint BeforeTypo, uint TextEnd);
}
