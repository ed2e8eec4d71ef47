using System.Text.Json;
using HighPerfPrefix.Cli.Input.Tables;
using HighPerfPrefix.Cli.Output;

namespace HighPerfPrefix.Cli.Input.Json;

/// <summary>
/// Splits JSON into its records, which are the objects at its top or in arrays there. It holds one record at a time, checked
/// whole, and never a line, since an array of any size may be written on one.
/// </summary>
internal sealed class JsonRecords(TextSource source, long titleLines)
{
    private const int MaxDepth = 256;

    private byte[] _buffer = new byte[1 << 17];
    private int _start;
    private int _end;
    private int _checkedEnd;
    private int _recordLength;
    private bool _hasEnded;
    private byte? _lineEnd;
    private long? _openArrayLine;

    public static JsonReaderOptions Syntax => new() { AllowTrailingCommas = true, MaxDepth = MaxDepth };

    /// <summary>The line on which the record starts, or on which reading failed to find one.</summary>
    public long Line { get; private set; } = 1;

    /// <summary>Whether reading failed only because the text ended.</summary>
    public bool IsCutShort { get; private set; }

    public ReadOnlySpan<byte> Current => Unread[.._recordLength];

    private ReadOnlySpan<byte> Unread => _buffer.AsSpan(_start.._checkedEnd);

    /// <summary>Passes over the lines above the JSON, and returns the start of what follows.</summary>
    public ReadOnlySpan<byte> SkipTitle()
    {
        while ((!Unread.IsEmpty || Fill()) && Line <= titleLines)
        {
            Skip(Unread.IndexOf(_lineEnd!.Value) is >= 0 and int end ? end + 1 : Unread.Length);
        }

        return Unread;
    }

    public bool MoveNext()
    {
        Skip(_recordLength);
        _recordLength = 0;
        SkipTitle();
        if (!SkipToRecord())
        {
            return _openArrayLine is long line ? throw CutShort(line, "an array") : false;
        }

        while ((_recordLength = MeasureRecord()) == 0)
        {
            if (!Fill())
            {
                throw CutShort(Line, "an object");
            }
        }

        return true;
    }

    // Commas and byte-order marks may stand anywhere between records, where cutting and joining files leaves them.
    private bool SkipToRecord()
    {
        while (!Unread.IsEmpty || Fill())
        {
            switch (Unread)
            {
                case [(byte)'{', ..]:
                    return true;
                case [(byte)' ' or (byte)'\t' or (byte)'\r' or (byte)'\n' or (byte)',', ..]:
                    Skip(1);
                    break;
                case [0xEF, 0xBB, 0xBF, ..]:
                    Skip(3);
                    break;
                case [(byte)'[', ..] when _openArrayLine is null:
                    _openArrayLine = Line;
                    Skip(1);
                    break;
                case [(byte)']', ..] when _openArrayLine is not null:
                    _openArrayLine = null;
                    Skip(1);
                    break;
                default:
                    throw Fault(Line, $"has {Excerpt(0)} where a JSON object should start; remove it, or make each record an object with named fields");
            }
        }

        return false;
    }

    // The length of the object that starts the unread text, or 0 if its end is not at hand.
    private int MeasureRecord()
    {
        var json = new Utf8JsonReader(Unread, isFinalBlock: false, new JsonReaderState(Syntax));
        try
        {
            while (json.Read())
            {
                if (json is { TokenType: JsonTokenType.EndObject, CurrentDepth: 0 })
                {
                    return (int)json.BytesConsumed;
                }
            }

            return 0;
        }
        catch (JsonException error)
        {
            throw json.CurrentDepth >= MaxDepth - 1
                ? Fault(Line, $"starts an object that is nested deeper than the limit of {MaxDepth} levels; flatten or remove it")
                : Malformed(error);
        }
    }

    private CommandException Malformed(JsonException error)
    {
        int offset = 0;
        for (long line = 0; line < error.LineNumber; line++)
        {
            offset += Unread[offset..].IndexOf((byte)'\n') + 1;
        }

        offset = (int)Math.Min(offset + (error.BytePositionInLine ?? 0), Unread.Length);
        string place = LineAt(offset) == Line ? "" : $" on line {LineAt(offset)}";
        return Fault(Line, $"starts an object that stops being JSON at {Excerpt(offset)}{place}; mend or remove it");
    }

    // Returns false at the end. It fills the whole buffer, since an unfinished record is parsed again after each call.
    private bool Fill()
    {
        if (_hasEnded)
        {
            return false;
        }

        MakeRoom();
        while (_end < _buffer.Length && !_hasEnded)
        {
            int count = source.Read(_buffer.AsSpan(_end));
            _end += count;
            _hasEnded = count == 0;
        }

        ReadOnlySpan<byte> fresh = _buffer.AsSpan(_checkedEnd.._end);
        fresh = _hasEnded ? fresh : TextSource.WholeCharacters(fresh);
        _lineEnd ??= fresh.Contains((byte)'\r') && !fresh.Contains((byte)'\n') ? (byte)'\r' : (byte)'\n';
        if (source.FindFault(fresh) is var (offset, complaint))
        {
            throw Fault(LineAt(Unread.Length + offset), complaint);
        }

        _checkedEnd += fresh.Length;
        return !fresh.IsEmpty || Fill();
    }

    private void MakeRoom()
    {
        int kept = _end - _start;
        if (Unread.Length >= RowParser.MaxRowBytes)
        {
            throw Fault(
                Line, $"starts an object longer than the limit of {RowParser.MaxRowBytes >> 20} MiB; if it wraps the records, {JsonReader.Unwrap("FIELD")}");
        }

        // The last size leaves room for the longest record, and for the character that is held back after it.
        byte[] buffer = kept < _buffer.Length ? _buffer : new byte[Math.Min(8 * kept, RowParser.MaxRowBytes + 4)];
        _buffer.AsSpan(_start, kept).CopyTo(buffer);
        (_buffer, _checkedEnd, _start, _end) = (buffer, _checkedEnd - _start, 0, kept);
    }

    private void Skip(int length)
    {
        Line = LineAt(length);
        _start += length;
    }

    private long LineAt(int offset) => Line + _buffer.AsSpan(_start, offset).Count(_lineEnd ?? 0);

    private string Excerpt(int offset)
    {
        ReadOnlySpan<byte> rest = Unread[offset..];
        rest = rest.IndexOfAny("\r\n"u8) is >= 0 and int end ? rest[..end] : rest;
        return rest.IsEmpty ? "the end of the line" : Units.Quote(rest);
    }

    private CommandException CutShort(long line, string what)
    {
        IsCutShort = true;
        return Fault(line, $"starts {what} that is never closed; check that the input was not cut short");
    }

    private CommandException Fault(long line, string complaint) => new($"{source.Name} line {line} {complaint}.");
}
