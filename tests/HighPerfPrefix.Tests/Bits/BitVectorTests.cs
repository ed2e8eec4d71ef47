using HighPerfPrefix.Bits;
using HighPerfPrefix.Format;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Tests.Bits;

[Trait("Reaches", "Vectors")]
public class BitVectorTests
{
    private delegate void Batch(ReadOnlySpan<long> arguments, Span<long> results);

    public static MatrixTheoryData<int, double> LengthsAndDensities =>
        new([0, 1, 63, 64, 255, 256, 257, 511, 512, 513, 65_279, 65_535, 65_536, 200_003], [0, 0.0003, 0.02, 0.5, 0.9997, 1]);

    [Theory]
    [MemberData(nameof(LengthsAndDensities))]
    public void QueriesMatchAScan(int length, double density) => AssertBuilds(RandomBits(length, density));

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void QueriesMatchAScanWhereTheDensityJumps(int seed) => AssertBuilds(UnevenBits(seed, runs: 24, maxRun: 150_000));

    [Fact]
    public void SelectCrossesGapsOfEveryNumberOfLines()
    {
        bool[] bits = [.. Enumerable.Range(0, 70).SelectMany(lines => RandomBits(700, 1).Concat(new bool[512 * lines]))];

        AssertBuilds(bits);
        AssertBuilds([.. bits.Select(bit => !bit)]);
    }

    [Fact]
    public void BitsBeyondTheLengthAreIgnored()
    {
        using var vector = BitVector.Build([ulong.MaxValue, ulong.MaxValue, ulong.MaxValue], 67);

        Assert.Equal(67, vector.OneCount);
        Assert.Equal([ulong.MaxValue, 7], vector.Words.ToArray());
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.001)]
    [InlineData(0.2)]
    [InlineData(0.39)]
    [InlineData(0.5)]
    [InlineData(0.795)]
    [InlineData(1)]
    public void TheTablesAddUnderSixPercent(double density)
    {
        const int Words = 1 << 18;
        ulong[] words = new ulong[Words];
        words.AsSpan(0, (int)(Words * density)).Fill(ulong.MaxValue);

        using var vector = BitVector.Build(words, 64L * Words);

        Assert.InRange(vector.SizeInBytes / (8.0 * Words), 1, 1.058);
    }

    [Fact]
    public void ANestedVectorCanLeaveOutASelectTable()
    {
        using var words = new NativeList<ulong>(10_000);
        words.AsSpan().Fill(0xF0);
        using var layout = new LayoutWriter();
        BitVectorBuilder.Write(layout, words.Region, 640_000, SelectTables.Both);
        BitVectorBuilder.Write(layout, words.Region, 640_000, SelectTables.Zeros);

        var reader = new LayoutReader(layout.Region);
        using var both = new BitVector(reader);
        long fullSize = reader.Position;
        using var zerosOnly = new BitVector(reader);

        Assert.InRange(reader.Position - fullSize, 0, fullSize - 500);
        Assert.Equal(68, both.PositionOfOne(4));
        Assert.Equal(8, zerosOnly.PositionOfZero(4));
        Assert.Throws<IndexFormatException>(() => zerosOnly.PositionOfOne(4));
    }

    [Fact]
    public void ASavedVectorGivesTheSameAnswers()
    {
        bool[] bits = RandomBits(5_000, 0.3);
        using BitVector vector = Build(bits);

        PartChecks.SurvivesSaving(vector, BitVector.Open, BitVector.Open, opened => AssertMatches(bits, opened));
    }

    [Fact]
    public void AFileOfAnotherPartIsRefused()
    {
        using var array = PackedArray.Build([1, 2, 3]);

        PartChecks.WithSavedFile(array, path =>
            Assert.Equal(FormatProblem.WrongKind, Assert.Throws<IndexFormatException>(() => BitVector.Open(path)).Problem));
    }

    [Fact]
    public void QueriesAllocateNothing()
    {
        using BitVector vector = Build(RandomBits(5_000, 0.3));

        PartChecks.AllocatesNothing(() => QueryAcross(vector));
    }

    [Fact]
    public void ArgumentsOutOfRangeAreRefused()
    {
        using var vector = BitVector.Build([0b0110], 5);

        PartChecks.AllThrow<ArgumentOutOfRangeException>(
            () => BitVector.Build([0], 65),
            () => BitVector.Build([0], -1),
            () => _ = vector[5],
            () => vector.Rank(-1),
            () => vector.Rank(6),
            () => vector.Select(2),
            () => vector.SelectZero(3),
            () => vector.Rank([0, 6], new long[2]),
            () => vector.Select([0, -1], new long[2]),
            () => vector.SelectZero([3], new long[1]));
        PartChecks.AllThrow<ArgumentException>(() => vector.Rank([0], []), () => vector.Select([0], []));
    }

    [Fact]
    public void UseAfterDisposeThrows()
    {
        var vector = BitVector.Build([0b0110], 5);
        vector.Dispose();

        PartChecks.AllThrow<ObjectDisposedException>(
            () => _ = vector[0],
            () => _ = vector.Words,
            () => vector.Rank(0),
            () => vector.Select(0),
            () => vector.SelectZero(0),
            () => vector.Rank([0], new long[1]),
            () => vector.Select([0], new long[1]),
            () => vector.SelectZero([0], new long[1]));
    }

    private static bool[] RandomBits(int length, double density)
    {
        var random = new Random(length);
        return [.. Enumerable.Range(0, length).Select(_ => random.NextDouble() < density)];
    }

    private static bool[] UnevenBits(int seed, int runs, int maxRun)
    {
        var random = new Random(seed);
        double[] densities = [0, 0.0001, 0.5, 0.9999, 1];
        return [.. Enumerable.Range(0, runs).SelectMany(_ => RandomBits(random.Next(maxRun), densities[random.Next(densities.Length)]))];
    }

    private static BitVector Build(bool[] bits)
    {
        ulong[] words = new ulong[(bits.Length + 63) / 64];
        for (int i = 0; i < bits.Length; i++)
        {
            words[i / 64] |= (bits[i] ? 1UL : 0) << i;
        }

        return BitVector.Build(words, bits.Length);
    }

    private static void AssertBuilds(bool[] bits)
    {
        using BitVector vector = Build(bits);
        AssertMatches(bits, vector);
    }

    private static void AssertMatches(bool[] bits, BitVector vector)
    {
        List<long> ones = [], zeros = [], ranks = [0];
        for (int i = 0; i < bits.Length; i++)
        {
            (bits[i] ? ones : zeros).Add(i);
            ranks.Add(ones.Count);
        }

        Assert.Equal((bits.Length, ones.Count, zeros.Count), (vector.Length, vector.OneCount, vector.ZeroCount));
        Assert.DoesNotContain(Enumerable.Range(0, bits.Length), i => vector[i] != bits[i]);
        AssertAnswers([.. ranks], vector.Rank, vector.Rank);
        AssertAnswers([.. ones], vector.Select, vector.Select);
        AssertAnswers([.. zeros], vector.SelectZero, vector.SelectZero);
    }

    private static void AssertAnswers(long[] expected, Func<long, long> single, Batch batch)
    {
        long[] queries = [.. Enumerable.Range(0, expected.Length).Select(i => (long)i)];
        Assert.Equal(expected.AsSpan(), Array.ConvertAll(queries, query => single(query)).AsSpan());
        batch(queries, queries);
        Assert.Equal(expected.AsSpan(), queries.AsSpan());
    }

    private static void QueryAcross(BitVector vector)
    {
        const int Steps = 60;
        Span<long> batch = stackalloc long[1];
        for (int step = 0; step <= Steps; step++)
        {
            long position = vector.Length * step / Steps;
            long one = (vector.OneCount - 1) * step / Steps;
            long zero = (vector.ZeroCount - 1) * step / Steps;
            Assert.True((ulong)vector.Rank(position) <= (ulong)vector.OneCount);
            Assert.True(vector.OneCount == 0 || (ulong)vector.Select(one) < (ulong)vector.Length);
            Assert.True(vector.ZeroCount == 0 || (ulong)vector.SelectZero(zero) < (ulong)vector.Length);
            vector.Rank([position], batch);
            vector.Select(vector.OneCount == 0 ? [] : [one], batch);
            vector.SelectZero(vector.ZeroCount == 0 ? [] : [zero], batch);
        }
    }
}
