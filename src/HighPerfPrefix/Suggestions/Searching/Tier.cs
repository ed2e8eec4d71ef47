namespace HighPerfPrefix.Suggestions;

/// <summary>Where a query matched a name, which tells how to highlight it.</summary>
internal enum MatchPlace
{
    Start,
    LaterWord,
    Words,
}

/// <summary>A typed word, and the word of a name that it matched.</summary>
/// <param name="Typed">Where it lies in the query.</param>
/// <param name="Word">The number of the name's word.</param>
/// <param name="Typos">The typos between the two.</param>
internal readonly record struct WordMatch(Range Typed, int Word, int Typos);

/// <summary>How an entry matched.</summary>
/// <param name="Name">0 for its text, and else the number of an alias from 1 on.</param>
/// <param name="Words">For a match in any order, the words that are in that name.</param>
internal readonly record struct NameMatch(int Name, WordMatch[]? Words = null);

/// <summary>The entries that match a query equally well, so that only their standings order them. It may hold those of better tiers too.</summary>
internal abstract class Tier(int typos, MatchPlace place)
{
    public int Typos => typos;

    public MatchPlace Place => place;

    /// <summary>Every entry of the tier has a key of each of these. There is at least one.</summary>
    public abstract ReadOnlySpan<KeySet> Conditions { get; }

    /// <summary>Whether every entry that meets the conditions is in the tier, by its text.</summary>
    public virtual bool NeedsNoTest => false;

    /// <summary>How an entry matches, or null if it is not in the tier.</summary>
    public abstract NameMatch? Test(EntryKeys entry);
}

/// <summary>The entries that have a name which the query matches as one text.</summary>
internal sealed class NameTier(KeySet texts, KeySet aliases, int typos, MatchPlace place) : Tier(typos, place)
{
    private readonly KeySet _keys = texts.Then(aliases);

    public override ReadOnlySpan<KeySet> Conditions => new(in _keys);

    public override bool NeedsNoTest => aliases.Runs.IsEmpty;

    public override NameMatch? Test(EntryKeys entry)
    {
        for (int i = 0, name = -1; i < entry.Count; i++)
        {
            name += entry.StartsName(i) ? 1 : 0;
            if (name >= 0 && _keys.Contains(entry[i]))
            {
                return new NameMatch(name);
            }
        }

        return null;
    }
}
