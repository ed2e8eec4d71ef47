using HighPerfPrefix.Text;

namespace HighPerfPrefix.Automata.Patterns;

/// <summary>Makes a <see cref="Dfa"/> by the subset construction: each of its states is a set of those of an <see cref="Nfa"/>.</summary>
internal sealed class DfaBuilder
{
    private const int FirstOrdinaryRow = 2;

    // A table past these would take longer to make than most searches with it.
    private const int MaxStates = 4096;
    private const long MaxSteps = 1_000_000;

    private readonly Nfa _nfa;
    private readonly CharacterGroups _groups;
    private readonly List<int[]> _subsets = [];
    private readonly Dictionary<int[], int> _numbers = new(SubsetComparer.Instance);
    private readonly List<int[]> _successors = [];
    private long _steps;

    private DfaBuilder(Nfa nfa, CharacterGroups groups) => (_nfa, _groups) = (nfa, groups);

    /// <summary>Returns null if the table is too large.</summary>
    public static Dfa? TryBuild(Nfa nfa, CharacterGroups groups) => new DfaBuilder(nfa, groups).TryBuild();

    private Dfa? TryBuild()
    {
        int nothing = NumberOf([]), start = NumberOf([_nfa.Start]);
        List<int>[] moves = [.. Enumerable.Range(0, _groups.Count).Select(_ => new List<int>())];
        while (_successors.Count < _subsets.Count)
        {
            int[] subset = _subsets[_successors.Count];
            _steps += moves.Length + subset.Sum(member => (long)_groups.GroupsIn[_nfa.States[member].Reads!].Length);
            if (_subsets.Count > MaxStates || _steps > MaxSteps)
            {
                return null;
            }

            foreach (int member in subset)
            {
                (CharacterSet? reads, int next, _) = _nfa.States[member];
                Array.ForEach(_groups.GroupsIn[reads!], group => moves[group].Add(next));
            }

            _successors.Add(Array.ConvertAll(moves, targets => targets.Count == 0 ? nothing : NumberOf(targets)));
        }

        return Tabulate(start);
    }

    /// <summary>The number of the subset that some states reach without reading. It empties the list.</summary>
    private int NumberOf(List<int> pending)
    {
        int[] subset = _nfa.Close(pending);
        _steps += subset.Length;
        if (_numbers.TryAdd(subset, _subsets.Count))
        {
            _subsets.Add(subset);
        }

        return _numbers[subset];
    }

    private Dfa Tabulate(int start)
    {
        ILookup<int, int> predecessors = Enumerable.Range(0, _subsets.Count)
            .SelectMany(state => _successors[state].Distinct(), (state, next) => (state, next)).ToLookup(edge => edge.next, edge => edge.state);
        bool[] canMatch = LeadingTo(IsAccepting, predecessors), canFail = LeadingTo(state => !IsAccepting(state), predecessors);

        int width = _groups.Count + 1;
        int RowOf(int state) => width * (!canMatch[state] ? 0 : !canFail[state] ? 1 : FirstOrdinaryRow + state);

        int[] table = new int[width * (FirstOrdinaryRow + _subsets.Count)];
        table.AsSpan(width, width).Fill(width);
        for (int state = 0; state < _subsets.Count; state++)
        {
            int row = width * (FirstOrdinaryRow + state);
            Array.ConvertAll(_successors[state], RowOf).CopyTo(table, row);
            table[row + _groups.Count] = IsAccepting(state) ? 1 : 0;
        }

        return new Dfa(table, RowOf(start), _groups, FindEnding(), [.. new uint[FirstOrdinaryRow], .. NeededBytes.Find(_successors, IsAccepting, _groups)]);
    }

    private bool IsAccepting(int state) => Nfa.Accepts(_subsets[state]);

    /// <summary>A match ends with a character that leads to an accepting state.</summary>
    private Ending FindEnding()
    {
        bool[] ends = [.. Enumerable.Range(0, _groups.Count).Select(group => _successors.Exists(row => IsAccepting(row[group])))];
        int[] last =
        [
            .. Enumerable.Range(0, _groups.GroupOfRun.Length).Where(run => ends[_groups.GroupOfRun[run]])
                .SelectMany(run => Enumerable.Range(_groups.Starts[run], _groups.Starts[run + 1] - _groups.Starts[run])).Take(sizeof(uint) + 1),
        ];
        return last.Length is 0 or > sizeof(uint)
            ? default
            : new Ending(
                BitConverter.ToUInt32([.. Enumerable.Range(0, sizeof(uint)).Select(i => Characters.LastByteOf(last[i % last.Length]))]), 1, int.MaxValue);
    }

    /// <summary>For each state, whether some path leads from it to one of the goals.</summary>
    private bool[] LeadingTo(Func<int, bool> isGoal, ILookup<int, int> predecessors)
    {
        bool[] leads = new bool[_subsets.Count];
        for (var pending = new Stack<int>(Enumerable.Range(0, leads.Length).Where(isGoal)); pending.TryPop(out int state);)
        {
            foreach (int earlier in leads[state] ? [] : predecessors[state])
            {
                pending.Push(earlier);
            }

            leads[state] = true;
        }

        return leads;
    }
}
