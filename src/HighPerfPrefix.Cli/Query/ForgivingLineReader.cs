using HighPerfPrefix.Cli.Input;
using HighPerfPrefix.Cli.Output;
using HighPerfPrefix.Cli.Platform;

namespace HighPerfPrefix.Cli.Query;

/// <summary>Reads queries from standard input. A line that is not text is refused in its turn, and the lines after it still come.</summary>
internal sealed class ForgivingLineReader : IBatchReader
{
    private const string Name = LineReader.StandardInput;

    private readonly TextSource _source;
    private readonly LineReader _unchecked;
    private readonly string _unit;
    private readonly AnswerWriter _answers;
    private readonly LineBatch _lines = new();
    private int _next;

    public ForgivingLineReader(Stream input, TextFormat format, AnswerWriter answers)
    {
        (_source, _unit, _answers) = (new TextSource(Name, input, format), format.Unit, answers);
        _unchecked = new LineReader(Name, new DecodedStream(_source), format with { IsRaw = true });
    }

    private static ReadOnlySpan<byte> ByteOrderMark => "\uFEFF"u8;

    /// <summary>Takes the good lines up to the next bad one. The batch may be empty, so that a refusal is sent before any wait.</summary>
    public bool Read(LineBatch batch)
    {
        if (_next == _lines.Count)
        {
            _next = 0;
            if (!_unchecked.Read(_lines))
            {
                return false;
            }
        }

        for (; _next < _lines.Count && _source.FindFault(_lines[_next]) is var (_, complaint); _next++)
        {
            _answers.Refuse(_lines[_next], new CommandException($"{Name} {_unit} {_lines.LineOf(_next)} {complaint}."));
        }

        for (batch.Reset(Name, _lines.LineOf(_next)); _next < _lines.Count && _source.FindFault(_lines[_next]) is null; _next++)
        {
            ReadOnlySpan<byte> line = _lines[_next];
            batch.Add(line.StartsWith(ByteOrderMark) ? line[ByteOrderMark.Length..] : line);
        }

        return true;
    }

    public void Dispose()
    {
        _unchecked.Dispose();
        _source.Dispose();
    }

    private sealed class DecodedStream(TextSource source) : SequentialStream
    {
        public override int Read(Span<byte> buffer) => source.Read(buffer);
    }
}
