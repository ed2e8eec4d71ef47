using System.CommandLine;
using System.Diagnostics.CodeAnalysis;
using System.Text;
using System.Text.Unicode;
using HighPerfPrefix.Cli.Input;
using HighPerfPrefix.Cli.Options;
using HighPerfPrefix.Cli.Output;

namespace HighPerfPrefix.Cli.Query;

internal sealed class MatchCommand : ListingCommand
{
    private const int DefaultTypos = 1;

    private readonly Option<string> _glob = Pattern("--glob", "PATTERN", "* and ? stop at /, ** does not, [a-z] is a class, and {a,b} a choice.");
    private readonly Option<string> _regex = Pattern("--regex", "PATTERN", "Literals, ., classes, groups, |, * + ? {m,n} and the usual escapes.");
    private readonly Option<string> _fuzzy =
        Pattern("--fuzzy", "TEXT", "The keys within some typos of the text, as KEY<TAB>TYPOS. For the best ones first, use hpprefix closest.");
    private readonly Option<long?> _typos = WholeNumber("--typos", $"The most typos for --fuzzy, up to {KeyPattern.MaxTypos}; {DefaultTypos} by default.");
    private readonly Option<bool> _count = Flag("--count", "Print only how many keys match.");
    private readonly PageOptions _page = new("keys");

    public MatchCommand()
        : base("match", "List the keys that match a pattern as a whole, in byte order.") =>
        Array.ForEach([_glob, _regex, _fuzzy, _typos, _count, .. _page.All, TextOptions.Nul(), TextOptions.Encoding()], (Option option) => Add(option));

    public override string Examples => """
        hpprefix match paths.hpx --glob 'usr/share/doc/*/copyright' --count
        hpprefix match paths.hpx --glob '**/*.cmake' --limit 20
        hpprefix match words.hpx --regex 'un.+(able|ible)'
        hpprefix match words.hpx --fuzzy recieve --typos 2
        hpprefix match words.hpx --fuzzy - --json < misspellings.txt
        """;

    protected override int List(PrefixIndex index, ParseResult parsed, Dialogue dialogue, Listing listing)
    {
        bool countsOnly = parsed.GetValue(_count);
        if (countsOnly && Array.Find([Values, .. _page.All], parsed.Has) is Option option)
        {
            throw new CommandException($"--count lists no keys; leave out --count or {option.Name}.");
        }

        Syntax syntax = SyntaxOf(parsed);
        SearchOptions page = _page.Read(parsed);
        bool withTypos = parsed.Has(_fuzzy);
        AnswerWriter answers = dialogue.Answers;
        foreach (LineBatch batch in dialogue.Read([syntax.Operand == "-" ? null : syntax.Operand]))
        {
            for (int i = 0; i < batch.Count; i++)
            {
                bool matchedNothing = countsOnly ? Count(batch, i) : ListMatches(batch, i);
                if (matchedNothing && syntax.Hint(Encoding.UTF8.GetString(batch[i])) is string hint)
                {
                    dialogue.Warn($"no key matches, and {hint}");
                }
            }
        }

        return countsOnly ? ExitStatus.Success : answers.Status;

        bool Count(LineBatch batch, int line)
        {
            if (!TryStart(syntax, batch, line, answers, pattern => index.CountMatches(pattern), out long count))
            {
                return false;
            }

            answers.Answer(batch[line], count);
            return count == 0;
        }

        bool ListMatches(LineBatch batch, int line)
        {
            if (!TryStart<MatchCursor>(syntax, batch, line, answers, pattern => index.Match(pattern, page), out var matches))
            {
                return false;
            }

            long before = answers.ResultCount;
            answers.Begin(batch[line], Dialogue.ListingShape(batch));
            while (matches.MoveNext())
            {
                listing.Write(matches.Current, matches.Rank, withTypos ? [("typos", matches.Typos)] : []);
            }

            answers.End();
            return answers.ResultCount == before && page is { Offset: 0, Limit: not 0 };
        }
    }

    private static Option<string> Pattern(string name, string helpName, string description) =>
        new(name) { Description = $"{description} - takes one per line from standard input.", HelpName = helpName };

    // A pattern that is too complex is found out only when a search starts.
    private static bool TryStart<T>(
        Syntax syntax, LineBatch batch, int line, AnswerWriter answers, Func<KeyPattern, T> search, [MaybeNullWhen(false)] out T result)
    {
        try
        {
            result = search(syntax.Parse(batch[line]));
            return true;
        }
        catch (ArgumentException mistake)
        {
            string place = batch.Source is null ? "" : $"{batch.Source} line {batch.LineOf(line)}: ";
            answers.Refuse(batch[line], new CommandException(place + mistake.Message));
            result = default;
            return false;
        }
    }

    private static string TextOf(ReadOnlySpan<byte> pattern) => Utf8.IsValid(pattern)
        ? Encoding.UTF8.GetString(pattern)
        : throw new ArgumentException($"{Units.Quote(pattern)} is not UTF-8, and a pattern is text; name its encoding with --encoding.");

    private Syntax SyntaxOf(ParseResult parsed) => (parsed.GetValue(_glob), parsed.GetValue(_regex), parsed.GetValue(_fuzzy), parsed.GetValue(_typos)) switch
    {
        (string glob, null, null, null) => new(glob, pattern => KeyPattern.Glob(TextOf(pattern)), PatternHint.OfGlob),
        (null, string regex, null, null) => new(regex, pattern => KeyPattern.Regex(TextOf(pattern)), PatternHint.OfRegex),
        (null, null, not null, > KeyPattern.MaxTypos) => throw new CommandException($"--typos is at most {KeyPattern.MaxTypos}; give a lower number."),
        (null, null, string fuzzy, var typos) => new(fuzzy, text => KeyPattern.Fuzzy(text, (int)(typos ?? DefaultTypos)), _ => null),
        (_, _, null, not null) => throw new CommandException("--typos applies to --fuzzy; leave it out, or give --fuzzy TEXT."),
        _ => throw new CommandException("match takes exactly one pattern; give --glob, --regex or --fuzzy."),
    };

    /// <summary>The value of the pattern's option, how to read a pattern of that kind, and how to explain one that matches nothing.</summary>
    private sealed record Syntax(string Operand, Func<ReadOnlySpan<byte>, KeyPattern> Parse, Func<string, string?> Hint);
}
