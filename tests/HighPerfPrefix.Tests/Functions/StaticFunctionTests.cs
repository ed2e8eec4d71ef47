using HighPerfPrefix.Bits;
using HighPerfPrefix.Format;
using HighPerfPrefix.Functions.Fuse;
using HighPerfPrefix.Hashing;

namespace HighPerfPrefix.Tests.Functions;

[Trait("Reaches", "Vectors")]
public class StaticFunctionTests
{
    [Fact]
    public void ValuesOfEveryWidthReadBack()
    {
        for (int width = 0; width <= 64; width++)
        {
            foreach (int count in new[] { 0, 1, 2, 700 })
            {
                BuildAndCheck(count, width).Dispose();
            }
        }
    }

    [Fact]
    public void AShardThatDoesNotPeelIsTriedAgain()
    {
        HashSet<ulong> multipliers = [];
        for (int count = 0; count < 400; count++)
        {
            using Hashed built = BuildAndCheck(count, 9);
            LayoutReader reader = built.Reader;
            reader.ReadWord();
            multipliers.Add(reader.ReadArray().Read<FuseShard>(0).Multiplier);
        }

        Assert.True(multipliers.Count > 2, $"Only {multipliers.Count} attempts were ever needed.");
    }

    [Theory]
    [InlineData(1_000, 1.45)]
    [InlineData(10_000, 1.25)]
    [InlineData(100_000, 1.13)]
    [InlineData(1_100_000, 1.09)]
    public void TheOverheadShrinksAsTheSetGrows(int count, double cellsPerKey)
    {
        using Hashed built = BuildAndCheck(count, 21);

        Assert.InRange(built.Bits / 21 / count, 1, cellsPerKey);
    }

    [Fact]
    public void ThreadsDoNotChangeTheBytes()
    {
        ulong[] hashes = Hashed.Hashes(1_100_000), values = RandomValues(hashes.Length, 3);
        using Hashed one = Hashed.Static(hashes, values, 3, threads: 1), three = Hashed.Static(hashes, values, 3, threads: 3);

        Assert.True(one.Written && one.Bytes.SequenceEqual(three.Bytes));
    }

    [Fact]
    public void ARepeatedEntryIsStoredOnceAndAHashWithTwoValuesIsRefused()
    {
        ulong[] hashes = Hashed.Hashes(5_000), values = RandomValues(hashes.Length, 8);
        using Hashed plain = Hashed.Static(hashes, values, 8);
        using Hashed repeated = Hashed.Static(
            [.. hashes, .. hashes, .. Enumerable.Repeat(hashes[7], 20_000)],
            [.. values, .. values, .. Enumerable.Repeat(values[7], 20_000)],
            8);
        using Hashed conflicting = Hashed.Static([.. hashes, hashes[7]], [.. values, values[7] ^ 1], 8);

        Hashed.AssertMaps(hashes, values, new StaticFunction(repeated.Reader).ValueOf);
        Assert.Equal(plain.Bits, repeated.Bits);
        Assert.False(conflicting.Written);
    }

    private static ulong[] RandomValues(int count, int width) => Hashed.Values(count, i => SplitMix.Draw(5, i) & WordBits.LowMask(width));

    private static Hashed BuildAndCheck(int count, int width)
    {
        ulong[] hashes = Hashed.Hashes(count), values = RandomValues(count, width);
        Hashed built = Hashed.Static(hashes, values, width);
        using var function = new StaticFunction(built.Reader);
        Hashed.AssertMaps(hashes, values, function.ValueOf);
        Assert.InRange(function.ValueOf(1), 0UL, WordBits.LowMask(width));
        return built;
    }
}
