using HighPerfPrefix.Automata;
using HighPerfPrefix.Memory;
using HighPerfPrefix.Stores;

namespace HighPerfPrefix.Engines;

/// <summary>
/// Walks the trie of an engine that does not hold its labels. It reads the first key that is left and steps the automaton along
/// it. Where that decides a subtree, a weak search finds the subtree's end, since a key's prefix is a true one. So a child costs
/// one read and one search, however many keys lie below it. A costly read is spared if the engine knows enough of the key's start.
/// </summary>
internal ref struct KeyWalk<TAutomaton, TState>(Engine engine, KeyStore keys, TAutomaton automaton, Span<byte> pathRoom, Span<TState> stateRoom)
    where TAutomaton : struct, IByteAutomaton<TState>
{
    /// <summary>Deeper states are stepped again for each key, which costs no more than reading it, and bounds the memory.</summary>
    private const int MaxRemembered = 1 << 12;

    /// <summary>After so many neighbouring keys in a row, a store that lists faster than it reads is asked to list.</summary>
    private const int NeighboursBeforeListing = 4;

    // The start of the last key after the prefix, and the state before and after each of its bytes.
    private Scratch<byte> _path = new(pathRoom);
    private Scratch<TState> _states = new(stateRoom);
    private KeyReader? _reader;

    /// <inheritdoc cref="Engine.Walk"/>
    public bool Run(scoped ReadOnlySpan<byte> prefix, ref WalkSlice<TState> slice)
    {
        Unsafe.SkipInit(out KeyScratch scratch);
        RankRange ranks = engine.LocateWeak(prefix, keys);
        _states.Append([automaton.Start]);
        bool goesOn = true;
        for (long first = Math.Max(ranks.Start, slice.Next), rank = first, neighbours = 0; goesOn && rank < ranks.End; rank = slice.Next)
        {
            _reader = neighbours >= NeighboursBeforeListing && keys.ListsThroughReader ? _reader ?? keys.OpenReader(ranks, descending: false) : null;
            bool isCostly = keys.IsCostly && _reader is null && !keys.HasFetched(rank);
            ReadOnlySpan<byte> key = isCostly ? engine.KnownStartOfKey(rank, scratch) : [];
            TState state = automaton.Start;
            (Fate fate, int depth) = key.Length > prefix.Length && key.StartsWith(prefix) ? Follow(key[prefix.Length..], out state) : (Fate.Undecided, 0);
            if (fate == Fate.Undecided)
            {
                // Only a slice's first key may need a request. So the matches so far are read while their text is still at hand.
                if (isCostly && keys.IsRemote && rank > first)
                {
                    return false;
                }

                key = _reader is null ? keys.Read(rank, scratch) : _reader.Read(rank);
                if (!key.StartsWith(prefix))
                {
                    break;
                }

                (fate, depth) = Follow(key[prefix.Length..], out state);
            }

            slice.Charge(depth);
            long end = rank + 1;
            if (fate != Fate.Undecided && end < ranks.End)
            {
                ReadOnlySpan<byte> name = key[..(prefix.Length + depth + 1)];
                end = Math.Clamp(fate == Fate.AllMatch ? engine.LocateWeak(name).End : FirstAlive(name, state), end, ranks.End);
            }

            goesOn = fate == Fate.AllMatch || (fate == Fate.Undecided && automaton.IsMatch(state)) ? slice.Take(rank, end, state) : slice.Pass(end);
            neighbours = end == rank + 1 ? neighbours + 1 : 0;
        }

        return goesOn;
    }

    public readonly void Dispose()
    {
        _path.Dispose();
        _states.Dispose();
    }

    /// <summary>Steps along a key until a byte decides. The state is that before a dead byte, and else the last.</summary>
    private (Fate Fate, int Depth) Follow(scoped ReadOnlySpan<byte> key, out TState state)
    {
        int shared = key.CommonPrefixLength(_path.Written), depth = shared;
        (_path.Length, _states.Length) = (shared, shared + 1);
        state = _states.Written[shared];
        Span<TState> room = _states.Reserve(Math.Min(key.Length, MaxRemembered) - shared);
        Fate fate = Fate.Undecided;
        for (; depth < key.Length; depth++)
        {
            fate = automaton.Step(state, key[depth], out TState after);
            state = fate == Fate.Dead ? state : after;
            if (fate != Fate.Undecided)
            {
                break;
            }

            if (depth < MaxRemembered)
            {
                room[depth - shared] = after;
            }
        }

        _path.Append(key[shared..Math.Min(depth, MaxRemembered)]);
        _states.Length = _path.Length + 1;
        return (fate, depth);
    }

    /// <summary>The first rank after a dead child that may match: that of a later child, or the end of their parent.</summary>
    private readonly long FirstAlive(scoped ReadOnlySpan<byte> deadChild, in TState parent)
    {
        int wanted = automaton.NextByte(parent, deadChild[^1] + 1);
        if (wanted > byte.MaxValue || wanted == deadChild[^1] + 1)
        {
            return engine.LocateWeak(wanted > byte.MaxValue ? deadChild[..^1] : deadChild).End;
        }

        using var sibling = new Scratch<byte>(stackalloc byte[KeyScratch.Length]);
        Span<byte> name = sibling.Reserve(deadChild.Length)[..deadChild.Length];
        deadChild.CopyTo(name);
        name[^1] = (byte)wanted;
        return keys.IsRemote ? FirstPossiblyAlive(name, engine.LocateWeak(deadChild).End, parent) : engine.Place(name, keys).Rank;
    }

    /// <summary>
    /// A rank from <paramref name="next"/> on that passes over no live child, found without a read, since placing a name may read
    /// keys that the walk has left behind. A child that exists has a right weak answer, so the least of all answers is not too far.
    /// </summary>
    private readonly long FirstPossiblyAlive(scoped Span<byte> name, long next, in TState parent)
    {
        long least = engine.LocateWeak(name[..^1]).End;
        for (int wanted = name[^1]; wanted <= byte.MaxValue && least > next;)
        {
            name[^1] = (byte)wanted;
            RankRange weak = engine.LocateWeak(name);
            least = weak.IsEmpty || weak.Start < next ? least : Math.Min(least, weak.Start);
            wanted = wanted == byte.MaxValue ? wanted + 1 : automaton.NextByte(parent, wanted + 1);
        }

        return least;
    }
}
