namespace HighPerfPrefix.Tests.Functions;

[Trait("Reaches", "Vectors")]
public class RelativeDictionaryTests
{
    [Theory]
    [InlineData(0, 0)]
    [InlineData(0, 1_000)]
    [InlineData(1_000, 0)]
    [InlineData(1, 100_000)]
    [InlineData(2_000, 200_000)]
    [InlineData(20_000, 200_000)]
    [InlineData(50_000, 50_000)]
    [InlineData(200_000, 2_000)]
    public void EveryKeyOfTheSetIsAnsweredInSpaceThatFollowsTheSmallerSide(int members, int others)
    {
        ulong[] hashes = Hashed.Hashes(members + others);
        using Hashed built = Hashed.Relative(hashes[..members], hashes[members..]);
        using var dictionary = new RelativeDictionary(built.Reader);

        Hashed.AssertMaps(hashes, Hashed.Values(hashes.Length, i => i < members ? 1UL : 0), hash => dictionary.Holds(hash) ? 1UL : 0);
        double fewer = Math.Max(Math.Min(members, others), 1);
        Assert.InRange(built.Bits, 0, (1.35 * fewer * (Math.Log2((hashes.Length + 1) / fewer) + 2)) + (8 * 1024));
    }

    [Fact]
    public void AHashOnBothSidesIsRefused()
    {
        using Hashed built = Hashed.Relative([0], Hashed.Hashes(1_000));

        Assert.False(built.Written);
    }
}
