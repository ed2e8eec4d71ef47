using System.Text;
using HighPerfPrefix.Cli.Output;

namespace HighPerfPrefix.Cli.Input.Tables;

/// <summary>
/// Reads the chosen columns of a CSV or TSV input. Each row adds one entry to a batch for each column, in the order of
/// <see cref="TableOptions.Columns"/>. Those of an empty row are empty.
/// </summary>
internal sealed class TableReader(TextSource source, TableOptions options, Warnings warnings) : IBatchReader
{
    public const int BatchBytes = 1 << 18;

    private readonly LineReader _lines = new(source, source.Format with { MixesLineEnds = options.HasQuotes, MaxLineBytes = RowParser.MaxRowBytes });
    private readonly LayoutFinder _finder = new(source.Name, options);
    private TableLayout? _layout;
    private RowParser? _rows;
    private string? _header;

    public string[]? Names => _layout?.Names;

    /// <summary>The number of all columns, once a read has found the table.</summary>
    public int? Width => _layout?.FirstRow.Width;

    public bool IsSkippedWhole => _finder.HasSkippedAll;

    public static bool CanDelimit(char character) => character == '\t' || (character is >= ' ' and <= '~' and not '"' && !char.IsAsciiLetterOrDigit(character));

    public bool Read(LineBatch batch)
    {
        batch.Reset(source.Name);
        if ((_rows ??= Start()) is not RowParser rows)
        {
            return false;
        }

        while (batch.ByteCount + batch.Count < BatchBytes && rows.MoveNext())
        {
            // Files that were joined repeat their header.
            if (_header is not null && rows.Text.SequenceEqual(_header))
            {
                continue;
            }

            bool isRagged = rows.Width != _layout!.FirstRow.Width;
            bool isFiller = isRagged && rows.Fields().All(string.IsNullOrWhiteSpace);
            if (isRagged && !isFiller)
            {
                CheckRagged(rows, _layout);
            }

            batch.StartRow(rows.Line, isFiller || rows.IsBlank);
            foreach (int place in _layout.Places)
            {
                ReadOnlySpan<char> field = isFiller ? [] : rows[place];
                if (field is [' ', ..] && options.HasQuotes)
                {
                    RefuseQuoteAfterSpace(rows, field);
                }

                Encoding.Latin1.GetBytes(field, batch.Add(field.Length));
            }
        }

        return batch.Count > 0;
    }

    public void Dispose()
    {
        _rows?.Dispose();
        _lines.Dispose();
    }

    private RowParser? Start()
    {
        var text = new TableText(_lines);
        _layout = _finder.Find(text);
        if (_layout is null)
        {
            return null;
        }

        TextReader rowText = options.HasQuotes && _layout is { Delimiter: '\t', FirstRow.Width: > 1 and int width }
            ? new StrayQuotes(text, width, new QuoteReport(source.Name, _layout, warnings))
            : text;
        var rows = new RowParser(source.Name, rowText, text.FirstLine, _layout.Delimiter, options.HasQuotes);
        if (_layout.HasHeader && rows.MoveNext() && rows.Width > 1)
        {
            _header = rows.Text.ToString();
        }

        return rows;
    }

    // RFC 4180 opens a quote only at the very start of a field, but whoever writes 1, "a" means a quoted field.
    private void RefuseQuoteAfterSpace(RowParser row, ReadOnlySpan<char> field)
    {
        if (field.TrimStart(' ') is ['"', ..]
            && !row.Text.Contains($"\"{field.ToString().Replace("\"", "\"\"", StringComparison.Ordinal)}\"", StringComparison.Ordinal))
        {
            throw new CommandException(
                $"{source.Name} line {row.Line} has a space before an opening quote; remove the space, or add --no-quotes if quotes are plain text.");
        }
    }

    // Even rows are the evidence for a delimiter that was only recognized. Under a named one, a row needs just the chosen fields.
    private void CheckRagged(RowParser row, TableLayout layout)
    {
        bool isLonger = row.Width > layout.FirstRow.Width;

        // In "3 green tea", the key that follows the count is the whole phrase.
        bool mayCutPhrase = layout is { Delimiter: ' ', Places: [1, 0] };
        bool isReadable = !mayCutPhrase && (isLonger ? !layout.HasHeader && options.Columns.Count > 0 : row.Width > layout.Places.Max());
        if (!isReadable || options.Delimiter is null)
        {
            throw new CommandException(
                $"{Contrast()}; {(isLonger ? "quote a field that holds the delimiter" : "complete or remove the row")}, " +
                $"{(isReadable ? "name the --delimiter if rows may lack fields" : "give another --delimiter")}, " +
                $"or pass over a title with --skip-lines{Hint()}.");
        }

        // Either the first row lacks a field, or this one has the delimiter inside a field.
        if (isLonger && !warnings.Has(Doubt.ExtraFields))
        {
            warnings.Add(
                Doubt.ExtraFields,
                $"{Contrast()}; if that is a mistake, quote a field that holds the delimiter, or pass over a title with --skip-lines{Hint()}.");
        }

        string Contrast() =>
            $"{source.Name} line {row.Line} has {Units.Count(row.Width, "field")}, but line {layout.FirstRow.Line} has {layout.FirstRow.Width}";

        string Hint() => layout.Delimiter == ' ' ? CountReader.Hint : "";
    }
}
