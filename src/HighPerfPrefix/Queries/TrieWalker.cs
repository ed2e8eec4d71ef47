using HighPerfPrefix.Automata;
using HighPerfPrefix.Engines;
using HighPerfPrefix.Engines.Changed;
using HighPerfPrefix.Memory;
using HighPerfPrefix.Stores;

namespace HighPerfPrefix.Queries;

/// <summary>
/// Runs a walk of the trie to its end, slice by slice. Each slice is a read of its own, so between two the walk can be
/// cancelled and the index disposed.
/// </summary>
/// <param name="Owner">The index.</param>
/// <param name="Engine">Its engine.</param>
/// <param name="Keys">Its keys.</param>
/// <param name="Progress">Told between slices how many keys have been judged. It may throw.</param>
/// <param name="CancellationToken">Checked before each slice.</param>
internal readonly record struct TrieWalker(StoredStructure Owner, Engine Engine, KeyStore Keys, IProgress<long>? Progress, CancellationToken CancellationToken)
{
    /// <summary>The first key to judge. A walk seeks it, as it does for each slice.</summary>
    public long StartRank { get; init; }

    /// <summary>The reversed keys of each file, if every file has them.</summary>
    public ReversedKeys[] Reversed { get; init; } = [];

    /// <summary>The engine again, if it has changes. The reversed keys know nothing of those.</summary>
    public ChangedEngine? Changed { get; init; }

    public IEnumerable<Hit<TState>> List<TAutomaton, TState>(byte[] prefix, TAutomaton automaton)
        where TAutomaton : struct, IByteAutomaton<TState>
    {
        WalkSlice<TState> slice = default;
        for (long? next = StartRank; next is not null;)
        {
            next = Fill(prefix, automaton, next.Value, ref slice);
            for (int i = 0; i < slice.Hits.Length; i++)
            {
                yield return slice.Hits[i];
            }
        }
    }

    /// <summary>The number of keys that match. It allocates nothing.</summary>
    public long Count<TAutomaton, TState>(in TAutomaton automaton)
        where TAutomaton : struct, IByteAutomaton<TState>
    {
        Unsafe.SkipInit(out WalkSlice<TState> slice);
        long keys = 0;
        for (long? next = StartRank; next is not null;)
        {
            next = Fill([], automaton, next.Value, ref slice);
            keys += slice.KeyCount;
        }

        return keys;
    }

    /// <summary>The rank of a key that was found among the reversed ones, unless it has been removed since. It runs in the caller's read scope.</summary>
    public long? RankOfKey(ReadOnlySpan<byte> key)
    {
        long? rank = Engine.Find(key, Keys);
        IndexFormatException.ThrowIf(rank is null && Changed is null);
        return rank;
    }

    /// <summary>The matches from a rank on among the keys that have been added since the reversed ones were built, each as a hit. Dispose them.</summary>
    public Scratch<Hit<TState>> FindAdded<TAutomaton, TState>(scoped in TAutomaton automaton, long from)
        where TAutomaton : struct, IByteAutomaton<TState>
    {
        var added = new Scratch<Hit<TState>>([]);
        if (Changed is not ChangedEngine changed)
        {
            return added;
        }

        TrieWalker changes = this with { Engine = changed.List, Keys = changed.List.Keys, StartRank = 0, Progress = null };
        Unsafe.SkipInit(out WalkSlice<TState> slice);
        for (long? next = 0; next is not null;)
        {
            next = changes.Fill([], automaton, next.Value, ref slice);
            foreach ((RankRange numbers, TState state) in slice.Hits)
            {
                for (long number = numbers.Start; number < numbers.End; number++)
                {
                    if (changed.Changes.GapAt(number) is { Next: { IsInBase: false, IsPresent: true }, EndRank: long rank } && rank >= from)
                    {
                        added.Add(new Hit<TState>(new RankRange(rank, rank + 1), state));
                    }
                }
            }
        }

        return added;
    }

    /// <summary>Runs the slice that starts at a rank, and returns where the next one starts, or null at the end.</summary>
    public long? Fill<TAutomaton, TState>(
        ReadOnlySpan<byte> prefix, in TAutomaton automaton, long next, ref WalkSlice<TState> slice, long mostWork = long.MaxValue)
        where TAutomaton : struct, IByteAutomaton<TState>
    {
        CancellationToken.ThrowIfCancellationRequested();
        if (next > StartRank)
        {
            Checkpoint.Pass(CancellationToken);
            Progress?.Report(next);
        }
        else
        {
            slice.BeginWalk();
        }

        using ReadScope scope = Owner.BeginRead();
        using var waits = new Waits(suspends: false, CancellationToken);
        slice.Begin(next, mostWork);
        return Engine.Walk(prefix, automaton, Keys, ref slice) ? null : slice.Next;
    }
}
