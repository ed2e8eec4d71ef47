using System.Globalization;
using System.Text;

namespace HighPerfPrefix.Cli.Output;

/// <summary>
/// Prints each result as a row. Tabs part the fields and a line feed ends them, or else each ends in NUL. A field that holds one
/// of those is refused, and none of its row is printed.
/// </summary>
internal sealed class PlainAnswerWriter(ResultWriter output, bool endsInNul) : AnswerWriter
{
    private const byte Nul = 0, Tab = (byte)'\t', LF = (byte)'\n', CR = (byte)'\r';

    private readonly byte _fieldEnd = endsInNul ? Nul : Tab;
    private readonly byte _lineEnd = endsInNul ? Nul : LF;

    public override void Answer(ReadOnlySpan<byte> query, long number) => output.Write(number, LF);

    public override void Answer(ReadOnlySpan<byte> query, bool isTrue) => output.Write(isTrue ? 1 : 0, LF);

    public override void Answer(ReadOnlySpan<byte> key, ReadOnlySpan<byte> value, bool isFound) => WriteResult("value", value, Origin.ValueOf(key));

    public override void Refuse(ReadOnlySpan<byte> query, CommandException error) => throw error;

    public override void Begin(ReadOnlySpan<byte> query, AnswerShape shape)
    {
    }

    public override void Add(string name, ReadOnlySpan<byte> text, Origin origin = default)
    {
        if (endsInNul ? text.Contains(Nul) : text.ContainsAny(LF, CR, Tab))
        {
            throw Refusal(text, origin);
        }

        output.AddField(text, _fieldEnd);
    }

    public override void Add(string name, long number) => output.AddField(number, _fieldEnd);

    public override void Add(string name, double number) => output.AddField(Encoding.UTF8.GetBytes(Spell(number)), _fieldEnd);

    public override void AddOptional(string name, string? text, string standIn) => Add(name, Encoding.UTF8.GetBytes(text ?? standIn));

    public override void AddParts(string name, IEnumerable<(int Start, int End)> parts, bool hasColumn)
    {
        if (hasColumn)
        {
            Add(name, Encoding.UTF8.GetBytes(string.Join(',', parts.Select(part => $"{part.Start}-{part.End}"))));
        }
    }

    public override void AddDetail(string name, long number)
    {
    }

    public override void EndResult()
    {
        output.EndRow(_lineEnd);
        ResultCount++;
    }

    // With no field beside it, a tab is harmless.
    public override void WriteResult(string name, ReadOnlySpan<byte> text, Origin origin)
    {
        if (endsInNul ? text.Contains(Nul) : text.ContainsAny(LF, CR))
        {
            throw Refusal(text, origin);
        }

        output.Write(text, _lineEnd);
        ResultCount++;
    }

    // Empty fields keep the answers in line with their queries.
    public override void WriteNoResult(int fields)
    {
        for (int i = 0; i < fields; i++)
        {
            output.AddField([], _fieldEnd);
        }

        output.EndRow(_lineEnd);
    }

    public override void End()
    {
    }

    // However large a whole number is, it gets neither a point nor an exponent.
    private static string Spell(double number) => number.ToString(double.IsInteger(number) ? "F0" : "R", CultureInfo.InvariantCulture);

    private CommandException Refusal(ReadOnlySpan<byte> field, Origin origin)
    {
        string separator = endsInNul ? "a NUL byte" : field.ContainsAny(LF, CR) ? "a line break" : "a tab";
        return new($"The {origin.Describe(field)} holds {separator} and would print as two; {(endsInNul ? "leave out -0" : "add -0")}, or use --json.");
    }
}
