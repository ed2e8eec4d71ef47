using System.Runtime.Intrinsics;
using HighPerfPrefix.Bits;

namespace HighPerfPrefix.Tests.Bits;

[Trait("Reaches", "Vectors")]
public class WordBitsTests
{
    [Fact]
    public void BothSelectsFindEveryOneOfAWord()
    {
        var random = new Random(1);
        ulong Next() => (ulong)random.NextInt64() ^ ((ulong)random.NextInt64() << 1);
        IEnumerable<ulong> words = Enumerable.Range(0, 1024).SelectMany(i =>
            new[] { 1UL << i, ~(1UL << i), ulong.MaxValue << i, (ulong)i << 28, Next(), Next() & Next() & Next(), Next() | Next() });

        foreach (ulong word in words)
        {
            int[] positions = [.. Enumerable.Range(0, 64).Where(bit => ((word >> bit) & 1) != 0)];
            Assert.Equal(positions, positions.Select((_, rank) => WordBits.Select(word, rank)).ToArray());
            Assert.Equal(positions, positions.Select((_, rank) => WordBits.SelectPortable(word, rank)).ToArray());
        }
    }

    [Theory]
    [InlineData(new ulong[] { ulong.MaxValue, ulong.MaxValue, ulong.MaxValue, ulong.MaxValue })]
    [InlineData(new ulong[] { 0x01234567_89ABCDEF, 1, 1UL << 63, 0xFEDCBA98_76543210 })]
    public void BothCountsReachTheNearerEndOfALine(ulong[] half)
    {
        for (int position = 0; position < 512; position++)
        {
            IEnumerable<int> bits = position < 256 ? Enumerable.Range(0, position) : Enumerable.Range(position - 256, 512 - position);
            long expected = bits.Count(bit => ((half[bit / 64] >> bit) & 1) != 0);
            Assert.Equal(expected, WordBits.CountToNearerEnd(Vector256.Create(half), position + (5L << 40)));
            Assert.Equal(expected, WordBits.CountToNearerEndPortable(half, position));
        }
    }
}
