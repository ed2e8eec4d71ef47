using System.Buffers;
using System.IO.Compression;
using System.Text;
using System.Text.Unicode;

namespace HighPerfPrefix.Cli.Input;

/// <summary>The bytes of one input as UTF-8. It unpacks and decodes what the first bytes declare, and guesses nothing.</summary>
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
        ([0x28, 0xB5, 0x2F, 0xFD], "a zstd", "zstd -dc"),
        ([0x04, 0x22, 0x4D, 0x18], "an lz4", "lz4 -dc"),
        ([.. "BZh91AY&SY"u8], "a bzip2", "bzip2 -dc"),
        ([.. "PK"u8, 3, 4], "a zip", "unzip -p"),
    ];

    private readonly PeekableStream _raw;
    private readonly GZipStream? _gzip;
    private readonly Encoding? _encoding;
    private readonly Stream _utf8;

    /// <summary>Waits for the first bytes of the stream, which stays the caller's to close.</summary>
    public TextSource(string name, Stream stream)
    {
        Name = name;
        try
        {
            _raw = new PeekableStream(stream);
            _gzip = _raw.StartsWith([0x1F, 0x8B]) ? new GZipStream(_raw, CompressionMode.Decompress) : null;
            PeekableStream text = _gzip is null ? _raw : new PeekableStream(_gzip);
            RefuseKnownFormats(text);
            _encoding = Array.Find(MarkedEncodings, encoding => text.StartsWith(encoding.Preamble));
            _utf8 = _encoding is null ? text : Transcode(text, _encoding);
        }
        catch (Exception error) when (error is IOException or InvalidDataException)
        {
            throw Explain(error);
        }
    }

    public string Name { get; }

    /// <summary>Reads what is at hand, waiting only if there is nothing. Returns 0 at the end.</summary>
    public int Read(Span<byte> buffer)
    {
        try
        {
            // GZipStream stops without complaint where something other than gzip follows.
            int count = _utf8.Read(buffer);
            return count > 0 || _raw.HasEnded ? count : throw new InvalidDataException();
        }
        catch (Exception error) when (error is IOException or InvalidDataException)
        {
            throw Explain(error);
        }
    }

    /// <summary>Finds the first byte of whole lines that is not text. The complaint completes "FILE line N ...".</summary>
    public (int Offset, string Complaint)? FindFault(ReadOnlySpan<byte> lines)
    {
        int nul = lines.IndexOf((byte)0);
        ReadOnlySpan<byte> beforeNul = nul < 0 ? lines : lines[..nul];
        if (_encoding is not null && beforeNul.IndexOf("\uFFFF"u8) is >= 0 and int broken)
        {
            return (broken, $"is not valid {_encoding.WebName.ToUpperInvariant()}; save the text again, as UTF-8");
        }

        if (!Utf8.IsValid(beforeNul))
        {
            int offset = 0;
            while (Rune.DecodeFromUtf8(beforeNul[offset..], out _, out int length) == OperationStatus.Done)
            {
                offset += length;
            }

            string likely = nul < 0 ? "WINDOWS-1252" : "UTF-16LE";
            return (offset, $"is not UTF-8 (byte 0x{lines[offset]:X2}); convert it from its encoding, for example with iconv -f {likely} -t UTF-8");
        }

        return nul < 0 ? null : (nul, "holds a NUL byte, so it is not UTF-8 text; if it is UTF-16 with no byte-order mark, convert it with iconv -f UTF-16LE -t UTF-8");
    }

    public void Dispose()
    {
        _utf8.Dispose();
        _gzip?.Dispose();
    }

    private static Stream Transcode(Stream text, Encoding encoding) => Encoding.CreateTranscodingStream(
        text,
        Encoding.GetEncoding(encoding.CodePage, EncoderFallback.ExceptionFallback, new DecoderReplacementFallback(BrokenCharacter)),
        Encoding.UTF8);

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
        ? new CommandException($"{Name} is gzip data that is damaged, cut short or followed by something else; check it with gzip -t.")
        : CommandException.CannotRead(Name, error);
}
