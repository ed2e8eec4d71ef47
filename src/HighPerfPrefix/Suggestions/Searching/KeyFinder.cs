using HighPerfPrefix.Automata;
using HighPerfPrefix.Memory;
using HighPerfPrefix.Queries;

namespace HighPerfPrefix.Suggestions;

/// <summary>Finds the keys of one kind that a folded text matches. It runs in its caller's read scope.</summary>
internal readonly struct KeyFinder(TrieWalker walker, TrieSketch? sketch)
{
    public const int KeyBytes = 1 + (4 * FoldedText.MaxInKey);

    public static TypoAutomaton AutomatonOf(ReadOnlySpan<FoldedCharacter> text, int typos, bool matchesPrefixes)
    {
        Span<int> characters = stackalloc int[text.Length];
        for (int i = 0; i < text.Length; i++)
        {
            characters[i] = text[i].Value;
        }

        return new TypoAutomaton(characters, typos, matchesPrefixes);
    }

    public RankRange Exactly(ReadOnlySpan<byte> key) => walker.Engine.Find(key, walker.Keys) is long rank ? new RankRange(rank, rank + 1) : default;

    /// <summary>The keys whose start is within some typos of a text.</summary>
    public KeySet Starting(KeyKind kind, scoped ReadOnlySpan<FoldedCharacter> text, int typos) => Search(kind, text, typos, whole: default).Starting;

    /// <summary>The same, and of those the keys that are so close to a whole name, which ends in a separator.</summary>
    public (KeySet Starting, KeySet Whole) Search(KeyKind kind, scoped ReadOnlySpan<FoldedCharacter> text, int typos, FoldedCharacter[]? whole)
    {
        if (typos == 0)
        {
            var key = new Scratch<byte>(stackalloc byte[KeyBytes]);
            FoldedText.Encode(kind, text, ref key);
            RankRange starting = walker.Engine.Locate(key.Written, walker.Keys);
            key.Length = 0;
            FoldedText.Encode(kind, whole, ref key);
            return (new(starting), whole is null || starting.IsEmpty ? KeySet.None : new(Exactly(key.Written)));
        }

        TypoAutomaton starts = AutomatonOf(text, typos, matchesPrefixes: true);
        var search = new TypoSearch(walker, starts, whole is null ? null : AutomatonOf(whole, typos, matchesPrefixes: false));
        if (typos >= text.Length)
        {
            // With as many typos as characters, the text matches the start of every key.
            search.TakeAllUnder([(byte)kind]);
        }
        else if (sketch is TrieSketch top)
        {
            new SketchWalk(top, text, starts, search).Run(kind);
        }
        else
        {
            search.WalkFrom([(byte)kind], starts.Start);
        }

        return (search.Starting, search.Whole);
    }
}
