using System.Text;
using HighPerfPrefix.Automata;
using HighPerfPrefix.Engines;
using HighPerfPrefix.Queries;
using Bytes = HighPerfPrefix.Automata.Utf8Automaton<HighPerfPrefix.Automata.TypoAutomaton, HighPerfPrefix.Automata.TypoRow>;
using Row = HighPerfPrefix.Automata.Utf8State<HighPerfPrefix.Automata.TypoRow>;

namespace HighPerfPrefix.Suggestions;

/// <summary>Gathers, in the order of the keys, those whose start is within some typos of a text, and those that are so close as a whole.</summary>
/// <remarks>A whole name lies below a start that matches, so it is looked for there, with no second walk of the wide top of the trie.</remarks>
/// <param name="walker">The trie.</param>
/// <param name="starts">Matches the starts.</param>
/// <param name="names">Matches the whole names, if those are wanted.</param>
internal sealed class TypoSearch(TrieWalker walker, TypoAutomaton starts, TypoAutomaton? names)
{
    public KeySet Starting { get; } = new();

    public KeySet Whole { get; } = new();

    /// <summary>Takes a start that matches.</summary>
    public void TakeAllUnder(ReadOnlySpan<byte> prefix)
    {
        Starting.Add(walker.Engine.Locate(prefix, walker.Keys));
        FindWhole(prefix);
    }

    /// <summary>Goes on in the trie from a start that has led to a row.</summary>
    public void WalkFrom(ReadOnlySpan<byte> prefix, TypoRow row)
    {
        var automaton = new Resumed(new Bytes(starts), new Row { Settled = row });
        Span<byte> room = stackalloc byte[KeyFinder.KeyBytes];
        Unsafe.SkipInit(out WalkSlice<Row> slice);
        for (long? next = 0; next is not null;)
        {
            next = walker.Fill(prefix, automaton, next.Value, ref slice);
            foreach (ref readonly Hit<Row> hit in slice.Hits)
            {
                Starting.Add(hit.Ranks);
                if (names is not null)
                {
                    FindWhole(StartOf(walker.Keys.Read(hit.Ranks.Start, room), hit.State.Settled.Depth));
                }
            }
        }
    }

    /// <summary>A key's kind, and so many characters.</summary>
    private static ReadOnlySpan<byte> StartOf(ReadOnlySpan<byte> key, int characters)
    {
        int length = Math.Min(key.Length, 1);
        for (; characters > 0 && length < key.Length; characters--)
        {
            Rune.DecodeFromUtf8(key[length..], out _, out int bytes);
            length += bytes;
        }

        return key[..length];
    }

    private void FindWhole(ReadOnlySpan<byte> prefix)
    {
        if (names is not TypoAutomaton characters || prefix.IsEmpty)
        {
            return;
        }

        var bytes = new Bytes(characters);
        Row row = bytes.Start;
        foreach (byte value in prefix[1..])
        {
            Row before = row;
            if (bytes.Step(before, value, out row) == Fate.Dead)
            {
                return;
            }
        }

        Unsafe.SkipInit(out WalkSlice<Row> slice);
        for (long? next = 0; next is not null;)
        {
            next = walker.Fill(prefix, new Resumed(bytes, row), next.Value, ref slice);
            foreach (ref readonly Hit<Row> hit in slice.Hits)
            {
                Whole.Add(hit.Ranks);
            }
        }
    }

    /// <summary>An automaton that has read a prefix already.</summary>
    private readonly struct Resumed(Bytes automaton, Row start) : IByteAutomaton<Row>
    {
        public Row Start => start;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Fate Step(in Row state, byte value, out Row after) => automaton.Step(state, value, out after);

        public bool IsMatch(in Row state) => automaton.IsMatch(state);

        public int NextByte(in Row state, int from) => automaton.NextByte(state, from);

        public Ending EndingOf(in Row state) => automaton.EndingOf(state);
    }
}
