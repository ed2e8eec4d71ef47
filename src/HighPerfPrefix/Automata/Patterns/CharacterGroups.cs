using HighPerfPrefix.Text;

namespace HighPerfPrefix.Automata.Patterns;

/// <summary>Groups the characters that no set of a pattern tells apart, so that its automaton needs one column for each group.</summary>
internal sealed class CharacterGroups
{
    private readonly int[] _asciiGroups;

    public CharacterGroups(Nfa nfa, Effort effort)
    {
        CharacterSet[] sets = [.. nfa.States.Select(state => state.Reads).OfType<CharacterSet>().Distinct()];
        effort.Spend(8 * sets.Sum(set => (long)set.Runs.Count));
        Starts = [.. sets.SelectMany(set => set.Runs).SelectMany(run => (int[])[run.Start, run.End]).Append(0).Append(Characters.End).Distinct().Order()];
        GroupOfRun = new int[Starts.Length - 1];

        // Each set splits every group that it overlaps, by giving its part a new number.
        int numbers = 1;
        foreach (CharacterSet set in sets)
        {
            Dictionary<int, int> parts = [];
            foreach (int run in RunsOf(set, effort))
            {
                GroupOfRun[run] = parts.TryGetValue(GroupOfRun[run], out int part) ? part : parts[GroupOfRun[run]] = numbers++;
            }
        }

        int[] used = [.. GroupOfRun.Distinct().Order()];
        GroupOfRun = Array.ConvertAll(GroupOfRun, number => Array.BinarySearch(used, number));
        Count = used.Length;
        GroupsIn = sets.ToDictionary(set => set, set => RunsOf(set, effort).Select(run => GroupOfRun[run]).Distinct().ToArray());
        _asciiGroups = [.. Enumerable.Range(0, 0x80).Select(character => GroupOfRun[RunOf(character)])];
    }

    public int Count { get; }

    /// <summary>Where each run of characters of one group starts, and then where the last ends.</summary>
    public int[] Starts { get; }

    public int[] GroupOfRun { get; }

    public Dictionary<CharacterSet, int[]> GroupsIn { get; }

    public int RunOf(int character) => Array.BinarySearch(Starts, character) is int found && found >= 0 ? found : ~found - 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int GroupOf(int character) => character < 0x80 ? _asciiGroups[character] : GroupOfRun[RunOf(character)];

    private IEnumerable<int> RunsOf(CharacterSet set, Effort effort) => set.Runs.SelectMany(run =>
    {
        (int first, int end) = (RunOf(run.Start), RunOf(run.End));
        effort.Spend(4 * (end - first));
        return Enumerable.Range(first, end - first);
    });
}
