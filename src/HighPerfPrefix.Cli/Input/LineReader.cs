namespace HighPerfPrefix.Cli.Input;

/// <summary>
/// Splits one input into lines of checked UTF-8, a buffer at a time. Keys and queries both come through here.
/// Lines end in LF or CRLF, or else all in CR, or with -0 in NUL. A byte-order mark is dropped from the start of any line, where joining files leaves it.
/// </summary>
internal sealed class LineReader(TextSource source, TextFormat format) : IBatchReader
{
    public const string StandardInput = "standard input";

    private const byte LF = (byte)'\n';
    private const byte CR = (byte)'\r';

    // Large enough to make system calls rare, and small enough to stay in the cache until it is split.
    private const int ReadBytes = 1 << 17;

    private byte[] _buffer = GC.AllocateUninitializedArray<byte>(ReadBytes);
    private int _length;
    private bool _hasEnded;

    private long _linesRead;
    private bool _afterCR;
    private bool _sawLF;
    private long _firstLoneCRLine;

    public LineReader(string name, Stream stream, TextFormat format)
        : this(new TextSource(name, stream, format), format)
    {
    }

    private static ReadOnlySpan<byte> ByteOrderMark => "\uFEFF"u8;

    /// <summary>Takes all the whole lines at hand, and waits only if there is none. Returns false at the end.</summary>
    public bool Read(LineBatch batch)
    {
        batch.Reset(source.Name, _linesRead + 1);
        while (batch.Count == 0 && Fill() is > 0 and int length)
        {
            ReadOnlySpan<byte> lines = _buffer.AsSpan(0, length);
            if (source.FindFault(lines) is var (offset, complaint))
            {
                // The lines before the fault go first, so the next call meets it on its first line.
                lines = lines[..WholeLines(lines[..offset])];
                if (lines.IsEmpty)
                {
                    throw Fault(_linesRead + 1, complaint);
                }
            }

            if (format.EndsInNul)
            {
                SplitAtNuls(lines, batch);
            }
            else
            {
                Split(lines, batch);
            }

            _buffer.AsSpan(lines.Length.._length).CopyTo(_buffer);
            _length -= lines.Length;
        }

        return batch.Count > 0;
    }

    public void Dispose() => source.Dispose();

    private int WholeLines(ReadOnlySpan<byte> text) => (format.EndsInNul ? text.LastIndexOf((byte)0) : text.LastIndexOfAny(LF, CR)) + 1;

    private ReadOnlySpan<byte> WithoutMark(ReadOnlySpan<byte> text) => text.StartsWith(ByteOrderMark) && !format.IsRaw ? text[ByteOrderMark.Length..] : text;

    // Reads until the buffer starts with whole lines, and returns their length in bytes.
    private int Fill()
    {
        for (int scanned = 0; !_hasEnded;)
        {
            if (WholeLines(_buffer.AsSpan(scanned.._length)) is > 0 and int whole)
            {
                return scanned + whole;
            }

            scanned = _length;
            if (_length == _buffer.Length)
            {
                Grow();
            }

            int count = source.Read(_buffer.AsSpan(_length, Math.Min(ReadBytes, _buffer.Length - _length)));
            _length += count;
            _hasEnded = count == 0;
        }

        return _length;
    }

    private void Grow()
    {
        if (_length > format.MaxLineBytes)
        {
            throw Fault(_linesRead + 1, $"is longer than the limit of {format.MaxLineBytes >> 20} MiB; check that the input has one key per {format.Unit}");
        }

        // Pages cost nothing until they are filled, so a few large steps beat many copies.
        const int Growth = 16;
        byte[] larger = GC.AllocateUninitializedArray<byte>(_length < format.MaxLineBytes / Growth ? Growth * _length : format.MaxLineBytes + 1);
        _buffer.CopyTo(larger, 0);
        _buffer = larger;
    }

    private void SplitAtNuls(ReadOnlySpan<byte> text, LineBatch batch)
    {
        if (_linesRead == 0)
        {
            text = text.EndsWith(LF)
                ? throw Fault(1, "ends in a line feed, and the input holds no NUL; leave out -0, or end each key with NUL")
                : WithoutMark(text);
        }

        while (!text.IsEmpty)
        {
            int end = text.IndexOf((byte)0);
            batch.Add(end < 0 ? text : text[..end]);
            _linesRead++;
            text = end < 0 ? [] : text[(end + 1)..];
        }
    }

    private void Split(ReadOnlySpan<byte> text, LineBatch batch)
    {
        // Most text has neither a CR nor a byte-order mark, and is split in bulk.
        if (!_afterCR && !text.ContainsAny(CR, ByteOrderMark[0]) && batch.AddLines(text) is > 0 and int taken)
        {
            _linesRead += batch.Count;
            NoteLineEnd(isLoneCR: false);
            text = text[taken..];
        }

        while (!text.IsEmpty)
        {
            // A line is passed on at its CR, since an interactive caller may send no more. The next byte tells what that CR was.
            if (_afterCR)
            {
                _afterCR = false;
                bool isCRLF = text[0] == LF;
                NoteLineEnd(isLoneCR: !isCRLF);
                text = text[(isCRLF ? 1 : 0)..];
                continue;
            }

            text = WithoutMark(text);
            int end = text.IndexOfAny(LF, CR);
            if (end < 0)
            {
                if (!text.IsEmpty)
                {
                    batch.Add(text);
                }

                return;
            }

            batch.Add(text[..end]);
            _linesRead++;
            _afterCR = text[end] == CR;
            if (!_afterCR)
            {
                NoteLineEnd(isLoneCR: false);
            }

            text = text[(end + 1)..];
        }
    }

    // Among lines that end in LF, a CR on its own could as well be part of a key.
    private void NoteLineEnd(bool isLoneCR)
    {
        _sawLF |= !isLoneCR;
        if (isLoneCR && _firstLoneCRLine == 0)
        {
            _firstLoneCRLine = _linesRead;
        }

        if (_sawLF && _firstLoneCRLine != 0 && !format.MixesLineEnds)
        {
            throw Fault(
                _firstLoneCRLine,
                @"holds a lone carriage return, though other lines end in a line feed; remove it, or make it a line end with tr '\r' '\n'");
        }
    }

    private CommandException Fault(long line, string complaint) => new($"{source.Name} {format.Unit} {line} {complaint}.");
}
