using HighPerfPrefix.Tables;

namespace HighPerfPrefix.Tests.Tables;

/// <summary>The interval's coverage, summed over every outcome of the draws with its probability.</summary>
public sealed class StrataTests
{
    [Theory]
    [InlineData(1, 1_000)]
    [InlineData(2, 400)]
    [InlineData(3, 2)]
    [InlineData(10, 100)]
    [InlineData(40, 2)]
    [InlineData(40, 30)]
    [InlineData(300, 1_000)]
    public void TheIntervalHoldsEveryTrueCountAtLeast95PercentOfTheTime(int runs, int width)
    {
        var strata = new Strata(runs * width, budget: runs);
        RowEstimate[] estimates = [.. Enumerable.Range(0, runs + 1).Select(hits => strata.Estimate(hits, drawn: runs))];

        // Every count near either end, where the normal curve fits worst, and a hundred between.
        int rows = runs * width, step = Math.Max(rows / 100, 1);
        double least = 1;
        foreach (int matches in Enumerable.Range(0, rows + 1).Where(count => count % step == 0 || Math.Min(count, rows - count) <= 120))
        {
            least = Math.Min(least, Coverage(matches, run => (matches / runs) + (run < matches % runs ? 1 : 0)));
            least = Math.Min(least, Coverage(matches, run => Math.Clamp(matches - (run * width), 0, width)));
        }

        Assert.InRange(least, 0.95, 1);

        double Coverage(int matches, Func<int, int> matchesInRun)
        {
            double[] chanceOfHits = [1, .. new double[runs]];
            for (int run = 0; run < runs; run++)
            {
                double chance = (double)matchesInRun(run) / width;
                for (int hits = run + 1; hits >= 0; hits--)
                {
                    chanceOfHits[hits] = (chanceOfHits[hits] * (1 - chance)) + (hits > 0 ? chanceOfHits[hits - 1] * chance : 0);
                }
            }

            return chanceOfHits.Where((_, hits) => estimates[hits].Low <= matches && matches <= estimates[hits].High).Sum();
        }
    }

    [Fact]
    public void TheIntervalIsNarrowAndKeepsToWhatTheDrawsProve()
    {
        var strata = new Strata(1_000_000, budget: 10_000);
        RowEstimate half = strata.Estimate(5_000, 10_000), none = strata.Estimate(0, 10_000), all = strata.Estimate(10_000, 10_000);

        Assert.Equal(500_000, half.Count);
        Assert.InRange(half.High - half.Low, 19_600, 21_500);
        Assert.Equal((0, 0, 1_000_000, 1_000_000), (none.Count, none.Low, all.Count, all.High));
        Assert.InRange(none.High, 300, 600);
    }
}
