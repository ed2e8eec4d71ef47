using System.CommandLine;
using HighPerfPrefix.Cli.Input.Tables;

namespace HighPerfPrefix.Cli.Commands;

/// <summary>The options of <c>build</c> that take keys from a table.</summary>
internal sealed class ColumnOptions
{
    private readonly Option<string> _column = new("--column") { Description = "Take the keys from this column of CSV or TSV. Numbers start at 1.", HelpName = "NAME|NUMBER" };
    private readonly Option<string> _delimiter = new("--delimiter") { Description = "What parts the fields: one character, or tab. By default the first rows tell.", HelpName = "CHAR" };
    private readonly Option<bool> _header = Subcommand.Flag("--header", "The first row names the columns. A numbered column needs this or --no-header.");
    private readonly Option<bool> _noHeader = Subcommand.Flag("--no-header", "The first row is data.");
    private readonly Option<long?> _skipLines = Subcommand.WholeNumber("--skip-lines", "The table starts below the first N lines. By default a title is recognized.");
    private readonly Option<bool> _noQuotes = Subcommand.Flag("--no-quotes", "Quotes are plain text, as in much TSV.");

    public Option[] All => [_column, _delimiter, _header, _noHeader, _skipLines, _noQuotes];

    /// <summary>Null if the inputs are plain lines.</summary>
    public TableOptions? Read(ParseResult parsed)
    {
        if (parsed.GetValue(_column) is not string text)
        {
            return Array.Find(All, parsed.Has) is Option stray ? throw new CommandException($"{stray.Name} describes a table; add --column, or leave it out.") : null;
        }

        var column = new Column(text);
        string? mistake =
            string.IsNullOrWhiteSpace(text) || column.Number == 0 ? $"'{text}' is not a column; give its name, or its number from 1"
            : parsed.EndsKeysInNul() ? "The rows of a table do not end in NUL; leave out -0 or --column"
            : parsed.Has(_header) && parsed.Has(_noHeader) ? "--header and --no-header contradict each other; give one"
            : parsed.Has(_noHeader) && column.Number is null ? "With --no-header the columns have no names; give the column's number"
            : null;
        return mistake is not null ? throw new CommandException($"{mistake}.") : new TableOptions([column])
        {
            Delimiter = parsed.GetValue(_delimiter) switch
            {
                null => null,
                "tab" or @"\t" => '\t',
                [char character] when TableReader.CanDelimit(character) => character,
                string other => throw new CommandException($"'{other}' cannot be a delimiter; give tab, a space, or one ASCII punctuation mark other than a double quote."),
            },
            HasHeader = parsed.Has(_header) ? true : parsed.Has(_noHeader) ? false : null,
            TitleLines = parsed.GetValue(_skipLines),
            HasQuotes = !parsed.Has(_noQuotes),
        };
    }
}
