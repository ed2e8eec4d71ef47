namespace HighPerfPrefix.Suggestions;

/// <summary>One word of a query, and the words of entries that it starts, for each number of typos that has been tried.</summary>
internal sealed class TypedWord(Range place, int mostTypos)
{
    /// <summary>More than any query may have.</summary>
    public const int NoMatch = SuggestOptions.MaxTypos + 1;

    private readonly List<KeySet> _inNames = new(1);
    private readonly List<KeySet> _anywhere = [];

    public Range Place => place;

    /// <summary>The keys within some typos, or within as many as this word may have.</summary>
    public KeySet KeysWithin(int typos, bool withKeywords, ReadOnlySpan<FoldedCharacter> query, KeyFinder finder)
    {
        typos = Math.Min(typos, mostTypos);
        while (_inNames.Count <= typos)
        {
            _inNames.Add(finder.Starting(KeyKind.Word, query[place], _inNames.Count));
        }

        while (withKeywords && _anywhere.Count <= typos)
        {
            _anywhere.Add(_inNames[_anywhere.Count].Then(finder.Starting(KeyKind.Keyword, query[place], _anywhere.Count)));
        }

        return (withKeywords ? _anywhere : _inNames)[typos];
    }

    /// <summary>The fewest typos with which it starts a key, among those that have been tried.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int TyposTo(long key, bool withKeywords)
    {
        List<KeySet> within = withKeywords ? _anywhere : _inNames;
        int typos = within.Count;
        while (typos > 0 && within[typos - 1].Contains(key))
        {
            typos--;
        }

        return typos == within.Count ? NoMatch : typos;
    }
}
