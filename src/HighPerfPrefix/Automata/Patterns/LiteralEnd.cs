using System.Text;

namespace HighPerfPrefix.Automata.Patterns;

/// <summary>Finds the text that every match of a pattern ends with, by following its automaton back from the end.</summary>
internal static class LiteralEnd
{
    /// <summary>More would hardly narrow the keys down any further.</summary>
    private const int MaxBytes = 64;

    /// <summary>The text's bytes, last first. It is folded as the automaton is.</summary>
    public static byte[] ReversedOf(Nfa nfa)
    {
        IEnumerable<int> all = Enumerable.Range(Nfa.Accepting + 1, nfa.States.Count - 1);
        ILookup<int, int> readersOf = all.Where(state => nfa.States[state].Reads is not null).ToLookup(state => nfa.States[state].Next);
        ILookup<int, int> forksTo = all.Where(state => nfa.States[state].Reads is null)
            .SelectMany(fork => new[] { (To: nfa.States[fork].Next, From: fork), (To: nfa.States[fork].Other, From: fork) })
            .ToLookup(edge => edge.To, edge => edge.From);
        List<byte> reversed = [];
        for (HashSet<int> states = [Nfa.Accepting]; reversed.Count < MaxBytes;)
        {
            for (Stack<int> pending = new(states); pending.TryPop(out int state);)
            {
                foreach (int fork in forksTo[state].Where(states.Add))
                {
                    pending.Push(fork);
                }
            }

            HashSet<int> readers = [.. states.SelectMany(state => readersOf[state])];
            if (states.Contains(nfa.Start) || OnlyCharacterOf(nfa, readers) is not Rune character)
            {
                break;
            }

            reversed.AddRange(Enumerable.Reverse(Encoding.UTF8.GetBytes(character.ToString())));
            states = readers;
        }

        return [.. reversed];
    }

    private static Rune? OnlyCharacterOf(Nfa nfa, HashSet<int> readers) =>
        readers.SelectMany(state => nfa.States[state].Reads!.Runs).Distinct().Take(2).ToArray() is [var (start, end)] && end == start + 1 && Rune.IsValid(start)
            ? new Rune(start)
            : null;
}
