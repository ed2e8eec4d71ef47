using System.CommandLine;
using System.Text;
using System.Text.Unicode;
using HighPerfPrefix.Cli.Input;
using HighPerfPrefix.Cli.Options;
using HighPerfPrefix.Cli.Output;
using HighPerfPrefix.Suggestions;

namespace HighPerfPrefix.Cli.Query;

internal sealed class SuggestCommand : Subcommand
{
    private readonly Argument<string> _file = new("FILE") { Description = "A suggester, as hpprefix build-suggester writes it: a file or a URL." };
    private readonly Argument<string> _text = new("TEXT") { Description = "What has been typed; - takes one text per line from standard input." };
    private readonly Option<long?> _most = WholeNumber("-k", $"List at most N suggestions, {default(SuggestOptions).Limit} by default.");
    private readonly Option<long?> _offset = WholeNumber("--offset", "Skip the first N suggestions.");
    private readonly Option<string> _typos = Choices.Typos.ToOption("--typos", "The most typos. auto allows one from four characters, and two from eight.");
    private readonly Option<bool> _highlight = Flag(
        "--highlight", "Print after the weight where the matching part starts and ends, in bytes. With any order or aliases, then list every part.");

    private readonly Option<bool> _values = Flag("--values", "Print each entry's value as a last field, before the name that matched if there are aliases.");
    private readonly WhereOption _where = new();
    private readonly ReadingOptions _reading = new(offersCache: false);

    public SuggestCommand()
        : base("suggest", "List the best entries for what has been typed as TEXT<TAB>WEIGHT. With aliases, a last field has the name that matched.")
    {
        Add(_file);
        this.AddQueries(_text);
        Array.ForEach([_most, _offset, _typos, _where.Option, _highlight, _values, Dialogue.JsonOption(), .. _reading.All], (Option option) => Add(option));
    }

    public override string Examples => """
        hpprefix suggest towns.hpx 'sao p'
        hpprefix suggest towns.hpx lodnon -k 3 --values
        hpprefix suggest towns.hpx york --typos 0 --offset 10
        hpprefix suggest towns.hpx lon --where country=GB --where country=CA
        hpprefix suggest towns.hpx lon --where 'country!=GB'
        hpprefix suggest towns.hpx - --json < typed.txt
        """;

    public override int Run(ParseResult parsed, Shell shell)
    {
        FileOperand file = FileOperand.Of(parsed.Operands(_file)[0]);
        return _reading.Use([file], parsed, shell, opener =>
            Dialogue.Hold(parsed, shell, parsed.EndsKeysInNul(), dialogue => Answer(opener.OpenSuggester(file), file.Name, parsed, dialogue)));
    }

    private static int BytesBefore(Index place, string text) => Encoding.UTF8.GetByteCount(text.AsSpan()[..place]);

    private int Answer(Suggester suggester, string name, ParseResult parsed, Dialogue dialogue)
    {
        if (parsed.GetValue(_values) && !suggester.HasValues)
        {
            throw new CommandException($"{name} holds no values; build it again with --value-column.");
        }

        var options = new SuggestOptions
        {
            Limit = int.CreateSaturating(parsed.GetValue(_most) ?? default(SuggestOptions).Limit),
            Offset = int.CreateSaturating(parsed.GetValue(_offset) ?? 0),
            Typos = Choices.Typos.ValueOf(parsed.GetRequiredValue(_typos)),
            Where = _where.Read(parsed, suggester.FilterFields, name),
        };
        bool hasAliases = suggester.Entries.Has(Abilities.Aliases);
        AnswerWriter answers = dialogue.Answers;
        foreach (LineBatch batch in dialogue.Read(_text))
        {
            for (int i = 0; i < batch.Count; i++)
            {
                if (!Utf8.IsValid(batch[i]))
                {
                    answers.Refuse(batch[i], new($"{Units.Quote(batch[i])} is not UTF-8, and a suggester takes text; name its encoding with --encoding."));
                    continue;
                }

                answers.Begin(batch[i], AnswerShape.Many);
                foreach (Suggestion suggestion in suggester.Suggest(Encoding.UTF8.GetString(batch[i]), options))
                {
                    Write(suggestion, suggester.Rules, hasAliases, parsed, answers);
                }

                answers.End();
            }
        }

        return answers.Status;
    }

    private void Write(Suggestion found, SuggesterRules rules, bool hasAliases, ParseResult parsed, AnswerWriter answers)
    {
        answers.Add("text", Encoding.UTF8.GetBytes(found.Text));
        answers.Add("weight", found.Weight);
        answers.AddDetail("typos", found.Typos);
        if (parsed.GetValue(_highlight))
        {
            answers.Add("matchStart", BytesBefore(found.MatchStart, found.Text));
            answers.Add("matchEnd", BytesBefore(found.MatchStart + found.MatchLength, found.Text));
        }

        // In any other file the one part above is all there is.
        if (hasAliases || rules.Has(Abilities.AnyOrder))
        {
            string name = found.Alias ?? found.Text;
            answers.AddParts(
                "matches", found.Matches.Select(part => (BytesBefore(part.Start, name), BytesBefore(part.End, name))), hasColumn: parsed.GetValue(_highlight));
        }

        if (parsed.GetValue(_values))
        {
            answers.Add("value", found.Value.Span);
        }

        if (hasAliases)
        {
            answers.AddOptional("alias", found.Alias, standIn: found.Text);
        }

        answers.EndResult();
    }
}
