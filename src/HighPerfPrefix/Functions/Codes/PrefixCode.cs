using HighPerfPrefix.Format;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Functions.Codes;

/// <summary>
/// Decodes a canonical prefix code: read as fractions, the codes rise with their length and leave no gap, so any bits
/// decode to some symbol. A table on the first bits decodes all but the rarest codes without a search.
/// </summary>
internal sealed class PrefixCode
{
    public const int MaxLength = 32;

    private const int TableBits = 12;
    private const int LengthBits = 4;

    private readonly Region _least;
    private readonly Region _rawBits;

    // A code's symbol above its length, or a greater length if the code goes on. Short codes have the first symbols.
    private readonly ushort[] _byFirstBits = new ushort[1 << TableBits];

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
        Array.Fill(_byFirstBits, (ushort)(TableBits + 1));
        for (int length = 0, first = 0, symbol = 0; length <= TableBits; length++)
        {
            for (int spread = 1 << (TableBits - length); first < _lengths[length].End >> (MaxLength - TableBits); first += spread)
            {
                Array.Fill(_byFirstBits, (ushort)((symbol++ << LengthBits) | length), first, spread);
            }
        }
    }

    /// <summary>The symbol whose code is at the top of <paramref name="bits"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Symbol Decode(ulong bits, out int length)
    {
        int entry = _byFirstBits[bits >> -TableBits];
        (long symbol, length) = (entry >> LengthBits, entry & ((1 << LengthBits) - 1));
        if (length > TableBits)
        {
            long padded = (long)(bits >> -MaxLength);
            while (padded >= _lengths[length].End)
            {
                length++;
            }

            symbol = (padded >> (MaxLength - length)) + _lengths[length].ToSymbol;
        }

        // The constructor checked that the codes are complete and as many as the symbols.
        return new Symbol(_least.ReadUnchecked<ulong>(symbol * sizeof(ulong)), _rawBits.ReadUnchecked<byte>(symbol));
    }
}
