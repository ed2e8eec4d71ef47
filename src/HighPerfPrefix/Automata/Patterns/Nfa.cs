using System.Text;
using HighPerfPrefix.Text;

namespace HighPerfPrefix.Automata.Patterns;

/// <summary>Counts the work of compiling a pattern, and refuses one that takes too much.</summary>
internal sealed class Effort
{
    public const int MaxStates = 20_000;

    private long _left = 10_000_000;

    public static ArgumentException TooComplex() => new(
        $"The pattern is too complex, since it has over {MaxStates} parts once its counts are written out, or too many large classes; " +
        "use smaller counts or fewer classes.");

    public void Spend(long steps)
    {
        if ((_left -= steps) < 0)
        {
            throw TooComplex();
        }
    }
}

/// <summary>
/// A pattern as a nondeterministic automaton, by Thompson's construction, folded as an index is. A state either reads a
/// character of a set and goes to the next, or forks in two without reading.
/// </summary>
internal sealed class Nfa
{
    public const int Accepting = 0;

    private const int StepsPerFolding = 16;

    private readonly KeyFolder? _folder;
    private readonly Effort _effort;
    private readonly Dictionary<int, Syntax> _singles = [];
    private readonly Dictionary<Syntax, Syntax> _folded = new(ReferenceEqualityComparer.Instance);

    public Nfa(Syntax pattern, KeyFolder? folder, Effort effort)
    {
        (_folder, _effort) = (folder, effort);
        Start = Add(pattern, Accepting);
    }

    public int Start { get; }

    public List<(CharacterSet? Reads, int Next, int Other)> States { get; } = [(CharacterSet.Empty, Accepting, Accepting)];

    public static bool Accepts(int[] subset) => subset is [Accepting, ..];

    /// <summary>The reading states that some states reach without reading, in ascending order. It empties the list.</summary>
    public int[] Close(List<int> pending)
    {
        List<int> reached = [];
        Span<ulong> seen = stackalloc ulong[(States.Count / 64) + 1];
        seen.Clear();
        while (pending is [.., int state])
        {
            pending.RemoveAt(pending.Count - 1);
            if ((seen[state / 64] & (1UL << state)) == 0)
            {
                seen[state / 64] |= 1UL << state;
                (CharacterSet? reads, int next, int other) = States[state];
                (reads is null ? pending : reached).AddRange(reads is null ? [next, other] : (ReadOnlySpan<int>)[state]);
            }
        }

        reached.Sort();
        return [.. reached];
    }

    /// <summary>The reading states that a character leads to from some.</summary>
    public int[] Follow(int[] subset, int character) =>
        Close([.. subset.Where(member => States[member].Reads!.Contains(character)).Select(member => States[member].Next)]);

    /// <summary>Adds the states of a part that goes on to <paramref name="next"/>, and returns its first.</summary>
    private int Add(Syntax part, int next)
    {
        _effort.Spend(1);
        return part switch
        {
            Syntax.Class { Listed.Runs: [], IsNegated: false } plain => AddState(plain.BuiltIn, next),
            Syntax.Sequence sequence => Enumerable.Reverse(sequence.Parts).Aggregate(next, (rest, earlier) => Add(earlier, rest)),
            Syntax.Choice choice => choice.Options.Select(option => Add(option, next)).Aggregate((one, other) => AddState(null, one, other)),
            Syntax.Repeat repeat => AddRepeat(repeat, next),
            Syntax.Anchor => next,
            _ => Add(_folded.TryGetValue(part, out Syntax? folded) ? folded : _folded[part] = Fold(part), next),
        };
    }

    private int AddRepeat(Syntax.Repeat repeat, int next)
    {
        int first = next;
        if (repeat.Most is null)
        {
            first = AddState(null, next, next);
            int body = Add(repeat.Body, first);
            States[first] = (null, body, next);
        }

        for (int optional = repeat.Least; optional < repeat.Most; optional++)
        {
            first = AddState(null, Add(repeat.Body, first), next);
        }

        for (int required = 0; required < repeat.Least; required++)
        {
            first = Add(repeat.Body, first);
        }

        return first;
    }

    private int AddState(CharacterSet? reads, int next, int other = Accepting)
    {
        States.Add((reads, next, other));
        return States.Count <= Effort.MaxStates ? States.Count - 1 : throw Effort.TooComplex();
    }

    /// <summary>Turns a literal or a class into the plain sets of characters that a folded key has in its place.</summary>
    private Syntax Fold(Syntax part)
    {
        if (part is not Syntax.Class(var listed, var builtIn, var isNegated) { Alone: var alone })
        {
            return Spell(Fold(((Syntax.Literal)part).Text));
        }

        // A member may fold to several characters, as ß does to ss.
        List<(int, int)> singles = [];
        List<Syntax> longer = [];
        foreach ((int start, int end) in _folder is null ? [] : listed.Runs)
        {
            _effort.Spend(end - start);
            foreach (int member in Enumerable.Range(start, end - start).Where(member => Rune.IsValid(member) && Icu.Instance.TakesPartInFolding(member)))
            {
                _effort.Spend(StepsPerFolding);
                int[] folded = Fold(char.ConvertFromUtf32(member));

                // A range such as À-ÿ is not meant to match "ss", nor one of all but ASCII the s of ſ.
                if (member >= 0x80 && Array.TrueForAll(folded, character => character < 0x80) && !alone.Contains(member))
                {
                    continue;
                }

                singles.AddRange(folded is [int single] ? [(single, single + 1)] : []);
                longer.AddRange(folded.Length > 1 && !isNegated ? [Spell(folded)] : []);
            }
        }

        CharacterSet members = listed.Union(new CharacterSet(singles)).Union(builtIn);
        return new Syntax.Choice([Syntax.AnyOf(isNegated ? members.Complement() : members), .. longer]);
    }

    private int[] Fold(string text) => Characters.Decode(KeyFolder.Copy(_folder, Encoding.UTF8.GetBytes(text)));

    private Syntax.Sequence Spell(int[] characters) => new([.. characters.Select(SingleOf)]);

    // Equal characters share a set, since the alphabet is cut once for each.
    private Syntax SingleOf(int character) =>
        _singles.TryGetValue(character, out Syntax? single) ? single : _singles[character] = Syntax.AnyOf(CharacterSet.Of(character));
}
