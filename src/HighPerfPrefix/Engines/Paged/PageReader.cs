using System.Collections.Concurrent;
using HighPerfPrefix.Memory;
using ZstdSharp;

namespace HighPerfPrefix.Engines.Paged;

/// <summary>Takes a page's bytes apart: numbers of seven bits to a byte, and streams that Zstandard may have packed.</summary>
internal ref struct PageReader(ReadOnlySpan<byte> bytes)
{
    /// <summary>So many zeros follow an inflated stream, for the vectors that reach past its end.</summary>
    public const int Padding = 32;

    private static readonly ConcurrentBag<Decompressor> Spares = [];

    private ReadOnlySpan<byte> _rest = bytes;

    public readonly int Remaining => _rest.Length;

    /// <summary>Reads a number that must lie between 0 and <paramref name="max"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long ReadNumber(long max = long.MaxValue)
    {
        long number = 0;
        for (int shift = 0, next = 0x80; next >= 0x80; shift += 7, _rest = _rest[1..])
        {
            IndexFormatException.ThrowIf(_rest.IsEmpty || shift == 63);
            number |= (long)((next = _rest[0]) & 0x7F) << shift;
        }

        IndexFormatException.ThrowIf(number > max);
        return number;
    }

    /// <summary>Puts the next stream in place of what the buffer held, with <see cref="Padding"/> in its free room.</summary>
    public ReadOnlySpan<byte> ReadStream(ref Scratch<byte> buffer)
    {
        int length = (int)ReadNumber(Array.MaxLength - Padding), stored = (int)ReadNumber(int.MaxValue);
        IndexFormatException.ThrowIf(stored > _rest.Length || (stored != length && length > PageFormat.MaxInflated));
        buffer.Length = 0;
        Span<byte> stream = buffer.Reserve(length + Padding)[..length];
        if (stored == length)
        {
            _rest[..stored].CopyTo(stream);
        }
        else
        {
            Inflate(_rest[..stored], stream);
        }

        _rest = _rest[stored..];
        buffer.Length = length;
        buffer.Free[..Padding].Clear();
        return stream;
    }

    private static void Inflate(ReadOnlySpan<byte> packed, Span<byte> stream)
    {
        Decompressor zstd = Spares.TryTake(out Decompressor? spare) ? spare : new Decompressor();
        try
        {
            IndexFormatException.ThrowIf(!zstd.TryUnwrap(packed, stream, out int written) || written != stream.Length);
        }
        catch (ZstdException)
        {
            IndexFormatException.ThrowIf(true);
        }
        finally
        {
            Spares.Add(zstd);
        }
    }
}
