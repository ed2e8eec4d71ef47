using HighPerfPrefix.Format;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Functions.Codes;

/// <summary>
/// Decodes a canonical prefix code: read as fractions, the codes rise with their length and leave no gap, so any bits
/// decode to some symbol. A table on the first byte finds the length of a short code without a search.
/// </summary>
internal sealed class PrefixCode
{
    public const int MaxLength = 32;

    private readonly Region _least;
    private readonly Region _rawBits;
    private readonly byte[] _shortestByFirstByte = new byte[256];

    // For each length: where its codes end, when padded to the greatest length, and a code's distance to its symbol.
    private readonly (long End, long ToSymbol)[] _lengths = new (long, long)[MaxLength + 1];

    public PrefixCode(LayoutReader layout)
    {
        Region counts = layout.ReadArray();
        _least = layout.ReadArray();
        _rawBits = layout.ReadArray();
        long end = 0, symbols = 0;
        for (int length = 0; length <= MaxLength; length++)
        {
            long count = length < counts.Length / sizeof(uint) ? counts.Read<uint>(length * sizeof(uint)) : 0;
            long firstCode = end >> (MaxLength - length);
            IndexFormatException.ThrowIf(firstCode + count > 1L << length);
            end += count << (MaxLength - length);
            _lengths[length] = (end, symbols - firstCode);
            symbols += count;
        }

        IndexFormatException.ThrowIf(end != 1L << MaxLength || symbols != _least.WordCount || symbols != _rawBits.Length);
        for (int first = 0, length = 0; first < _shortestByFirstByte.Length; first++)
        {
            length = LengthOf((long)first << (MaxLength - 8), length);
            _shortestByFirstByte[first] = (byte)length;
        }
    }

    /// <summary>The symbol whose code is at the top of <paramref name="bits"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Symbol Decode(ulong bits, out int length)
    {
        long padded = (long)(bits >> (64 - MaxLength));
        length = LengthOf(padded, _shortestByFirstByte[bits >> 56]);

        // The constructor checked that the codes are complete and as many as the symbols.
        long symbol = (padded >> (MaxLength - length)) + _lengths[length].ToSymbol;
        return new Symbol(_least.ReadUnchecked<ulong>(symbol * sizeof(ulong)), _rawBits.ReadUnchecked<byte>(symbol));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int LengthOf(long padded, int atLeast)
    {
        while (padded >= _lengths[atLeast].End)
        {
            atLeast++;
        }

        return atLeast;
    }
}
