using HighPerfPrefix.Memory;
using ZstdSharp;

namespace HighPerfPrefix.Engines.Paged.Building;

/// <summary>Writes what a <see cref="PageReader"/> takes apart. It serves one thread, and keeps its compressor from page to page.</summary>
internal sealed class PageWriter : IDisposable
{
    private const int ThoroughLevel = 9;
    private const int QuickLevel = 1;

    private readonly Compressor _zstd = new();
    private readonly NativeList<byte> _page = new();
    private readonly NativeList<byte> _stream = new();
    private readonly NativeList<byte> _packed = new();

    /// <summary>The bytes that <see cref="AddString"/> takes, but for escapes.</summary>
    public static int SizeOfString(int length, int shared) => 1 + length - shared;

    public static int SizeOfNumber(long number) => 1 + ((int)long.Log2(number) / 7);

    public void Begin(int level, long count, long firstRank)
    {
        _page.Truncate(0);
        Add(_page, level);
        Add(_page, count);
        Add(_page, firstRank);
    }

    public void AddNumber(long number) => Add(_stream, number);

    /// <summary>Adds a string as the bytes to drop from the one before, and those that follow.</summary>
    /// <remarks>The marker also ends the string before. A length would cost more, since it spoils the matches that run across strings.</remarks>
    public void AddString(int dropped, ReadOnlySpan<byte> suffix)
    {
        _stream.Add((byte)Math.Min(dropped, PageFormat.LongDrop));
        if (dropped >= PageFormat.LongDrop)
        {
            AddNumber(dropped - PageFormat.LongDrop);
        }

        for (int marker; (marker = suffix.IndexOfAnyInRange((byte)0, PageFormat.Escape)) >= 0; suffix = suffix[(marker + 1)..])
        {
            _stream.AddRange(suffix[..marker]);
            _stream.AddRange([PageFormat.Escape, suffix[marker]]);
        }

        _stream.AddRange(suffix);
    }

    public void EndStream()
    {
        ReadOnlySpan<byte> stream = _stream.AsSpan(), stored = stream;
        if (stream.Length <= PageFormat.MaxInflated)
        {
            _packed.Resize(2L * stream.Length);
            stored = Pack(stream, QuickLevel, _packed.AsSpan(0, stream.Length));

            // In text with nothing to match, such as hashes, a thorough search takes chance matches, and gives a longer stream.
            stored = Pack(stream, ThoroughLevel, _packed.AsSpan(stream.Length, stream.Length)) is var thorough && thorough.Length < stored.Length ? thorough
                : stored;
        }

        Add(_page, stream.Length);
        Add(_page, stored.Length);
        _page.AddRange(stored);
        _stream.Truncate(0);
    }

    /// <summary>The page, until the next begins.</summary>
    public ReadOnlySpan<byte> End() => _page.AsSpan();

    public void Dispose()
    {
        _zstd.Dispose();
        _page.Dispose();
        _stream.Dispose();
        _packed.Dispose();
    }

    private static void Add(NativeList<byte> bytes, long number)
    {
        for (; number >= 0x80; number >>= 7)
        {
            bytes.Add((byte)(number | 0x80));
        }

        bytes.Add((byte)number);
    }

    /// <summary>The packed stream if that is shorter, and else the stream itself.</summary>
    private ReadOnlySpan<byte> Pack(ReadOnlySpan<byte> stream, int level, Span<byte> room)
    {
        _zstd.Level = level;
        return !stream.IsEmpty && _zstd.TryWrap(stream, room, out int length) && length < stream.Length ? room[..length] : stream;
    }
}
