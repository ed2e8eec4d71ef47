using System.Runtime.InteropServices;

namespace HighPerfPrefix.Tests.Bits;

[Trait("Reaches", "Vectors")]
public class EliasFanoSequenceTests
{
    private static ulong[][] EdgeCases =>
    [
        [],
        [0],
        [ulong.MaxValue],
        [0, ulong.MaxValue, ulong.MaxValue],
        new ulong[510],
        new ulong[511],
        [.. Enumerable.Repeat(12_345UL, 3_000)],
        [.. Enumerable.Range(0, 3_000).Select(i => (ulong)i)],
        [.. Enumerable.Range(0, 30_000).Select(i => (ulong)i + (i < 15_000 ? 0 : 1UL << 50))],
    ];

    [Fact]
    public void EdgeCasesMatchASortedArray() => Assert.All(EdgeCases, AssertBuilds);

    [Fact]
    public void RandomSequencesOfEveryMagnitudeMatchASortedArray()
    {
        var random = new Random(1);
        for (int shift = 0; shift < 64; shift++)
        {
            ulong[] values = new ulong[random.Next(600)];
            random.NextBytes(MemoryMarshal.AsBytes(values.AsSpan()));
            AssertBuilds([.. values.Select(value => value >> shift).Order()]);
        }
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(63)]
    [InlineData(64)]
    [InlineData(1_000_000)]
    public void AValueTakesLittleMoreThanTwoBitsAndTheLogarithmOfTheGap(int gap)
    {
        using var sequence = EliasFanoSequence.Build(Spaced(300_000, gap));

        Assert.InRange(8.0 * sequence.SizeInBytes / sequence.Count, Math.Log2(gap), 2.2 + Math.Log2(gap));
    }

    [Fact]
    public void AnOrderErrorNamesBothValues() => Assert.Contains(
        "41 at index 2 is less than the 97", Assert.Throws<ArgumentException>(() => EliasFanoSequence.Build([5, 97, 41])).Message);

    [Fact]
    public void ASavedSequenceGivesTheSameAnswers()
    {
        ulong[] values = Spaced(500, 37);
        using var sequence = EliasFanoSequence.Build(values);

        PartChecks.SurvivesSaving(sequence, EliasFanoSequence.Open, EliasFanoSequence.Open, opened => AssertMatches(values, opened));
    }

    [Fact]
    public void QueriesAllocateNothing()
    {
        using var sequence = EliasFanoSequence.Build(Spaced(500, 37));

        PartChecks.AllocatesNothing(() => QueryAll(sequence));
    }

    [Fact]
    public void ArgumentsOutOfRangeAndUseAfterDisposeAreRefused()
    {
        var sequence = EliasFanoSequence.Build([1, 2, 3]);
        EliasFanoSequence.Enumerator started = sequence.GetEnumerator();

        PartChecks.AllThrow<ArgumentOutOfRangeException>(
            () => _ = sequence[3], () => _ = sequence[-1], () => sequence.GetPair(2), () => sequence.EnumerateFrom(4));
        sequence.Dispose();
        PartChecks.AllThrow<ObjectDisposedException>(
            () => _ = sequence[0],
            () => sequence.GetPair(0),
            () => sequence.Rank(0),
            () => sequence.TryGetSuccessor(0, out _),
            () => sequence.GetEnumerator(),
            () => started.MoveNext());
    }

    private static ulong[] Spaced(int count, int gap) => [.. Enumerable.Range(1, count).Select(i => (ulong)i * (ulong)gap)];

    private static void AssertBuilds(ulong[] values)
    {
        using var sequence = EliasFanoSequence.Build(values);
        AssertMatches(values, sequence);
    }

    private static void AssertMatches(ulong[] values, EliasFanoSequence sequence)
    {
        Assert.Equal(values.Length, sequence.Count);
        Assert.Equal(values, sequence.ToArray());
        Assert.Equal(values, values.Select((_, i) => sequence[i]).ToArray());
        Assert.Equal(values.Zip(values.Skip(1)), values.Skip(1).Select((_, i) => sequence.GetPair(i)));

        List<ulong> secondHalf = [.. sequence.EnumerateFrom(values.Length / 2)];
        Assert.Equal(values[(values.Length / 2)..], secondHalf);
        Assert.False(sequence.EnumerateFrom(values.Length).MoveNext());

        int rank = 0;
        foreach (ulong probe in values.SelectMany(value => new[] { value / 2, value - 1, value, value + 1 }).Concat([0UL, ulong.MaxValue]).Order())
        {
            while (rank < values.Length && values[rank] < probe)
            {
                rank++;
            }

            Assert.Equal(rank, sequence.Rank(probe));
            Assert.Equal(rank < values.Length, sequence.TryGetSuccessor(probe, out ulong successor));
            Assert.Equal(values.ElementAtOrDefault(rank), successor);
        }
    }

    private static void QueryAll(EliasFanoSequence sequence)
    {
        long index = 0;
        foreach (ulong value in sequence)
        {
            Assert.True((ulong)sequence.Rank(value) <= (ulong)sequence.Count);
            sequence.TryGetSuccessor(sequence[index] + 1, out _);
            sequence.GetPair(Math.Max(index++ - 1, 0));
        }

        Assert.True(index == sequence.Count);
    }
}
