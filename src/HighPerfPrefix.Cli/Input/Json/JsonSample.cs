namespace HighPerfPrefix.Cli.Input.Json;

/// <summary>The start of an input, as it would read as JSON.</summary>
/// <param name="Fields">The fields of its whole records.</param>
/// <param name="BrokenLine">Where the first thing that is no record starts, or null if all is JSON until the sample ends.</param>
internal sealed record JsonSample(FieldNames Fields, long? BrokenLine)
{
    public const int MaxBytes = 1 << 20;

    /// <summary>Whether it breaks inside an object with quoted names, or at a comment above one. No table starts that way.</summary>
    public bool BreaksAtRecord { get; private init; }

    private static ReadOnlySpan<byte> Space => " \t\r\n\uFEFF"u8;

    /// <summary>Whether an input with these first bytes is worth a sample.</summary>
    public static bool MayStart(ReadOnlySpan<byte> text) => SkipComments(text) is [] or [(byte)'{' or (byte)'[', ..];

    /// <summary>Returns null if the text below the title does not even start like JSON, as a header such as <c>[id],[name]</c> does not.</summary>
    public static JsonSample? Of(ReadOnlySpan<byte> text, long titleLines)
    {
        // The space keeps the text from being taken for an archive.
        using var source = new TextSource("", new MemoryStream([(byte)' ', .. text[..Math.Min(text.Length, MaxBytes)]]), new TextFormat { IsRaw = true });
        var records = new JsonRecords(source, titleLines);
        ReadOnlySpan<byte> start = SkipComments(records.SkipTitle());
        if (start.IsEmpty || !MayStart(start) || start.TrimStart("[{ \t\r\n"u8) is not ([] or [(byte)'"' or (byte)'\'' or (byte)']' or (byte)'}', ..]))
        {
            return null;
        }

        var fields = new FieldNames();
        try
        {
            while (records.MoveNext())
            {
                fields.Add(records.Current);
            }

            return new JsonSample(fields, BrokenLine: null);
        }
        catch (CommandException)
        {
            return records.IsCutShort
                ? new JsonSample(fields, BrokenLine: null)
                : new JsonSample(fields, records.Line) { BreaksAtRecord = StartsRecord(SkipComments(records.SkipTitle())) };
        }
    }

    private static bool StartsRecord(ReadOnlySpan<byte> text) =>
        text.TrimStart("[ \t\r\n"u8) is [(byte)'{', .. var inside] && inside.TrimStart(Space) is [(byte)'"' or (byte)'\'', ..];

    // JSON allows neither a comment nor Markdown's fence, but the error should come from the reader of JSON.
    private static ReadOnlySpan<byte> SkipComments(ReadOnlySpan<byte> text)
    {
        text = text.TrimStart(Space);
        while (text.StartsWith("//"u8) || text.StartsWith("/*"u8) || text.StartsWith("# "u8) || text.StartsWith("```"u8))
        {
            text = text.IndexOfAny("\r\n"u8) is >= 0 and int end ? text[end..].TrimStart(Space) : [];
        }

        return text;
    }
}
