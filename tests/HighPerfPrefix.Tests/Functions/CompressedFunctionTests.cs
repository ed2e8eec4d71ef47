using System.Numerics;
using HighPerfPrefix.Format;
using HighPerfPrefix.Functions.Codes;
using HighPerfPrefix.Hashing;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Tests.Functions;

[Trait("Reaches", "Vectors")]
public class CompressedFunctionTests
{
    private static readonly Dictionary<string, Func<ulong, ulong>> Distributions = new()
    {
        ["constant"] = _ => ulong.MaxValue,
        ["geometric"] = random => (ulong)BitOperations.TrailingZeroCount(random),
        ["uniform"] = random => random % 100,
        ["few wide values"] = random => SplitMix.Mix(random % 50),
        ["long tail"] = random => (1UL << 40) / ((random >> 24) + 1),
        ["70% dominant"] = random => random % 100 < 70 ? ulong.MaxValue : random >> 61,
        ["90% dominant"] = random => random % 100 < 90 ? ulong.MaxValue : random >> 61,
        ["99% dominant"] = random => random % 100 < 99 ? ulong.MaxValue : random >> 61,
        ["every width"] = random => SplitMix.Mix(random) >> (int)(random % 64),
        ["all distinct"] = random => random,
    };

    public static TheoryData<string> Names => [.. Distributions.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void ValuesReadBackFromSetsOfAnySize(string distribution)
    {
        foreach (int count in Enumerable.Range(0, 40).Append(300).Append(4_000))
        {
            BuildAndCheck(Draw(distribution, count)).Dispose();
        }
    }

    [Theory]
    [InlineData("constant", 1)]
    [InlineData("geometric", 1.16)]
    [InlineData("uniform", 1.16)]
    [InlineData("few wide values", 1.16)]
    [InlineData("long tail", 1.2)]
    [InlineData("70% dominant", 1.24)]
    [InlineData("90% dominant", 1.3)]
    [InlineData("99% dominant", 1.4)]
    public void TheSizeIsNearTheEntropy(string distribution, double ratio)
    {
        ulong[] values = Draw(distribution, 200_000);
        double entropy = values.CountBy(value => value).Sum(pair => pair.Value * Math.Log2((double)values.Length / pair.Value));

        using Hashed built = BuildAndCheck(values);

        Assert.InRange(built.Bits, entropy, (ratio * entropy) + (8 * 512));
    }

    [Theory]
    [InlineData("geometric")]
    [InlineData("90% dominant")]
    public void ThreadsDoNotChangeTheBytes(string distribution)
    {
        ulong[] values = Draw(distribution, 550_000);
        using Hashed three = BuildAndCheck(values, threads: 3), one = Hashed.Compressed(Hashed.Hashes(values.Length), values, threads: 1);

        Assert.True(one.Bytes.SequenceEqual(three.Bytes));
    }

    [Theory]
    [InlineData("geometric")]
    [InlineData("99% dominant")]
    [InlineData("constant")]
    public void ARepeatedEntryIsFineAndAHashWithTwoValuesIsRefused(string distribution)
    {
        ulong[] hashes = Hashed.Hashes(3_000), values = Draw(distribution, hashes.Length);
        using Hashed repeated = Hashed.Compressed([.. hashes, .. hashes], [.. values, .. values]);
        using Hashed conflicting = Hashed.Compressed([.. hashes, hashes[7]], [.. values, values[7] ^ 1]);

        Hashed.AssertMaps(hashes, values, new CompressedFunction(repeated.Reader).ValueOf);
        Assert.False(conflicting.Written);
    }

    [Fact]
    public void FibonacciCountsGetCodesOfLimitedLength()
    {
        List<(Symbol Symbol, long Count)> symbols = [];
        for (long count = 1, next = 2; symbols.Count < 55; (count, next) = (next, count + next))
        {
            symbols.Add((new Symbol((ulong)count, RawBits: 0), count));
        }

        var builder = new PrefixCodeBuilder(symbols, _ => throw new InvalidOperationException("Every value has a symbol."));
        using var layout = new LayoutWriter();
        builder.Write(layout);
        var code = new PrefixCode(new LayoutReader(layout.Region));

        Assert.All(symbols, item =>
        {
            ulong bits = (ulong)(builder.Encode(item.Symbol.Least, out int length) >> 64);
            Assert.Equal((item.Symbol, length), (code.Decode(bits, out int decoded), decoded));
            Assert.InRange(length, 1, PrefixCode.MaxLength);
        });
    }

    [Fact]
    public void AFrequentValueIsFoundAfterMoreRareOnesThanAreTracked()
    {
        using var values = new NativeList<ulong>();
        values.AddRange(Hashed.Values(1_101_000, i => i < 1_100_000 ? (ulong)i : 1UL << 50));

        var census = new ValueCensus(values, TestContext.Current.CancellationToken);

        Assert.Contains((new Symbol(1UL << 50, RawBits: 0), 1_000), census.ChooseSymbols());
        Assert.Equal(values.Count, census.ChooseSymbols().Sum(item => item.Count));
    }

    private static ulong[] Draw(string distribution, int count) => Hashed.Values(count, i => Distributions[distribution](SplitMix.Draw((ulong)count, i)));

    private static Hashed BuildAndCheck(ulong[] values, int threads = 2)
    {
        ulong[] hashes = Hashed.Hashes(values.Length);
        Hashed built = Hashed.Compressed(hashes, values, threads);
        Hashed.AssertMaps(hashes, values, new CompressedFunction(built.Reader).ValueOf);
        return built;
    }
}
