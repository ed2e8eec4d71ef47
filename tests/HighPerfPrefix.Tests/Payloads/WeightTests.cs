using HighPerfPrefix.Payloads;
using HighPerfPrefix.Tests.Bits;
using HighPerfPrefix.Tests.Support;

namespace HighPerfPrefix.Tests.Payloads;

public class WeightTests
{
    private static readonly Dictionary<string, Func<Random, int, long>> Shapes = new()
    {
        ["zero"] = (_, _) => 0,
        ["ties"] = (random, _) => random.Next(3),
        ["rising"] = (_, rank) => rank,
        ["falling"] = (_, rank) => 100_000 - rank,
        ["skewed"] = (random, _) => random.NextInt64(1L << random.Next(47)),
    };

    public static TheoryData<string, bool> Cases => [.. from shape in Shapes.Keys from isPaged in (bool[])[false, true] select (shape, isPaged)];

    [Theory]
    [MemberData(nameof(Cases))]
    public void TopAndSumOfAnyRangeAgreeWithAScan(string shape, bool isPaged)
    {
        var random = new Random(2);

        // Around the sizes at which the tree gains a level.
        foreach (int count in (int[])[0, 1, 31, 32, 33, 1023, 1024, 1057, isPaged ? 5_000 : 32_801])
        {
            WeightedRank[] model = [.. Enumerable.Range(0, count).Select(rank => new WeightedRank(rank, Shapes[shape](random, rank)))];
            WeightedRank[] byWeight = [.. model.OrderByDescending(key => key.Weight)];
            BuildOptions options = isPaged ? Layouts.TinyPages with { Weighted = true } : Rows.Weighted;
            using PrefixIndex index = model.Select(key => new Row($"{key.Rank:D5}", key.Weight)).Build(options);
            var weights = new WeightStore([index.OwnWeights]);
            for (int round = 0; round < 25; round++)
            {
                int start = round == 0 ? 0 : random.Next(count + 1) & -(1 << random.Next(7));
                var ranks = new RankRange(start, round < 3 ? count : random.Next(start, count + 1));
                var results = new WeightedRank[random.Next(1 << random.Next(11)) + 1];
                Assert.True(
                    byWeight.Where(key => ranks.Contains(key.Rank)).Take(results.Length).SequenceEqual(results[..weights.Top(ranks, results, Indexes.Token)]),
                    $"{ranks} of {count}");
                Assert.Equal(model[start..(int)ranks.End].Sum(key => key.Weight), weights.Sum(ranks));
            }
        }
    }

    [Fact]
    public void WeightsAloneCountDuplicatesAfterFolding()
    {
        using PrefixIndex index = Indexes.Build(["b", "B", "a", "ab", "b", "AB"], Rows.Weighted with { Folding = TextFolding.IgnoreCase });
        Assert.Equal([new(2, 3), new(1, 2), new(0, 1)], index.Top("", 5));
        Assert.Equal([new(1, 2)], index.Top("A", 1));
        Assert.Equal(3, index.Sum("A"u8));
    }

    [Fact]
    public void ARefusedAdditionLeavesNoTraceAndTheTotalMayReachTheLargestLong()
    {
        using var builder = new PrefixIndexBuilder(Rows.Weighted with { RequireSorted = true, Values = ValueMode.Last }, Indexes.Token);
        builder.Add("b", long.MaxValue - 1, "kept"u8);
        Assert.Contains("position 1", Assert.Throws<WeightOverflowException>(() => builder.Add("b", 2, "heavy"u8)).Message);
        Assert.Contains("weight -1", Assert.Throws<ArgumentOutOfRangeException>(() => builder.Add("b", -1, "negative"u8)).Message);
        Assert.Throws<KeyOrderException>(() => builder.Add("a", 1, "late"u8));
        builder.Add("c", "one"u8);
        using PrefixIndex index = builder.Build();
        Row[] model = [new("b", long.MaxValue - 1, "kept"), new("c", 1, "one")];
        index.AssertWeights(model, "", "b", "c");
        index.AssertValues(model);
    }

    [Fact]
    public void QueriesAllocateNothingHoweverManyResultsTheyWant()
    {
        using PrefixIndex index = Rows.Random(5000).Build(Rows.Weighted with { Values = ValueMode.First });
        var results = new WeightedRank[index.KeyCount];
        byte[] value = new byte[16];
        PartChecks.AllocatesNothing(() =>
            _ = index.Top("", results) + index.Top("a"u8, results.AsSpan(0, 10)) + index.Sum("a")
                + index.GetWeight(3) + index.GetValue(3).Length + index.CopyValue(3, value) + (index.TryGetValue("ab", out _) ? 1 : 0));
    }
}
