namespace HighPerfPrefix.Tests.Functions;

[Trait("Reaches", "Vectors")]
public class MinimalPerfectHashTests
{
    [Fact]
    public void SmallSetsAreNumberedWithoutGaps()
    {
        for (int count = 0; count < 500; count++)
        {
            BuildAndCheck(count).Dispose();
        }
    }

    [Theory]
    [InlineData(10_000, 3)]
    [InlineData(600_000, 2.55)]
    public void AKeyTakesUnderThreeBitsWhateverTheThreads(int count, double bitsPerKey)
    {
        using Hashed built = BuildAndCheck(count), serial = Hashed.Perfect(Hashed.Hashes(count), threads: 1);

        Assert.InRange(built.Bits / count, 2, bitsPerKey);
        Assert.True(built.Bytes.SequenceEqual(serial.Bytes));
    }

    [Fact]
    public void EqualHashesAreRefused()
    {
        using Hashed built = Hashed.Perfect([.. Hashed.Hashes(1_000), 0]);

        Assert.False(built.Written);
    }

    private static Hashed BuildAndCheck(int count)
    {
        ulong[] hashes = Hashed.Hashes(count);
        Hashed built = Hashed.Perfect(hashes);
        using var function = new MinimalPerfectHash(built.Reader);
        Assert.True(hashes.Select(function.IndexOf).Order().SequenceEqual(Enumerable.Range(0, count).Select(i => (long)i)));
        Assert.All(Enumerable.Range(1, 50), stranger => Assert.InRange(function.IndexOf((ulong)stranger), 0, Math.Max(count - 1, 0)));
        return built;
    }
}
