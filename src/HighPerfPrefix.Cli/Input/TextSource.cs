using System.Buffers;
using System.Text;
using System.Text.Unicode;

namespace HighPerfPrefix.Cli.Input;

/// <summary>The bytes of one input as UTF-8. It unpacks and decodes what the first bytes or the user declare, and guesses nothing.</summary>
internal sealed class TextSource : IDisposable
{
    // A decoder that threw would not say on which line. It leaves this noncharacter instead, for FindFault to find.
    private const string BrokenCharacter = "\uFFFF";

    // UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
    private static readonly Encoding[] MarkedEncodings =
        [Encoding.UTF32, new UTF32Encoding(bigEndian: true, byteOrderMark: true), Encoding.Unicode, Encoding.BigEndianUnicode];

    private static readonly (byte[] Signature, string Format, string Unpacker)[] Archives =
    [
        ([0xFD, .. "7zXZ"u8], "an xz", "xz -dc"),
        ([.. ZstdContent.Signature], "a zstd", "zstd -dc"),
        ([0x04, 0x22, 0x4D, 0x18], "an lz4", "lz4 -dc"),
        ([0x1F, 0x9D], "a compress (.Z)", "gzip -dc"),

        // The digit is the level of compression. A block follows it, or in an empty file the end.
        .. "123456789".SelectMany(level => new (byte[], string, string)[]
        {
            ([.. "BZh"u8, (byte)level, .. "1AY&SY"u8], "a bzip2", "bzip2 -dc"),
            ([.. "BZh"u8, (byte)level, 0x17, .. "rE8P"u8, 0x90], "a bzip2", "bzip2 -dc"),
        }),
        ([.. "PK"u8, 3, 4], "a zip", "unzip -p"),
    ];

    private readonly Stream? _unpacked;
    private readonly Encoding? _encoding;
    private readonly Stream _utf8;
    private ReadOnlyMemory<byte> _peeked;

    /// <summary>Waits for the first bytes of the stream, which stays the caller's to close.</summary>
    public TextSource(string name, Stream stream, TextFormat format)
    {
        (Name, Format) = (name, format);
        try
        {
            var raw = new PeekableStream(stream);
            _unpacked = raw.StartsWith([0x1F, 0x8B]) ? new GzipContent(raw)
                : raw.StartsWith(ZstdContent.Signature) || raw.StartsWith(ZstdContent.SkippableSignature) ? new ZstdContent(name, raw)
                : null;
            PeekableStream text = _unpacked is null ? raw : new PeekableStream(_unpacked);
            RefuseKnownFormats(text);
            _encoding = format.IsRaw || text.StartsWith(Encoding.UTF8.Preamble) ? null
                : Array.Find(MarkedEncodings, encoding => text.StartsWith(encoding.Preamble)) ?? format.Encoding;
            if (format.StaysInPlace && (_unpacked is null ? _encoding?.WebName.ToUpperInvariant() : $"{Packer} data") is string form)
            {
                throw new CommandException(
                    $"{name} is {form}, which --keys external cannot read in place; make a plain UTF-8 file of it, or use --keys compress.");
            }

            _utf8 = _encoding is null ? text : Transcode(text, _encoding);
        }
        catch (Exception error) when (error is IOException or InvalidDataException)
        {
            throw Explain(error);
        }
    }

    public string Name { get; }

    public TextFormat Format { get; }

    private string Packer => _unpacked is ZstdContent ? "zstd" : "gzip";

    /// <summary>Leaves off the last character of UTF-8 unless it is ASCII, since a read may have cut it.</summary>
    public static ReadOnlySpan<byte> WholeCharacters(ReadOnlySpan<byte> text) =>
        text[^Math.Min(text.Length, 4)..] is var tail && tail.LastIndexOfAnyExceptInRange((byte)0x80, (byte)0xBF) is >= 0 and int lead && tail[lead] > 0x7F
            ? text[..^(tail.Length - lead)]
            : text;

    /// <summary>Waits for this many bytes, or for the end. They stay unread.</summary>
    public ReadOnlySpan<byte> Peek(int length)
    {
        if (_peeked.Length < length)
        {
            byte[] bytes = GC.AllocateUninitializedArray<byte>(length);
            int filled = 0;
            while (filled < length && Read(bytes.AsSpan(filled)) is > 0 and int count)
            {
                filled += count;
            }

            _peeked = bytes.AsMemory(0, filled);
        }

        return _peeked.Span;
    }

    /// <summary>Reads what is at hand, waiting only if there is nothing. Returns 0 at the end.</summary>
    public int Read(Span<byte> buffer)
    {
        if (!_peeked.IsEmpty)
        {
            int count = Math.Min(buffer.Length, _peeked.Length);
            _peeked.Span[..count].CopyTo(buffer);
            _peeked = _peeked[count..];
            return count;
        }

        try
        {
            return _utf8.Read(buffer);
        }
        catch (Exception error) when (error is IOException or InvalidDataException)
        {
            throw Explain(error);
        }
    }

    /// <summary>Finds the first byte of whole characters that is not text. The complaint completes "FILE line N ...".</summary>
    public (int Offset, string Complaint)? FindFault(ReadOnlySpan<byte> lines)
    {
        if (Format.IsRaw)
        {
            return null;
        }

        int nul = Format.EndsInNul ? -1 : lines.IndexOf((byte)0);
        ReadOnlySpan<byte> beforeNul = nul < 0 ? lines : lines[..nul];
        if (_encoding is not null && FindUndecoded(beforeNul, _encoding) is >= 0 and int broken)
        {
            return (broken, $"is not valid {_encoding.WebName.ToUpperInvariant()}; name its true encoding with --encoding, or save it again as UTF-8");
        }

        if (!Utf8.IsValid(beforeNul))
        {
            int offset = 0;
            while (Rune.DecodeFromUtf8(beforeNul[offset..], out _, out int length) == OperationStatus.Done)
            {
                offset += length;
            }

            string likely = nul < 0 ? "windows-1252" : "utf-16le";
            string remedy = Format.StaysInPlace
                ? $"convert it, for example with iconv -f {likely} -t UTF-8"
                : $"name its encoding, for example --encoding {likely}";
            return (offset, $"is not UTF-8 (byte 0x{lines[offset]:X2}); {remedy}, or keep its bytes with --encoding raw");
        }

        return nul < 0
            ? null
            : (nul, "holds a NUL byte, which text does not; " +
                "add -0 if it holds keys that end in NUL, or --encoding utf-16le if it is UTF-16 with no byte-order mark");
    }

    public void Dispose()
    {
        _utf8.Dispose();
        _unpacked?.Dispose();
    }

    private static Stream Transcode(Stream text, Encoding encoding)
    {
        var strict = (Encoding)encoding.Clone();
        strict.DecoderFallback = new DecoderReplacementFallback(BrokenCharacter);
        return Encoding.CreateTranscodingStream(text, strict, Encoding.UTF8);
    }

    // A code page turns the bytes that it does not define into the controls U+0080 to U+009F, which are no part of any text.
    private static int FindUndecoded(ReadOnlySpan<byte> text, Encoding encoding)
    {
        int broken = text.IndexOf("\uFFFF"u8);
        for (int i = 0, end = broken < 0 ? text.Length : broken; encoding.IsSingleByte && text[i..end].IndexOf((byte)0xC2) is >= 0 and int lead;)
        {
            i += lead + 1;
            if (text[i] < 0xA0)
            {
                return i - 1;
            }
        }

        return broken;
    }

    private void RefuseKnownFormats(PeekableStream text)
    {
        if (text.StartsWith([0x89, .. "HPFX\r\n"u8, 0x1A]))
        {
            throw new CommandException($"{Name} is an index, not text; give the keys as text, which hpprefix search INDEX '' lists.");
        }

        foreach ((byte[] signature, string format, string unpacker) in Archives)
        {
            if (text.StartsWith(signature))
            {
                throw new CommandException($"{Name} is {format} file, not text; pipe it through {unpacker}.");
            }
        }
    }

    private CommandException Explain(Exception error) => error is InvalidDataException
        ? new CommandException($"{Name} is {Packer} data that is damaged, cut short or followed by something else; check it with {Packer} -t.")
        : CommandException.CannotRead(Name, error);
}
