using HighPerfPrefix.Automata;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Engines.Paged;

/// <summary>
/// Steps an automaton along the strings of a page, in order. It keeps the state after each byte of the last, so a string costs
/// only its suffix. The automaton starts after a prefix, which the strings are taken to have.
/// </summary>
internal ref struct StringStepper<TAutomaton, TState>
    where TAutomaton : struct, IByteAutomaton<TState>
{
    /// <summary>Deeper states are stepped again for each string, which bounds the memory.</summary>
    private const int MaxRemembered = 1 << 12;

    private readonly Page _page;
    private readonly TAutomaton _automaton;
    private readonly int _prefixLength;

    // The state before and after each byte of the last string, and how many of those bytes the next one may go on from.
    private Scratch<TState> _states;
    private int _valid;
    private Scratch<byte> _spelled;

    public StringStepper(Page page, TAutomaton automaton, int prefixLength, Span<TState> stateRoom, Span<byte> stringRoom)
    {
        (_page, _automaton, _prefixLength) = (page, automaton, prefixLength);
        _states = new Scratch<TState>(stateRoom);
        _spelled = new Scratch<byte>(stringRoom);
        _states.Append([automaton.Start]);
    }

    /// <summary>The state after the last step.</summary>
    public readonly ref readonly TState State => ref _states.Written[^1];

    /// <summary>
    /// Steps the first bytes of a string until one decides, and returns how many it read. The strings since the last one must share
    /// at least as much with that as this one does.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (Fate Fate, int Depth) Step(int index, int length)
    {
        int shared = _page.Strings.SharedOf(index), known = Math.Max(Math.Min(Math.Min(shared, length) - _prefixLength, _valid), 0);
        int depth = _prefixLength + known;
        ReadOnlySpan<byte> rest = depth >= length ? [] : depth == shared ? _page.Strings.SuffixOf(index)[..(length - depth)] : Spell(index)[depth..length];
        ReadOnlySpan<byte> remembered = rest[..Math.Min(rest.Length, MaxRemembered - known)];
        _states.Length = known + 1;
        _states.Reserve(remembered.Length + 1);

        // A local copy stays in registers, where fields would be loaded again after each store. The room was just reserved.
        TAutomaton automaton = _automaton;
        ref TState state = ref _states.Written[known];
        for (int i = 0; i < remembered.Length; i++, state = ref Unsafe.Add(ref state, 1))
        {
            Fate fate = automaton.Step(state, remembered[i], out Unsafe.Add(ref state, 1));
            if (fate != Fate.Undecided)
            {
                (_valid, _states.Length) = (known + i, known + i + 2);
                return (fate, depth + i + 1);
            }
        }

        _valid = known + remembered.Length;
        _states.Length = _valid + 1;
        return remembered.Length == rest.Length ? (Fate.Undecided, length) : StepOn(rest[remembered.Length..], depth + remembered.Length);
    }

    /// <summary>Notes a string that is not stepped.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void PassOver(int index) => _valid = Math.Min(_valid, _page.Strings.SharedOf(index) - _prefixLength);

    /// <summary>A whole string, until the next step.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public ReadOnlySpan<byte> Spell(int index) => _page.Strings.Spell(index, _spelled.Reserve(_page.Strings.LengthOf(index)));

    public readonly void Dispose()
    {
        _states.Dispose();
        _spelled.Dispose();
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private (Fate Fate, int Depth) StepOn(scoped ReadOnlySpan<byte> rest, int depth)
    {
        (Fate fate, TState state) = (Fate.Undecided, State);
        for (int i = 0; i < rest.Length && fate == Fate.Undecided; i++, depth++)
        {
            TState before = state;
            fate = _automaton.Step(before, rest[i], out state);
        }

        _states.Add(state);
        return (fate, depth);
    }
}
