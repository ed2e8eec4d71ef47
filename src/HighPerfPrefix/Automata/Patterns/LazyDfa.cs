using System.Collections.Concurrent;
using HighPerfPrefix.Text;

namespace HighPerfPrefix.Automata.Patterns;

/// <summary>A set of states of an <see cref="Nfa"/>, and for each group of characters the set that follows, if that is known.</summary>
internal sealed record LazyState(int[] Subset, LazyState?[] Successors);

/// <summary>
/// A pattern whose whole table would be too large. A state is made when a key first reaches it, and real keys reach few.
/// Once the states fill their room they are all forgotten, and made again as they are needed.
/// </summary>
internal readonly struct LazyDfa(Nfa nfa, CharacterGroups groups, long roomBytes = LazyDfa.DefaultRoomBytes) : ICharacterAutomaton<LazyState>
{
    private const long DefaultRoomBytes = 16 << 20;
    private const int OverheadBytesPerState = 128;

    private readonly ConcurrentDictionary<int[], LazyState> _states = new(SubsetComparer.Instance);
    private readonly StrongBox<long> _usedBytes = new();
    private readonly int[] _start = nfa.Close([nfa.Start]);

    public LazyState Start => StateOf(_start);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Fate Step(in LazyState state, int character, out LazyState after)
    {
        // Threads that race here store states that mean the same, so either may win.
        after = state.Successors[groups.GroupOf(character)] ??= StateOf(nfa.Follow(state.Subset, character));
        return after.Subset is [] ? Fate.Dead : Fate.Undecided;
    }

    public bool IsMatch(in LazyState state) => Nfa.Accepts(state.Subset);

    public bool TakesStrays(in LazyState state) => Step(state, Characters.FirstStray, out _) != Fate.Dead;

    public int NextCharacter(in LazyState state, int from)
    {
        while (from < Characters.End && Step(state, from, out _) == Fate.Dead)
        {
            from = groups.Starts[groups.RunOf(from) + 1];
        }

        return from;
    }

    public Ending EndingOf(in LazyState state) => default;

    private LazyState StateOf(int[] subset)
    {
        if (_states.TryGetValue(subset, out LazyState? known))
        {
            return known;
        }

        if (Interlocked.Add(ref _usedBytes.Value, OverheadBytesPerState + (sizeof(int) * subset.Length) + (nint.Size * groups.Count)) > roomBytes)
        {
            ForgetAll();
        }

        return _states.GetOrAdd(subset, new LazyState(subset, new LazyState?[groups.Count]));
    }

    /// <summary>A walk may still hold a state. Its links are cut, so that it keeps no others alive.</summary>
    private void ForgetAll()
    {
        Volatile.Write(ref _usedBytes.Value, 0);
        foreach ((int[] subset, LazyState state) in _states)
        {
            _states.TryRemove(subset, out _);
            Array.Clear(state.Successors);
        }
    }
}
