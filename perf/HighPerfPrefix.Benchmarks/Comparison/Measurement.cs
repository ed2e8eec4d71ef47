using HighPerfPrefix.Benchmarks.Contenders;
using HighPerfPrefix.Benchmarks.Corpora;
using HighPerfPrefix.Benchmarks.Reports;

namespace HighPerfPrefix.Benchmarks.Comparison;

/// <summary>What a measuring process finds out about one corpus.</summary>
internal sealed record Measurement(string Kernel, List<Figure> Figures)
{
    private const int QueryCount = 1 << 19;
    private static readonly TimeSpan WarmUpTime = TimeSpan.FromSeconds(1.5);

    public static Measurement Take(string corpus, PackedStrings keys, string indexDirectory, Func<string, bool> isSelected, int passes, ExternalFiles? external)
    {
        using var field = new Field(keys, indexDirectory, isSelected, external);
        List<Figure> figures = [new(Metric.Keys, "keys", corpus, keys.Count), .. field.Costs(corpus)];
        foreach (Workload workload in field.Operations is [] ? [] : Workload.All)
        {
            var race = new QueryRace(field.Operations, workload.Draw(keys, QueryCount));
            race.WarmUp(WarmUpTime);
            figures.AddRange(race.Run(passes, corpus, workload.Name));
        }

        return new Measurement(PrefixIndex.Kernel, figures);
    }
}
