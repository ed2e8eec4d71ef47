using HighPerfPrefix.Memory;
using HighPerfPrefix.Queries;

namespace HighPerfPrefix.Suggestions;

/// <summary>An entry that a query matches, and how.</summary>
internal readonly record struct Candidate(long Entry, long Standing, Tier Tier, NameMatch Match);

/// <summary>
/// Takes the best entries of a catalogue from each tier in turn. It goes through the slots of the tier's keys from the best down,
/// or through those of a filter's values if they are fewer, and tests each entry for the rest.
/// </summary>
internal sealed class SuggestionSearch
{
    private const int StackResults = 32;

    /// <summary>So many entries are tested together, so that their waits for memory overlap.</summary>
    private const int Together = 16;

    private const int Growth = 4;

    private readonly Catalogue _catalogue;
    private readonly Ranking _ranking;
    private readonly EntryDetails? _details;
    private readonly EntryFilter? _filter;
    private readonly Query _query;
    private readonly IEnumerator<Tier?> _tiers;
    private readonly CancellationToken _cancellationToken;
    private readonly List<Candidate> _found;
    private HashSet<long>? _standings;

    /// <summary>It runs in a read scope of the owner.</summary>
    /// <exception cref="ArgumentException">A filter names an unknown field.</exception>
    public SuggestionSearch(StoredStructure owner, Catalogue catalogue, ReadOnlySpan<char> text, SuggestOptions options, CancellationToken cancellationToken)
    {
        (_catalogue, _ranking, _details, _cancellationToken) = (catalogue, catalogue.Ranking, catalogue.Details, cancellationToken);
        var finder = new KeyFinder(new TrieWalker(owner, catalogue.Engine, catalogue.Keys, Progress: null, cancellationToken), catalogue.Sketch);
        _filter = options.Where is { Count: > 0 } filters ? new(filters, catalogue.Rules, finder, _ranking) : null;
        _query = new Query(Fold(catalogue.Characters, text), text.IsWhiteSpace(), options.Typos, catalogue.Rules);
        _tiers = Tiers.Of(_query, catalogue.Rules, finder, _ranking).GetEnumerator();
        _found = new(Math.Min(options.Limit, StackResults));
    }

    public Catalogue Catalogue => _catalogue;

    public List<Candidate> Found => _found;

    /// <summary>Tells by its standing whether an entry has been removed or replaced.</summary>
    public Predicate<long>? IsWithdrawn { get; init; }

    /// <summary>Goes on with the next tier until so many are found in all, or the rest are too light. Returns false after the last tier.</summary>
    public bool TakeNextTier(long wanted, double lightest = double.NegativeInfinity)
    {
        bool hasTier = _tiers.MoveNext();
        if (hasTier && _tiers.Current is { Keys.Runs.IsEmpty: false } tier)
        {
            TakeBest(tier, wanted, lightest);
        }

        return hasTier;
    }

    public Suggestion Describe(Candidate found)
    {
        string text = _catalogue.TextOf(found.Entry);
        string? alias = found.Match.Name == 0 ? null : _details!.AliasOf(found.Standing, found.Match.Name - 1);
        Range[] matches = Highlighter.Find(_catalogue.Characters, alias ?? text, _query.Characters, found);
        return new Suggestion(text, _ranking.WeightOf(found.Standing), _catalogue.ValueOf(found.Entry).ToArray(), found.Tier.Typos, alias, matches);
    }

    private static FoldedCharacter[] Fold(in CharacterMap characters, ReadOnlySpan<char> text)
    {
        var folded = new Scratch<FoldedCharacter>(stackalloc FoldedCharacter[FoldedText.StackCharacters]);
        FoldedText.AppendQuery(characters, text, ref folded);
        FoldedCharacter[] matched = folded.Written[..Math.Min(folded.Length, FoldedText.MaxMatched)].ToArray();
        folded.Dispose();
        return matched;
    }

    /// <summary>Some slots are of entries that are found already or fail the test, so it asks again for more until it has enough.</summary>
    private void TakeBest(Tier tier, long wanted, double lightest)
    {
        KeySet keys = _filter?.Narrowest is KeySet values && _ranking.CountSlots(values) < _ranking.CountSlots(tier.Keys) ? values : tier.Keys;
        bool isTested = keys != tier.Keys || !tier.NeedsNoTest;
        var slots = new BestSlots(_ranking, keys, stackalloc Slot[StackResults], _cancellationToken);
        for (long asked = wanted; _found.Count < wanted && slots.Next(asked) is { IsEmpty: false } best; asked = Math.Min(asked * Growth, int.MaxValue))
        {
            for (int first = 0; first < best.Length && _found.Count < wanted; first += Together)
            {
                Checkpoint.PassAt(first + Together - 1, _cancellationToken);
                if (lightest > double.NegativeInfinity && _ranking.WeightOf(best[first].Standing) < lightest)
                {
                    return;
                }

                Take(best[first..Math.Min(first + Together, best.Length)], tier, isTested, wanted);
            }
        }
    }

    private void Take(ReadOnlySpan<Slot> slots, Tier tier, bool isTested, long wanted)
    {
        if (isTested || _filter is not null)
        {
            Prefetch(slots);
        }

        for (int i = 0; i < slots.Length && _found.Count < wanted; i++)
        {
            long standing = slots[i].Standing;
            if ((_filter is null || _filter.Admits(_details!.KeysOf(standing)))
                && (isTested ? tier.Test(_details!.KeysOf(standing)) : new NameMatch(0)) is NameMatch match
                && IsWithdrawn?.Invoke(standing) != true && IsNew(standing))
            {
                _found.Add(new Candidate(_ranking.EntryOf(slots[i]), standing, tier, match));
            }
        }
    }

    private void Prefetch(ReadOnlySpan<Slot> slots)
    {
        Span<long> standings = stackalloc long[slots.Length];
        for (int i = 0; i < slots.Length; i++)
        {
            standings[i] = slots[i].Standing;
        }

        _details!.Prefetch(standings);
    }

    /// <summary>A page of results is quicker to scan than to hash.</summary>
    private bool IsNew(long standing)
    {
        if (_found.Count >= StackResults)
        {
            return (_standings ??= [.. _found.Select(found => found.Standing)]).Add(standing);
        }

        foreach (Candidate found in _found)
        {
            if (found.Standing == standing)
            {
                return false;
            }
        }

        return true;
    }
}
