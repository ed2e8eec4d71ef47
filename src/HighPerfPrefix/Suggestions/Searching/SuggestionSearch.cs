namespace HighPerfPrefix.Suggestions;

/// <summary>An entry that a query matches, and how.</summary>
internal readonly record struct Candidate(long Entry, long Standing, Tier Tier, NameMatch Match);

/// <summary>
/// Takes the best entries of each tier in turn, until it has enough. It goes through the slots of the tier's keys from the best down,
/// or through those of a filter's values if they are fewer, and tests each entry for the rest.
/// </summary>
internal sealed class SuggestionSearch(Ranking ranking, EntryDetails? details, EntryFilter? filter, long wanted, CancellationToken cancellationToken)
{
    private const int StackResults = 32;

    /// <summary>So many entries are tested together, so that their waits for memory overlap.</summary>
    private const int Together = 16;

    private const int Growth = 4;

    private readonly List<Candidate> _found = new((int)Math.Min(wanted, StackResults));
    private HashSet<long>? _standings;

    public List<Candidate> Run(IEnumerable<Tier> tiers)
    {
        using IEnumerator<Tier> next = tiers.GetEnumerator();
        while (_found.Count < wanted && next.MoveNext())
        {
            TakeBest(next.Current);
        }

        return _found;
    }

    /// <summary>Some slots are of entries that are found already or fail the test, so it asks again for more until it has enough.</summary>
    private void TakeBest(Tier tier)
    {
        if (tier.Keys.Runs.IsEmpty)
        {
            return;
        }

        KeySet keys = filter?.Narrowest is KeySet values && ranking.CountSlots(values) < ranking.CountSlots(tier.Keys) ? values : tier.Keys;
        bool isTested = keys != tier.Keys || !tier.NeedsNoTest;
        var slots = new BestSlots(ranking, keys, stackalloc Slot[StackResults], cancellationToken);
        for (long asked = wanted; _found.Count < wanted && slots.Next(asked) is { IsEmpty: false } best; asked = Math.Min(asked * Growth, int.MaxValue))
        {
            for (int first = 0; first < best.Length && _found.Count < wanted; first += Together)
            {
                Checkpoint.PassAt(first + Together - 1, cancellationToken);
                Take(best[first..Math.Min(first + Together, best.Length)], tier, isTested);
            }
        }
    }

    private void Take(ReadOnlySpan<Slot> slots, Tier tier, bool isTested)
    {
        if (isTested || filter is not null)
        {
            Prefetch(slots);
        }

        for (int i = 0; i < slots.Length && _found.Count < wanted; i++)
        {
            long standing = slots[i].Standing;
            if ((filter is null || filter.Admits(details!.KeysOf(standing)))
                && (isTested ? tier.Test(details!.KeysOf(standing)) : new NameMatch(0)) is NameMatch match && IsNew(standing))
            {
                _found.Add(new Candidate(ranking.EntryOf(slots[i]), standing, tier, match));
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

        details!.Prefetch(standings);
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
