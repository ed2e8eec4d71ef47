namespace HighPerfPrefix.Suggestions;

/// <summary>
/// The entries in which each typed word starts a different word of one name, or of that name and the keywords. It takes the entries of
/// the narrowest typed word, and tests the others against each entry's own words, as Gog, Pibiri and Venturini do.
/// </summary>
/// <param name="typed">The query's words.</param>
/// <param name="keys">The keys that each of them starts.</param>
/// <param name="words">The keys that are words of names. Those after them are keywords.</param>
/// <param name="withKeywords">Whether keywords count.</param>
/// <param name="typos">The most in all.</param>
internal sealed class WordsTier(TypedWord[] typed, KeySet[] keys, RankRange words, bool withKeywords, int typos) : Tier(typos, MatchPlace.Words)
{
    private readonly WordPairing _pairing = new(typed.Length);

    public override ReadOnlySpan<KeySet> Conditions => keys;

    public override NameMatch? Test(EntryKeys entry)
    {
        long keywords = entry.Count;
        while (withKeywords && keywords > 0 && entry[keywords - 1] >= words.End)
        {
            keywords--;
        }

        long start = 0;
        while (start < keywords && !entry.StartsName(start))
        {
            start++;
        }

        for (int name = 0; start < keywords; name++)
        {
            _pairing.Clear();
            int word = 0;
            do
            {
                word += Offer(entry[start], words.Contains(entry[start]), word);
            }
            while (++start < keywords && !entry.StartsName(start));

            for (long keyword = keywords; keyword < entry.Count; keyword++)
            {
                Offer(entry[keyword], isWord: true, word + (int)(keyword - keywords));
            }

            if (_pairing.Find(Typos) is { } pairs)
            {
                return new NameMatch(name, InName(pairs, word));
            }
        }

        return null;
    }

    /// <summary>Returns 1 if the key is a word, else 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Offer(long key, bool isWord, int word)
    {
        for (int i = 0; isWord && i < typed.Length; i++)
        {
            if (typed[i].TyposTo(key, withKeywords) is int cost && cost <= Typos)
            {
                _pairing.Allow(i, word, cost);
            }
        }

        return isWord ? 1 : 0;
    }

    private WordMatch[] InName((int Word, int Typos)[] pairs, int wordsOfName)
    {
        List<WordMatch> matches = new(pairs.Length);
        for (int i = 0; i < pairs.Length; i++)
        {
            if (pairs[i].Word < wordsOfName)
            {
                matches.Add(new WordMatch(typed[i].Place, pairs[i].Word, pairs[i].Typos));
            }
        }

        return [.. matches];
    }
}
