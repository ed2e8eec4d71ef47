using static System.Globalization.UnicodeCategory;

namespace HighPerfPrefix.Automata.Patterns;

/// <summary>The classes such as <c>[:alpha:]</c>. As in a shell with a UTF-8 locale, digits are ASCII and letters are those of any script.</summary>
internal static class PosixClasses
{
    public const string Names = "alnum, alpha, blank, cntrl, digit, graph, lower, print, punct, space, upper or xdigit";

    private static readonly CharacterSet Digit = new([('0', '9' + 1)]);
    private static readonly CharacterSet Alpha = CharacterSet.WithCategory(category => category is <= SpacingCombiningMark or LetterNumber);

    private static readonly CharacterSet Print =
        CharacterSet.WithCategory(category => category is not (Control or Surrogate or OtherNotAssigned or LineSeparator or ParagraphSeparator));

    public static CharacterSet? Find(string name) => name switch
    {
        "alnum" => Alpha.Union(Digit),
        "alpha" => Alpha,
        "blank" => CharacterSet.WithCategory(category => category == SpaceSeparator).Union(CharacterSet.Of('\t')),
        "cntrl" => CharacterSet.WithCategory(category => category == Control),
        "digit" => Digit,
        "graph" => Print.Except(CharacterSet.Spaces),
        "lower" => CharacterSet.WithCategory(category => category == LowercaseLetter),
        "print" => Print,
        "punct" => CharacterSet.WithCategory(category => category is >= ConnectorPunctuation and <= OtherSymbol),
        "space" => CharacterSet.Spaces,
        "upper" => CharacterSet.WithCategory(category => category == UppercaseLetter),
        "xdigit" => Digit.Union(new([('A', 'F' + 1), ('a', 'f' + 1)])),
        _ => null,
    };
}
