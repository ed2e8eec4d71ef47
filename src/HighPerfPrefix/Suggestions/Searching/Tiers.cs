namespace HighPerfPrefix.Suggestions;

/// <summary>The order of suggestions. Each tier is made only when those before it have too few entries.</summary>
/// <remarks>A tier that cannot have any is null, so that the catalogues of one suggester stay in step whether they have aliases and keywords or not.</remarks>
internal static class Tiers
{
    public static IEnumerable<Tier?> Of(Query query, SuggesterRules rules, KeyFinder finder, RankRange words)
    {
        (FoldedCharacter[] text, FoldedCharacter[]? whole, bool hasAliases) = (query.Characters, query.AsWholeName, rules.Has(Abilities.Aliases));

        // With as many typos as characters, the query matches the start of every entry.
        for (int typos = 0; typos <= Math.Min(query.MostTypos, text.Length); typos++)
        {
            (KeySet starts, KeySet wholeTexts) = finder.Search(KeyKind.Start, text, typos, whole);
            (KeySet aliasStarts, KeySet wholeAliases) = hasAliases ? finder.Search(KeyKind.AliasStart, text, typos, whole) : (KeySet.None, KeySet.None);
            if (whole is not null)
            {
                yield return new NameTier(wholeTexts, KeySet.None, typos, MatchPlace.Start);
                yield return new NameTier(KeySet.None, wholeAliases, typos, MatchPlace.Start);
            }

            // Large cities have aliases that start with almost any letters, which would crowd out the texts that do.
            yield return new NameTier(starts, KeySet.None, typos, MatchPlace.Start);
            yield return hasAliases ? new NameTier(KeySet.None, aliasStarts, typos, MatchPlace.Start) : null;
            if (rules.Has(Abilities.LaterWords))
            {
                KeySet inAliases = hasAliases ? finder.Starting(KeyKind.AliasLaterWord, text, typos) : KeySet.None;
                yield return new NameTier(finder.Starting(KeyKind.LaterWord, text, typos), inAliases, typos, MatchPlace.LaterWord);
            }

            if (rules.Has(Abilities.AnyOrder))
            {
                yield return InAnyOrder(query, typos, withKeywords: false, finder, words);
                yield return rules.Has(Abilities.Keywords) ? InAnyOrder(query, typos, withKeywords: true, finder, words) : null;
            }
        }
    }

    /// <summary>It is null if some typed word starts no word at all.</summary>
    private static WordsTier? InAnyOrder(Query query, int typos, bool withKeywords, KeyFinder finder, RankRange words)
    {
        var keys = new KeySet[query.Words.Length];
        for (int i = 0; i < keys.Length; i++)
        {
            keys[i] = query.Words[i].KeysWithin(typos, withKeywords, query.Characters, finder);
            if (keys[i].Runs.IsEmpty)
            {
                return null;
            }
        }

        return keys is [] ? null : new WordsTier(query.Words, keys, words, withKeywords, typos);
    }
}
