using HighPerfPrefix.Format;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Functions.Codes;

/// <summary>Makes the canonical Huffman code that a <see cref="PrefixCode"/> reads, and encodes values in it.</summary>
internal sealed class PrefixCodeBuilder
{
    private readonly (Symbol Symbol, long Count, int Length)[] _symbols;
    private readonly Dictionary<ulong, Code> _ofValue = ValueCensus.NewValueMap<Code>();
    private readonly Dictionary<ulong, Code> _ofRange = ValueCensus.NewValueMap<Code>();
    private readonly Func<ulong, Symbol> _rangeOf;

    /// <param name="symbols">Each with its number of entries.</param>
    /// <param name="rangeOf">The symbol of a value that has none of its own.</param>
    public PrefixCodeBuilder(List<(Symbol Symbol, long Count)> symbols, Func<ulong, Symbol> rangeOf)
    {
        _rangeOf = rangeOf;
        (Symbol Symbol, long Count)[] rarestFirst = [.. symbols.OrderBy(item => (item.Count, item.Symbol.Least, item.Symbol.RawBits))];
        int[] lengths = LimitedLengths(Array.ConvertAll(rarestFirst, item => item.Count), PrefixCode.MaxLength);
        _symbols = [.. rarestFirst.Select((item, i) => (item.Symbol, item.Count, Length: lengths[i])).OrderBy(item => item.Length)];

        ulong next = 0;
        foreach ((Symbol symbol, long count, int length) in _symbols)
        {
            var code = new Code(symbol, (uint)(next >> (PrefixCode.MaxLength - length)), length);
            next += 1UL << (PrefixCode.MaxLength - length);
            TotalBits += count * (length + symbol.RawBits);
            (symbol.RawBits == 0 ? _ofValue : _ofRange)[symbol.Least] = code;
        }
    }

    /// <summary>About how long all the counted values are, once encoded.</summary>
    public long TotalBits { get; }

    /// <summary>The code of a counted value and then its raw bits, from the top of the result down.</summary>
    public UInt128 Encode(ulong value, out int length)
    {
        if (!_ofValue.TryGetValue(value, out Code code))
        {
            code = _ofRange[_rangeOf(value).Least];
        }

        length = code.Length + code.Symbol.RawBits;
        return (((UInt128)code.Bits << code.Symbol.RawBits) | (value - code.Symbol.Least)) << (128 - length);
    }

    public void Write(LayoutWriter layout)
    {
        using var countsByLength = new NativeList<uint>(_symbols[^1].Length + 1);
        using var least = new NativeList<ulong>();
        using var rawBits = new NativeList<byte>();
        foreach ((Symbol symbol, _, int length) in _symbols)
        {
            countsByLength[length]++;
            least.Add(symbol.Least);
            rawBits.Add((byte)symbol.RawBits);
        }

        layout.WriteArray(countsByLength.Region);
        layout.WriteArray(least.Region);
        layout.WriteArray(rawBits.Region);
    }

    /// <summary>The code lengths for some weights, which are flattened until no code is too long.</summary>
    public static int[] LimitedLengths(long[] ascending, int maxLength)
    {
        int[] lengths;
        while ((lengths = HuffmanLengths(ascending)).Max() > maxLength)
        {
            ascending = Array.ConvertAll(ascending, weight => (weight / 2) + 1);
        }

        return lengths;
    }

    // Merged nodes arise in order of weight, so the lightest node heads either the leaves or the merged ones.
    private static int[] HuffmanLengths(long[] ascending)
    {
        int leaves = ascending.Length;
        long[] weights = [.. ascending, .. new long[leaves - 1]];
        int[] parents = new int[weights.Length];
        for (int node = leaves, leaf = 0, merged = leaves; node < weights.Length; node++)
        {
            for (int side = 0; side < 2; side++)
            {
                int child = leaf < leaves && (merged == node || weights[leaf] <= weights[merged]) ? leaf++ : merged++;
                weights[node] += weights[child];
                parents[child] = node;
            }
        }

        int[] depths = new int[weights.Length];
        for (int node = weights.Length - 2; node >= 0; node--)
        {
            depths[node] = depths[parents[node]] + 1;
        }

        return depths[..leaves];
    }

    private readonly record struct Code(Symbol Symbol, uint Bits, int Length);
}
