using System.Numerics;
using HighPerfPrefix.Tests.Support;

namespace HighPerfPrefix.Tests.Queries;

[Trait("Reaches", "Vectors")]
public sealed class NextTokenTests
{
    private const int Vocabulary = 700;

    [Theory]
    [InlineData(IndexEngine.Blocked)]
    [InlineData(IndexEngine.Grammar)]
    [InlineData(IndexEngine.Automaton)]
    [InlineData(IndexEngine.Paged)]
    [InlineData(IndexEngine.ZFast)]
    [InlineData(IndexEngine.ConstantTime)]
    public void TheNextTokensAreThoseOfAScan(IndexEngine engine)
    {
        AssertNextTokens<ushort>(engine);
        AssertNextTokens<uint>(engine);
    }

    [Fact]
    public void TooLittleRoomGetsTheFirstTokensAndTooShortAMaskIsRefused()
    {
        using TokenIndex<uint> index = TokenIndex.Build<uint>([[1, 5], [1, uint.MaxValue], [1, 9]], null, Indexes.Token);
        uint[] room = new uint[2];
        Assert.Equal(3, index.NextTokens([1], room));
        Assert.Equal([5u, 9u], room);
        Assert.Contains("4294967295", Assert.Throws<ArgumentException>(() => index.NextTokenMask([1], new bool[10])).Message);
        Assert.Throws<ArgumentException>(() => index.NextTokenMasks([[], []], new bool[5]));
        Assert.Equal(0, Allocations.Of(() => index.NextTokens(room.AsSpan(0, 0), room)));
    }

    private static void AssertNextTokens<T>(IndexEngine engine)
        where T : unmanaged, IUnsignedNumber<T>
    {
        var random = new Random(1);
        T[] Sequence(int most) =>
            [.. Enumerable.Range(0, random.Next(most + 1)).Select(_ => T.CreateChecked(random.Next(2) == 0 ? 256 * random.Next(3) : random.Next(Vocabulary)))];

        T[][] keys = [.. Enumerable.Range(0, 2000).Select(_ => Sequence(5))], prefixes = [.. Enumerable.Range(0, 100).Select(_ => Sequence(3))];
        T[][] expected = Array.ConvertAll(prefixes, prefix =>
            keys.Where(key => key.Length > prefix.Length && key.Take(prefix.Length).SequenceEqual(prefix)).Select(key => key[prefix.Length]).Distinct().Order()
                .ToArray());

        using TokenIndex<T> index = TokenIndex.Build(keys, new BuildOptions { Engine = engine }, Indexes.Token);
        (T[] tokens, long[] ends, bool[] masks) = (new T[prefixes.Length * Vocabulary], new long[prefixes.Length], new bool[prefixes.Length * Vocabulary]);
        Array.Fill(masks, true);
        Assert.Equal(expected.Sum(next => next.Length), index.NextTokens(prefixes, tokens, ends));
        index.NextTokenMasks(prefixes, masks);
        for (int i = 0; i < prefixes.Length; i++)
        {
            Assert.Equal(expected[i], tokens[(int)(i == 0 ? 0 : ends[i - 1])..(int)ends[i]]);
            Assert.Equal(expected[i], Enumerable.Range(0, Vocabulary).Where(token => masks[(i * Vocabulary) + token]).Select(T.CreateChecked));
        }
    }
}
