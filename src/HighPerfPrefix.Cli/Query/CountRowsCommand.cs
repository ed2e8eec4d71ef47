using System.CommandLine;
using System.Text;
using HighPerfPrefix.Cli.Input;
using HighPerfPrefix.Cli.Options;
using HighPerfPrefix.Cli.Output;

namespace HighPerfPrefix.Cli.Query;

internal sealed class CountRowsCommand : Subcommand
{
    private readonly Argument<string> _table = new("TABLE") { Description = "A table, as hpprefix build-table writes it: a file or a URL." };
    private readonly Argument<string[]> _conditions = new("COLUMN=PREFIX")
    {
        Description = "Conditions that a row must all meet. With none, or -, each line of standard input is a query, with tabs between its conditions.",
        Arity = ArgumentArity.ZeroOrMore,
    };

    private readonly Option<long?> _budget = WholeNumber(
        "--budget",
        $"Look at no more than N rows, {PrefixTable.DefaultBudget} by default. The count is exact if some condition leaves no more.",
        least: 1);
    private readonly Option<ulong?> _seed = Seed("Chooses the rows behind an estimate, 0 by default.");
    private readonly ReadingOptions _reading = new(offersCache: false);

    public CountRowsCommand()
        : base(
            "count-rows",
            "Count the rows whose columns start with given prefixes. Prints COUNT<TAB>LOW<TAB>HIGH<TAB>exact, or estimate with its 95% interval.")
    {
        Add(_table);
        Add(_conditions);
        Option[] options = [_budget, _seed, TextOptions.Encoding(), Dialogue.JsonOption(), .. _reading.All];
        Array.ForEach(options, Add);
    }

    public override string Examples => """
        hpprefix count-rows files.hpt path=usr/share/doc/ package=lib
        hpprefix count-rows files.hpt 1=usr/ 2=python3- --budget 100000 --seed 7
        hpprefix count-rows files.hpt < queries.tsv
        """;

    public override int Run(ParseResult parsed, Shell shell)
    {
        FileOperand file = FileOperand.Of(parsed.Operands(_table)[0]);
        return _reading.Use([file], parsed, shell, opener =>
            Dialogue.Hold(parsed, shell, endsInNul: false, dialogue => Answer(opener.OpenTable(file), file.Name, parsed, dialogue)));
    }

    private static void Write(ReadOnlySpan<byte> query, RowEstimate rows, AnswerWriter answers)
    {
        answers.Begin(query, AnswerShape.One);
        answers.Add("count", rows.Count);
        answers.Add("low", rows.Low);
        answers.Add("high", rows.High);
        answers.Add("kind", rows.IsExact ? "exact"u8 : "estimate"u8);
        answers.EndResult();
        answers.End();
    }

    private int Answer(PrefixTable table, string name, ParseResult parsed, Dialogue dialogue)
    {
        int budget = int.CreateSaturating(parsed.GetValue(_budget) ?? PrefixTable.DefaultBudget);
        ulong seed = parsed.GetValue(_seed) ?? 0;
        var conditions = new Conditions(name, [.. table.Columns]);

        string?[] operands = parsed.Operands(_conditions);
        string[] given = [.. operands.OfType<string>()];
        conditions.Reset(given);
        if (given.Length > 0 && given.Length == operands.Length)
        {
            Count(Encoding.UTF8.GetBytes(string.Join('\t', given)));
            return ExitStatus.Success;
        }

        foreach (LineBatch batch in dialogue.Read(operands: []))
        {
            for (int i = 0; i < batch.Count; i++)
            {
                conditions.Reset(given);
                try
                {
                    conditions.Add(batch, i);
                }
                catch (CommandException mistake)
                {
                    dialogue.Answers.Refuse(batch[i], mistake);
                    continue;
                }

                Count(batch[i]);
            }
        }

        return ExitStatus.Success;

        void Count(ReadOnlySpan<byte> query) => Write(query, table.Count(conditions.Columns, conditions.Prefixes, budget, seed), dialogue.Answers);
    }
}
