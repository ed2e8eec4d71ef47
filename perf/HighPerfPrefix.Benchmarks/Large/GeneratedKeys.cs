using System.Buffers.Binary;
using System.Runtime.InteropServices;
using HighPerfPrefix.Hashing;

namespace HighPerfPrefix.Benchmarks.Large;

/// <summary>
/// Sorted keys of 26 to 41 random hex digits, any of which can be computed from its rank alone. The first 16 digits are
/// a random number from the rank's own stretch of the 64-bit numbers.
/// </summary>
internal sealed class GeneratedKeys(long count)
{
    /// <summary>The room that <see cref="At"/> needs.</summary>
    public const int BufferBytes = 48;

    private const int ShortestKey = 26;

    private readonly ulong _stretch = ulong.MaxValue / (ulong)count;

    public long Count => count;

    public Span<byte> At(long rank, Span<byte> buffer)
    {
        ulong noise = SplitMix.Draw((ulong)rank, 0), tail = SplitMix.Draw((ulong)rank, 1);
        WriteHex(((ulong)rank * _stretch) + Math.BigMul(noise, _stretch, out _), buffer);
        WriteHex(tail, buffer[16..]);
        WriteHex(noise, buffer[32..]);
        return buffer[..(ShortestKey + (int)(noise & 15))];
    }

    /// <summary>The keys that start with a prefix, by binary search.</summary>
    public RankRange Locate(ReadOnlySpan<byte> prefix) => new(CountBelow(prefix, orEqual: false), CountBelow(prefix, orEqual: true));

    private static void WriteHex(ulong number, Span<byte> digits) =>
        Convert.TryToHexStringLower(MemoryMarshal.AsBytes([BinaryPrimitives.ReverseEndianness(number)]), digits, out _);

    private long CountBelow(ReadOnlySpan<byte> prefix, bool orEqual)
    {
        Span<byte> buffer = stackalloc byte[BufferBytes];
        (long low, long high) = (0, count);
        while (low < high)
        {
            long middle = (low + high) / 2;
            Span<byte> key = At(middle, buffer);
            int order = key[..Math.Min(key.Length, prefix.Length)].SequenceCompareTo(prefix);
            (low, high) = order < 0 || (orEqual && order == 0) ? (middle + 1, high) : (low, middle);
        }

        return low;
    }
}
