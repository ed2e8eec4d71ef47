using HighPerfPrefix.Cli.Input.Json;
using HighPerfPrefix.Cli.Input.Tables;
using HighPerfPrefix.Cli.Output;

namespace HighPerfPrefix.Cli.Input;

/// <summary>Tells by its content whether a table is JSON. CSV may start with JSON too, in a title or in a cell.</summary>
internal static class JsonOrCsv
{
    private const int GlanceBytes = 64;

    /// <summary>Returns the fields of the first records, or null if the input is to be read as CSV. It leaves the input unread.</summary>
    public static FieldNames? FindJson(TextSource source, TableOptions options, Warnings warnings)
    {
        if ((options.TitleLines is null && !JsonSample.MayStart(source.Peek(GlanceBytes)))
            || JsonSample.Of(source.Peek(JsonSample.MaxBytes), options.TitleLines ?? 0) is not JsonSample sample)
        {
            return null;
        }

        bool isSound = sample.BrokenLine is null;
        if ((isSound || sample.BreaksAtRecord) && !options.DescribesCsv)
        {
            return sample.Fields;
        }

        // Broken JSON is still read as JSON, for the sake of the error, unless a table starts where it breaks or below.
        bool isJson = FindCsv(source, options) is TableLayout layout
            ? !options.DescribesCsv && sample.BrokenLine > layout.FirstRow.Line
            : isSound || options.HasNamedColumn;
        if (!isJson && isSound && options.Delimiter is null)
        {
            warnings.Add(Doubt.WholeLines, $"{source.Name} looks like JSON, but was read as CSV; name its fields with --column, or give a --delimiter.");
        }

        return isJson ? sample.Fields : null;
    }

    private static TableLayout? FindCsv(TextSource source, TableOptions options)
    {
        try
        {
            using var start = new MemoryStream(TextSource.WholeCharacters(source.Peek(JsonSample.MaxBytes)).ToArray());
            using var lines = new LineReader(source.Name, start, source.Format with { Encoding = null, MixesLineEnds = true });
            using var text = new TableText(lines);
            return new LayoutFinder(source.Name, options).Find(text);
        }
        catch (CommandException)
        {
            return null;
        }
    }
}
