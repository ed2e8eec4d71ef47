using HighPerfPrefix.Cli.Output;

namespace HighPerfPrefix.Cli.Query;

/// <summary>Explains a pattern that matched nothing, if part of it is plain text here but syntax in other tools.</summary>
internal static class PatternHint
{
    public static string? OfGlob(string glob) => FirstHint(glob, classNegations: "!^", rest => rest switch
    {
        ['@' or '?' or '*' or '+' or '!', '(', ..] when Through(rest, ')') is string group =>
            $"{Units.Quote(group)} is not an extended glob here, and its parentheses are plain text; write a choice as {{a,b}}, or use --regex.",
        ['{', ..] when Through(rest, '}') is string braces && IsSequence(braces[1..^1]) =>
            $"{Units.Quote(braces)} is plain text in a glob, not a sequence; write a class such as [1-3], or a choice such as {{1,2,3}}.",
        _ => null,
    });

    public static string? OfRegex(string regex) => FirstHint(regex, classNegations: "^", rest =>
        rest is ['{', ',', ..] && Through(rest, '}') is string braces && braces[2..^1].All(char.IsAsciiDigit)
            ? $"{Units.Quote(braces)} is plain text in a regex, not a repeat; give its lower bound, as in {{0{braces[1..]}."
            : null) ?? OfLoneAnchor(regex);

    // Someone who anchors one end expects the other to be free, as in grep.
    private static string? OfLoneAnchor(string regex) => (regex.StartsWith('^'), regex.EndsWith('$') && !regex.EndsWith(@"\$", StringComparison.Ordinal)) switch
    {
        (true, false) when !regex.EndsWith(".*", StringComparison.Ordinal) => "A regex must match the whole key; end it with .* to leave the end free.",
        (false, true) when !regex.StartsWith(".*", StringComparison.Ordinal) => "A regex must match the whole key; start it with .* to leave the start free.",
        _ => null,
    };

    // What is escaped or in a class is plain text in every tool.
    private static string? FirstHint(string pattern, string classNegations, Func<ReadOnlySpan<char>, string?> hintAt)
    {
        for (int i = 0; i < pattern.Length; i++)
        {
            if (pattern[i] == '\\')
            {
                i++;
            }
            else if (pattern[i] == '[')
            {
                i = EndOfClass(pattern, i, classNegations);
            }
            else if (hintAt(pattern.AsSpan(i)) is string hint)
            {
                return hint;
            }
        }

        return null;
    }

    // A bracket that comes first in a class is a member of it.
    private static int EndOfClass(string pattern, int opening, string negations)
    {
        int first = opening + (opening + 1 < pattern.Length && negations.Contains(pattern[opening + 1], StringComparison.Ordinal) ? 2 : 1);
        int end = first;
        while (end < pattern.Length && (pattern[end] != ']' || end == first))
        {
            end += pattern[end] == '\\' ? 2 : 1;
        }

        return end;
    }

    private static string? Through(ReadOnlySpan<char> text, char closing) => text.IndexOf(closing) is >= 0 and int end ? new string(text[..(end + 1)]) : null;

    // As in bash: two ends that are numbers or letters, and perhaps a step.
    private static bool IsSequence(string text) =>
        text.Split("..") is { Length: 2 or 3 } parts && parts.All(part => long.TryParse(part, out _) || (part is [char only] && char.IsLetter(only)));
}
