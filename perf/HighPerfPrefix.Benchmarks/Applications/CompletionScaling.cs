using System.Runtime.InteropServices;
using System.Text;
using HighPerfPrefix.Benchmarks.Comparison;
using HighPerfPrefix.Benchmarks.Contenders;
using HighPerfPrefix.Benchmarks.Corpora;
using HighPerfPrefix.Benchmarks.Reports;
using HighPerfPrefix.Payloads;

namespace HighPerfPrefix.Benchmarks.Applications;

/// <summary>
/// Times best completions among a thousand matches and among a million. The keys are all strings of seven digits. Only ten
/// prefixes have a million matches, so ten stand for a thousand too, and a second row asks for many ranges of ranks.
/// </summary>
internal static class CompletionScaling
{
    private const int KeyCount = 10_000_000, Digits = 7, Prefixes = 10, Ranges = 1 << 12;
    private const string Few = "1,000 matches", Many = "1,000,000 matches";

    public static Target Target { get; } = new("a million matches, time against a thousand, largest of the rows", Bound.AtMost(3), figures => figures
        .GroupBy(figure => figure.Subject)
        .Max(row => row.Single(figure => figure.Input == Many).Value / row.Single(figure => figure.Input == Few).Value));

    /// <param name="realWeights">Each key gets one of these at random.</param>
    /// <param name="passes">How many timed passes to take the best of.</param>
    public static List<Figure> Run(int[] realWeights, int passes)
    {
        var random = new Random(2010);
        var phrases = new WeightedPhrases(
            PackedStrings.Generate(KeyCount, rank => Encoding.UTF8.GetBytes($"{rank:D7}")), random.GetItems(realWeights, KeyCount));
        using var scratch = new ScratchDirectory();
        using PrefixIndex index = phrases.Build(scratch.PathOf("digits.hpx"), KeyStorage.Embedded);
        List<(QueryRace Race, string Input)> races = [];
        foreach ((string input, int freeDigits) in ((string, int)[])[(Few, 3), (Many, 6)])
        {
            int matches = (int)Math.Pow(10, freeDigits);
            RankRange[] underPrefixes = Draw(Prefixes, i => ((i * (KeyCount / Prefixes)) + random.Next(KeyCount / Prefixes)) / matches * matches, matches);
            RankRange[] anywhere = Draw(Ranges, _ => random.Next(KeyCount - matches), matches);
            Enter($"{Prefixes} prefixes", new TopRanks(index), underPrefixes, i => phrases.Keys[(int)underPrefixes[i].Start][..(Digits - freeDigits)], input);
            Enter(
                $"{Ranges:N0} ranges of ranks",
                new TopOfRange(new WeightStore([new WeightTree(index.File, index.KeyCount)])),
                anywhere,
                i => MemoryMarshal.AsBytes(anywhere.AsSpan(i, 1)),
                input);
        }

        // The sizes take turns, so that a slow spell of the machine falls on both.
        return
        [
            .. Enumerable.Repeat(races, passes).SelectMany(round => round).SelectMany(entry => entry.Race.Run(passes: 1, entry.Input, workload: null))
                .Where(figure => figure.Metric == Metric.Nanoseconds)
                .GroupBy(figure => (figure.Subject, figure.Input), (_, same) => same.MinBy(figure => figure.Value)!),
        ];

        RankRange[] Draw(int distinct, Func<int, int> startOf, int matches) =>
            random.GetItems([.. Enumerable.Range(0, distinct).Select(startOf).Select(start => new RankRange(start, start + matches))], Completions.QueryCount);

        void Enter<TQuery>(string name, TQuery query, RankRange[] ranges, Func<int, ReadOnlySpan<byte>> textOf, string input)
            where TQuery : struct, IQuery<int>
        {
            Dictionary<RankRange, int> expected = ranges.Distinct().ToDictionary(ranks => ranks, ranks => Completions.Digest(phrases.Best(ranks)));
            var queries = new QuerySet(PackedStrings.Generate(ranges.Length, textOf), ranges);
            races.Add((Completions.WarmRace([Operation.OneByOne(name, query, ranks => expected[ranks])], queries), input));
        }
    }

    /// <summary>The search that follows locating a prefix. The query's bytes are the range itself.</summary>
    private readonly struct TopOfRange(WeightStore weights) : IQuery<int>
    {
        public int Answer(ReadOnlySpan<byte> query)
        {
            Span<WeightedRank> best = stackalloc WeightedRank[Completions.Wanted];
            return Completions.Digest(best[..weights.Top(MemoryMarshal.Read<RankRange>(query), best, CancellationToken.None)]);
        }
    }
}
