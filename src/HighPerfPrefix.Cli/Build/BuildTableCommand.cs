using System.CommandLine;
using HighPerfPrefix.Cli.Input;
using HighPerfPrefix.Cli.Input.Tables;
using HighPerfPrefix.Cli.Options;
using HighPerfPrefix.Cli.Output;
using HighPerfPrefix.Cli.Platform;

namespace HighPerfPrefix.Cli.Build;

internal sealed class BuildTableCommand : WritingCommand
{
    private readonly Argument<string[]> _inputs =
        new("INPUT") { Description = "CSV, TSV or JSON files, plain, gzip or zstd; - is standard input.", Arity = ArgumentArity.OneOrMore };
    private readonly Option<string> _output = OutputFile.Option("TABLE", "The table to write. An older one is replaced only once the new one is whole.");
    private readonly Option<string[]> _columns = LayoutOptions.ColumnOption<string[]>(
        "--column", "A column to take; repeat it for each. By default all are taken, and the first row names them unless --no-header is given.");

    private readonly StructureOptions _structure = new(offersBothEnds: false);
    private readonly CommonBuildOptions _common = new();
    private readonly Option<bool> _trim = Flag("--trim", "Drop spaces and tabs from both ends of each cell.");
    private readonly LayoutOptions _layout = new();

    public BuildTableCommand()
        : base("build-table", "Build a table for count-rows from the columns of CSV, TSV or JSON files.")
    {
        Add(_inputs);
        Option[] options = [_output, _columns, _trim, TextOptions.Encoding(), .. _layout.All, .. _structure.All, .. _common.All];
        Array.ForEach(options, Add);
    }

    public override string Examples => """
        hpprefix build-table files.csv -o files.hpt
        hpprefix build-table towns.csv --column name --column postcode --ignore-case -o towns.hpt
        hpprefix build-table log.tsv.gz --column 3 --column 5 --no-header -o log.hpt
        """;

    protected override string Build(ParseResult parsed, Shell shell, Warnings warnings)
    {
        string?[] inputs = parsed.Operands(_inputs);
        string output = parsed.GetRequiredValue(_output);
        OutputFile.Check(output, inputs);
        TableOptions layout = _layout.Read(parsed, parsed.GetValue(_columns) ?? []);
        layout = layout.Columns is [] ? layout with { HasHeader = layout.HasHeader ?? true } : layout;
        var files = new KeyFiles(inputs, shell.Input, parsed.InputFormat(), layout, warnings);

        using var interruption = new Interruption();
        using var progress = new ProgressBar(shell);
        BuildOptions options = _structure.Apply(_common.Read(parsed), parsed) with { Progress = progress };
        if (options.KeyStorage is KeyStorage.None or KeyStorage.External)
        {
            throw new CommandException("A table holds its cells, so --keys must be embed or compress; choose one of those.");
        }

        // The first read finds the names of the columns.
        using IEnumerator<LineBatch> batches = files.Read(interruption.Token).GetEnumerator();
        bool hasRows = batches.MoveNext();
        string[] names = RequireNames(files.ColumnNames, inputs[0] ?? LineReader.StandardInput);
        using var builder = new PrefixTableBuilder(names, output, options, interruption.Token);
        var intake = new RowIntake(builder, names.Length, parsed.GetValue(_trim), warnings);
        for (; hasRows; hasRows = batches.MoveNext())
        {
            intake.Add(batches.Current);
            progress.Show("Reading", files.Fraction, intake.Rows, files.Unit);
        }

        intake.Finish();
        using PrefixTable table = Finish(builder);
        string engines = StructureOptions.TellChoice(options, table.Info.Columns);
        return $"{output}: {Units.Count(table.RowCount, "row")} of {Units.List(names)} in {Units.Size(table.SizeInBytes)}{engines}, {intake.Summary}";
    }

    private static PrefixTable Finish(PrefixTableBuilder builder)
    {
        try
        {
            return builder.Build();
        }
        catch (ArgumentException refusal)
        {
            // A key's position in a column's index would mean nothing to the user.
            throw refusal.Message.StartsWith("The key at position", StringComparison.Ordinal)
                ? new CommandException("A cell is too long to sort, since it may take a sixteenth of --memory; shorten it, or raise that.")
                : CommandException.Of(refusal);
        }
    }

    private static string[] RequireNames(string[]? names, string input) =>
        names is null ? throw new CommandException($"{input} is empty, so it has no columns; give a file with a header or a row.")
        : names.Length > PrefixTableBuilder.MaxColumns
            ? throw new CommandException(
                $"{input} has {names.Length} columns to take, and the limit is {PrefixTableBuilder.MaxColumns}; choose fewer with --column.")
        : names.CountBy(name => name).FirstOrDefault(uses => uses.Value > 1).Key is string twice
            ? throw new CommandException(
                $"Two of the columns to take are named {Units.Quote(twice)}; " +
                "rename one, take only one with --column, or add --no-header if the first row is data.")
        : names;
}
