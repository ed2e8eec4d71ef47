using HighPerfPrefix.Cli.Input.Tables;
using HighPerfPrefix.Cli.Output;

namespace HighPerfPrefix.Cli.Input;

/// <summary>The inputs of a build, and how to read them. A null path is standard input.</summary>
internal sealed record KeyInput(string?[] Paths, TextFormat Format, TableOptions? Table, CountOptions? Counts, WeightText? Weights, bool HasValues, bool Trims)
{
    /// <summary>How many of the table's chosen columns follow those of the key, the weight and the value.</summary>
    public int DetailCount { get; init; }

    /// <summary>Reads all into a sink, or only checks it. The result says what became of the input, given how many keys the build kept.</summary>
    public Func<long, string> Feed(IKeySink? sink, Shell shell, ProgressBar progress, Warnings warnings, CancellationToken cancellationToken) =>
        FeedByNames(_ => sink, shell, progress, warnings, cancellationToken);

    /// <summary>The same, for a sink that is made from the names of the chosen columns. They are null if the input shows none.</summary>
    public Func<long, string> FeedByNames(
        Func<string[]?, IKeySink?> makeSink, Shell shell, ProgressBar progress, Warnings warnings, CancellationToken cancellationToken)
    {
        var files = new KeyFiles(Paths, shell.Input, Format, Table, warnings) { Counts = Counts, HasKeyColumn = Table is not null };
        using IEnumerator<LineBatch> batches = files.Read(cancellationToken).GetEnumerator();
        bool hasRows = batches.MoveNext();
        var intake = new KeyIntake(makeSink(files.ColumnNames), Format, Trims, Weights, HasValues, DetailCount, warnings);
        for (; hasRows; hasRows = batches.MoveNext())
        {
            intake.Add(batches.Current);
            progress.Show("Reading", files.Fraction, intake.Lines, files.Unit);
        }

        intake.Finish(remedyForNoKeys: Table is null
            ? "put a key beside each count, or leave out --counts if the numbers are the keys"
            : $"check --column and --delimiter{(Table.Delimiter == ' ' ? CountReader.Hint : "")}");
        return keyCount => intake.Summary(keyCount, files.Unit);
    }
}
