using System.Globalization;
using HighPerfPrefix.Text;

namespace HighPerfPrefix.Automata.Patterns;

/// <summary>A set of <see cref="Characters"/>, as ascending runs that do not touch.</summary>
internal sealed class CharacterSet
{
    private static readonly Lazy<CharacterSet> LazyDigits = new(() => WithCategory(category => category == UnicodeCategory.DecimalDigitNumber));

    private static readonly Lazy<CharacterSet> LazyWord = new(() => WithCategory(category => category
        is <= UnicodeCategory.NonSpacingMark or UnicodeCategory.DecimalDigitNumber or UnicodeCategory.ConnectorPunctuation));

    private static readonly Lazy<CharacterSet> LazySpaces = new(() => Where(character => char.IsWhiteSpace((char)character), end: char.MaxValue));

    public CharacterSet(IEnumerable<(int Start, int End)> runs)
    {
        foreach ((int start, int end) in runs.Where(run => run.Start < run.End).OrderBy(run => run.Start))
        {
            if (Runs is [.., var last] && start <= last.End)
            {
                Runs[^1] = (last.Start, Math.Max(last.End, end));
            }
            else
            {
                Runs.Add((start, end));
            }
        }
    }

    public static CharacterSet Empty { get; } = new([]);

    public static CharacterSet All { get; } = new([(0, Characters.End)]);

    public static CharacterSet Digits => LazyDigits.Value;

    /// <summary>Letters, the marks on them, digits, and connectors such as the underscore.</summary>
    public static CharacterSet Word => LazyWord.Value;

    public static CharacterSet Spaces => LazySpaces.Value;

    public List<(int Start, int End)> Runs { get; } = [];

    public static CharacterSet Of(int character) => new([(character, character + 1)]);

    public CharacterSet Union(CharacterSet other) => other.Runs is [] ? this : Runs is [] ? other : new([.. Runs, .. other.Runs]);

    public CharacterSet Complement() => new(Runs.Select(run => run.End).Prepend(0).Zip(Runs.Select(run => run.Start).Append(Characters.End)));

    public CharacterSet Except(CharacterSet other) => Complement().Union(other).Complement();

    public bool Contains(int character) => ~Runs.BinarySearch((character, int.MaxValue)) is > 0 and int after && character < Runs[after - 1].End;

    public static CharacterSet WithCategory(Func<UnicodeCategory, bool> isMember) =>
        Where(character => isMember(CharUnicodeInfo.GetUnicodeCategory(character)), Characters.FirstStray);

    private static CharacterSet Where(Func<int, bool> isMember, int end)
    {
        List<(int, int)> runs = [];
        for (int character = 0; character < end; character++)
        {
            int start = character;
            while (character < end && isMember(character))
            {
                character++;
            }

            if (start < character)
            {
                runs.Add((start, character));
            }
        }

        return new CharacterSet(runs);
    }
}
