using System.Runtime.InteropServices;
using HighPerfPrefix.Memory;
using HighPerfPrefix.Queries;

namespace HighPerfPrefix.Suggestions;

/// <summary>An entry that a query matches, and how.</summary>
internal readonly record struct Candidate(long Entry, long Standing, Tier Tier, NameMatch Match);

/// <summary>
/// Takes the best entries of a catalogue from each tier in turn. Each typed word and each filter has a list of slots. It goes through
/// the shortest from the best down, and tests each entry for the rest. If few pass, it intersects the two shortest lists instead.
/// </summary>
internal sealed class SuggestionSearch
{
    private const int StackResults = 32;

    /// <summary>So many entries are tested together, so that their waits for memory overlap.</summary>
    private const int Together = 16;

    private const int Growth = 4;

    /// <summary>Testing an entry costs about as much as passing so many slots through a sieve.</summary>
    private const int SiftsPerTest = 48;

    /// <summary>What passes a sieve is sorted, which cannot be cancelled.</summary>
    private const int MaxSifted = 1 << 20;

    private const int StackWords = 256;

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
        _tiers = Tiers.Of(_query, catalogue.Rules, finder, catalogue.Words).GetEnumerator();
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
        if (hasTier && _tiers.Current is { Conditions: [{ Runs.IsEmpty: false }, ..] } tier)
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
        (SlotList shortest, SlotList next) = (SlotList.None, SlotList.None);
        for (int i = _filter?.Narrowest is null ? 0 : -1; i < tier.Conditions.Length; i++)
        {
            KeySet keys = i < 0 ? _filter!.Narrowest! : tier.Conditions[i];
            var list = new SlotList(keys, _ranking.CountSlots(keys));
            (shortest, next) = list.Count < shortest.Count ? (list, shortest) : (shortest, list.Count < next.Count ? list : next);
        }

        // Nobody knows beforehand how many will pass, so it tests until that has cost as much as to intersect would.
        bool isTested = shortest.Keys != tier.Conditions[0] || !tier.NeedsNoTest;
        long testsLeft = next.Count > MaxSifted ? long.MaxValue : (shortest.Count + next.Count) / SiftsPerTest, lastStanding = -1;
        var slots = new BestSlots(_ranking, shortest.Keys, stackalloc Slot[StackResults], _cancellationToken);
        for (long asked = wanted, left = shortest.Count; left > 0; asked = Math.Min(asked * Growth, int.MaxValue))
        {
            if (Math.Min(asked, left) > testsLeft)
            {
                TakeCommon(shortest, next, lastStanding, tier, wanted, lightest);
                return;
            }

            ReadOnlySpan<Slot> best = slots.Next(asked);
            if (!Take(best, tier, isTested, wanted, lightest))
            {
                return;
            }

            (left, testsLeft, lastStanding) = (left - best.Length, testsLeft - best.Length, best[^1].Standing);
        }
    }

    private void TakeCommon(SlotList shorter, SlotList longer, long lastStanding, Tier tier, long wanted, double lightest)
    {
        int words = Sieve.WordsFor(shorter.Count, _ranking.EntryCount);
        var room = new Scratch<ulong>(stackalloc ulong[StackWords]);
        var sieve = new Sieve(room.Reserve(words)[..words]);
        _ranking.AddTo(sieve, shorter.Keys, _cancellationToken);
        var passed = new Scratch<Slot>(stackalloc Slot[StackWords]);
        _ranking.Sift(sieve, longer.Keys, lastStanding, ref passed, _cancellationToken);
        MemoryMarshal.Cast<Slot, long>(passed.Written).Sort();
        Take(passed.Written, tier, isTested: true, wanted, lightest);
        passed.Dispose();
        room.Dispose();
    }

    /// <summary>Takes from slots that are in order, and returns whether later ones could still be wanted.</summary>
    private bool Take(ReadOnlySpan<Slot> slots, Tier tier, bool isTested, long wanted, double lightest)
    {
        for (int first = 0; first < slots.Length && _found.Count < wanted; first += Together)
        {
            Checkpoint.PassAt(first + Together - 1, _cancellationToken);
            if (lightest > double.NegativeInfinity && _ranking.WeightOf(slots[first].Standing) < lightest)
            {
                return false;
            }

            TakeTogether(slots[first..Math.Min(first + Together, slots.Length)], tier, isTested, wanted);
        }

        return _found.Count < wanted;
    }

    private void TakeTogether(ReadOnlySpan<Slot> slots, Tier tier, bool isTested, long wanted)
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

    /// <summary>Some keys, and the number of their slots.</summary>
    private readonly record struct SlotList(KeySet Keys, long Count)
    {
        public static SlotList None => new(KeySet.None, long.MaxValue);
    }
}
