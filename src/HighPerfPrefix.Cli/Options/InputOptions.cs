using System.CommandLine;
using HighPerfPrefix.Cli.Input;
using HighPerfPrefix.Cli.Input.Tables;

namespace HighPerfPrefix.Cli.Options;

/// <summary>What a command does with its input, which the help of some options must say.</summary>
internal enum InputUse
{
    Index,
    Suggester,
    Addition,
    Removal,
}

/// <summary>The inputs of a build or an edit, and the options that say how they hold keys, weights and values.</summary>
internal sealed class InputOptions(InputUse use)
{
    private readonly Argument<string[]> _inputs = new("INPUT")
    {
        Description = "Text files with one key per line, in any order, plain, gzip or zstd; - is standard input.",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<bool> _trim = Subcommand.Flag("--trim", "Drop spaces and tabs from both ends of each key and value.");
    private readonly Option<string> _column =
        LayoutOptions.ColumnOption<string>("--column", "Take the keys from this column of CSV or TSV, or this field of JSON. Numbers start at 1.");
    private readonly LayoutOptions _layout = new();

    public PayloadOptions Payload { get; } = new(use);

    public void AddTo(Command command)
    {
        command.Add(_inputs);
        Option[] options = [_trim, TextOptions.Nul(), TextOptions.Encoding(), _column, .. Payload.All, .. _layout.All];
        Array.ForEach(options, command.Add);
    }

    public string?[] Paths(ParseResult parsed) => parsed.Operands(_inputs);

    public bool HasKeyColumn(ParseResult parsed) => parsed.Has(_column);

    /// <summary>Adds to a build's options the weights and values that the input has.</summary>
    public BuildOptions Apply(BuildOptions options, ParseResult parsed) => Payload.Apply(options, parsed, HasKeyColumn(parsed));

    public KeyInput Read(ParseResult parsed, WeightRange range, bool staysInPlace, params string[] detailColumns)
    {
        (string? weights, string? values) = (Payload.WeightColumn(parsed), Payload.ValueColumn(parsed));
        TableOptions? table = parsed.GetValue(_column) is string keys
            ? _layout.Read(parsed, new[] { keys, weights, values }.OfType<string>().Concat(detailColumns))
            : null;
        WeightText? weightText = Payload.Weights(parsed, range);
        CountOptions? counts = Payload.CountPlace(parsed) is CountPlace place ? new(place, weightText!, _layout.TitleLines(parsed) ?? 0) : null;
        if (table is null)
        {
            _layout.RequireNone(parsed, hasCounts: counts is not null);
        }

        TextFormat format = parsed.InputFormat() with { StaysInPlace = staysInPlace };
        return new KeyInput(Paths(parsed), format, table, counts, weightText, HasValues: values is not null, parsed.GetValue(_trim))
        {
            DetailCount = detailColumns.Length,
        };
    }
}
