using HighPerfPrefix.Text;

namespace HighPerfPrefix.Automata.Patterns;

/// <summary>
/// A pattern as a table with a row for each state, so a step is one look-up. A state is the offset of its row, which has the next
/// state for each group of characters, and then 1 if a key that ends here matches. The first two rows match no key, and every key.
/// </summary>
internal readonly struct Dfa(int[] table, int start, CharacterGroups groups, Ending ending, uint[] neededBytes) : ICharacterAutomaton<int>
{
    private readonly int _strayGroup = groups.GroupOf(Characters.FirstStray);
    private readonly int _groupCount = groups.Count;

    public int Start => start;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Fate Step(in int state, int character, out int after)
    {
        int next = after = table[state + groups.GroupOf(character)];
        return next > _groupCount + 1 ? Fate.Undecided : next == 0 ? Fate.Dead : Fate.AllMatch;
    }

    public bool IsMatch(in int state) => table[state + _groupCount] != 0;

    public bool TakesStrays(in int state) => table[state + _strayGroup] != 0;

    public Ending EndingOf(in int state) => ending with { NeededBytes = neededBytes[(uint)state / (uint)(_groupCount + 1)] };

    public int NextCharacter(in int state, int from)
    {
        int run = groups.RunOf(from);
        while (run < groups.GroupOfRun.Length && table[state + groups.GroupOfRun[run]] == 0)
        {
            run++;
        }

        return Math.Max(from, groups.Starts[run]);
    }
}
