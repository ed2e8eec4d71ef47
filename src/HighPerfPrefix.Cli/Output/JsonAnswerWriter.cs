using System.Buffers;
using System.Diagnostics.CodeAnalysis;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Unicode;

namespace HighPerfPrefix.Cli.Output;

/// <summary>Prints JSON Lines: an object for each query, or in a listing for each result. A long line is sent as it grows.</summary>
[SuppressMessage("Design", "CA1001", Justification = "The JSON writer holds nothing but managed memory.")]
internal sealed class JsonAnswerWriter : AnswerWriter
{
    private const int MostHeldBytes = 1 << 15;

    // The JSON writer takes no string of more than about 160 MB at once.
    private const int SegmentBytes = 1 << 20;

    private readonly ResultWriter _output;
    private readonly ArrayBufferWriter<byte> _held = new();
    private readonly Utf8JsonWriter _json;
    private AnswerShape _shape;
    private bool _isInResult;

    public JsonAnswerWriter(ResultWriter output)
    {
        _output = output;

        // The default encoder would escape every letter outside ASCII, for the sake of HTML.
        _json = new Utf8JsonWriter(_held, new JsonWriterOptions { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping });
    }

    public override void Answer(ReadOnlySpan<byte> query, long number)
    {
        BeginLine(query);
        _json.WriteNumber("result", number);
        EndLine();
    }

    public override void Answer(ReadOnlySpan<byte> query, bool isTrue)
    {
        BeginLine(query);
        _json.WriteBoolean("result", isTrue);
        EndLine();
    }

    public override void Answer(ReadOnlySpan<byte> key, ReadOnlySpan<byte> value, bool isFound)
    {
        BeginLine(key);
        if (isFound)
        {
            WriteText("result", value);
        }
        else
        {
            _json.WriteNull("result");
        }

        EndLine();
    }

    public override void Refuse(ReadOnlySpan<byte> query, CommandException error)
    {
        FirstRefusal ??= error;
        BeginLine(query);
        _json.WriteString("error", error.Message);
        EndLine();
    }

    public override void Begin(ReadOnlySpan<byte> query, AnswerShape shape)
    {
        _shape = shape;
        if (shape == AnswerShape.One)
        {
            BeginLine(query);
            _json.WritePropertyName("result");
        }
        else if (shape == AnswerShape.Many)
        {
            BeginLine(query);
            _json.WriteStartArray("results");
        }
    }

    public override void Add(string name, ReadOnlySpan<byte> text, Origin origin = default)
    {
        EnterResult();
        WriteText(name, text);
    }

    public override void Add(string name, long number)
    {
        EnterResult();
        _json.WriteNumber(name, number);
    }

    // Only a damaged file has a number that JSON lacks.
    public override void Add(string name, double number)
    {
        EnterResult();
        if (double.IsFinite(number))
        {
            _json.WriteNumber(name, number);
        }
        else
        {
            _json.WriteNull(name);
        }
    }

    public override void AddOptional(string name, string? text, string standIn)
    {
        EnterResult();
        _json.WriteString(name, text);
    }

    public override void AddParts(string name, IEnumerable<(int Start, int End)> parts, bool hasColumn)
    {
        EnterResult();
        _json.WriteStartArray(name);
        foreach ((int start, int end) in parts)
        {
            _json.WriteStartObject();
            _json.WriteNumber("start", start);
            _json.WriteNumber("end", end);
            _json.WriteEndObject();
        }

        _json.WriteEndArray();
    }

    public override void AddDetail(string name, long number) => Add(name, number);

    public override void EndResult()
    {
        _isInResult = false;
        ResultCount++;
        if (_shape == AnswerShape.Listing)
        {
            EndLine();
            return;
        }

        _json.WriteEndObject();
        if (_held.WrittenCount + _json.BytesPending > MostHeldBytes)
        {
            PassOn();
        }
    }

    public override void WriteResult(string name, ReadOnlySpan<byte> text, Origin origin)
    {
        Add(name, text);
        EndResult();
    }

    public override void WriteNoResult(int fields) => _json.WriteNullValue();

    public override void End()
    {
        if (_shape == AnswerShape.Many)
        {
            _json.WriteEndArray();
        }

        if (_shape != AnswerShape.Listing)
        {
            EndLine();
        }
    }

    private void BeginLine(ReadOnlySpan<byte> query)
    {
        _json.WriteStartObject();
        WriteText("query", query);
    }

    private void EndLine()
    {
        _json.WriteEndObject();
        PassOn();
        _output.Write("\n"u8);
        _json.Reset();
    }

    private void PassOn()
    {
        _json.Flush();
        _output.Write(_held.WrittenSpan);
        _held.ResetWrittenCount();
    }

    private void EnterResult()
    {
        if (!_isInResult)
        {
            _json.WriteStartObject();
            _isInResult = true;
        }
    }

    // JSON has no bytes. The field stays a string that every parser takes, and a second one beside it loses nothing.
    private void WriteText(string name, ReadOnlySpan<byte> text)
    {
        if (Utf8.IsValid(text))
        {
            WriteString(name, text);
        }
        else
        {
            WriteString(name, Encoding.UTF8.GetBytes(Encoding.UTF8.GetString(text)));
            WriteString($"{name}Base64", Encoding.UTF8.GetBytes(Convert.ToBase64String(text)));
        }
    }

    private void WriteString(string name, ReadOnlySpan<byte> text)
    {
        _json.WritePropertyName(name);
        for (; text.Length > SegmentBytes; text = text[SegmentBytes..])
        {
            _json.WriteStringValueSegment(text[..SegmentBytes], isFinalSegment: false);
            PassOn();
        }

        _json.WriteStringValueSegment(text, isFinalSegment: true);
    }
}
