using System.Runtime.InteropServices;
using HighPerfPrefix.Bits;
using HighPerfPrefix.Hashing;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Functions.Codes;

/// <summary>Counts values in bounded memory, and chooses which of them deserve a symbol of their own.</summary>
internal sealed class ValueCensus
{
    private const int MaxTracked = 1 << 20;
    private const int TableBitsPerSymbol = 72;

    /// <summary>A value this frequent pays about a quarter of a bit per entry for its place in the table.</summary>
    private const int AlwaysWorthASymbol = 256;

    private readonly Dictionary<ulong, long> _counts = NewValueMap<long>();
    private readonly long[] _countsByWidth = new long[65];

    public ValueCensus(NativeList<ulong> values, CancellationToken cancellationToken)
    {
        for (long i = 0; i < values.Count; i++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            _countsByWidth[PackedBits.WidthOf(values[i])]++;
            CollectionsMarshal.GetValueRefOrAddDefault(_counts, values[i], out _)++;
            if (_counts.Count > MaxTracked)
            {
                ForgetRarerHalf();
            }
        }
    }

    /// <summary>The most frequent value, with a count that may be too low but not too high.</summary>
    public KeyValuePair<ulong, long> Commonest => _counts.DefaultIfEmpty().MaxBy(pair => (pair.Value, pair.Key));

    /// <summary>A dictionary that stays fast on values with equal halves, which all collide under the default comparer.</summary>
    public static Dictionary<ulong, T> NewValueMap<T>() => new(new MixingComparer());

    /// <summary>A code for the counted values, in which a rare one shares its symbol with all of its bit length.</summary>
    public PrefixCodeBuilder MakeCode() => new(ChooseSymbols(), value => Symbol.OfWidth(PackedBits.WidthOf(value)));

    /// <summary>At least one symbol, and one for every value, each with its number of entries.</summary>
    public List<(Symbol Symbol, long Count)> ChooseSymbols()
    {
        List<(Symbol, long)> symbols = [];
        long[] leftByWidth = [.. _countsByWidth];
        foreach ((ulong value, long count) in _counts)
        {
            // Values of width 0 and 1 are ranges already.
            int width = PackedBits.WidthOf(value);
            double bitsSaved = count * (width - 1 - PortableMath.Log2((double)_countsByWidth[width] / count));
            if (width > 1 && (count >= AlwaysWorthASymbol || bitsSaved > TableBitsPerSymbol))
            {
                symbols.Add((new Symbol(value, RawBits: 0), count));
                leftByWidth[width] -= count;
            }
        }

        symbols.AddRange(leftByWidth.Select((count, width) => (Symbol.OfWidth(width), count)).Where(range => range.count > 0));
        return symbols.Count > 0 ? symbols : [default];
    }

    private void ForgetRarerHalf()
    {
        long[] counts = [.. _counts.Values];
        Array.Sort(counts);
        foreach ((ulong value, long count) in _counts)
        {
            if (count <= counts[counts.Length / 2])
            {
                _counts.Remove(value);
            }
        }
    }

    private sealed class MixingComparer : IEqualityComparer<ulong>
    {
        public bool Equals(ulong x, ulong y) => x == y;

        public int GetHashCode(ulong obj) => (int)((obj * SplitMix.Golden) >> 32);
    }
}
