namespace HighPerfPrefix.Benchmarks.Comparison;

/// <summary>A bound that the worst of some figures must keep.</summary>
internal sealed record Target(string Name, double Bound, bool IsUpperBound, Func<Figure, bool> Covers)
{
    public static IReadOnlyList<Target> All { get; } =
    [
        new("index size, bits per key, largest of the corpora", 14, IsUpperBound: true, figure => figure is { Metric: Metric.BitsPerKey, Subject: "blocked: index" }),
        SpeedUp("blocked: weak locate", 12),
        SpeedUp("blocked: weak locate, batched", 28),
        SpeedUp("blocked: exact count", 4),
        SpeedUp($"blocked: weak locate{CompareCommand.WithoutAvx512}", 10),
        new($"{BuildRace.Ours}, times marisa-build", 3, IsUpperBound: false, figure => figure is { Metric: Metric.BuildSpeedUp, Corpus: "paths" }),
        new("bytes allocated per query, largest of all", 0, IsUpperBound: true, figure => figure.Metric == Metric.AllocatedBytes),
    ];

    public string[] Judge(IEnumerable<Figure> figures)
    {
        double?[] values = [.. figures.Where(Covers).Select(figure => (double?)figure.Value)];
        double? worst = IsUpperBound ? values.Max() : values.Min();
        string verdict = worst is null ? "not measured" : (IsUpperBound ? worst <= Bound : worst >= Bound) ? "met" : "**missed**";
        return [Name, $"{(IsUpperBound ? "at most" : "at least")} {Bound}", $"{worst:G4}", verdict];
    }

    private static Target SpeedUp(string subject, double times) => new(
        $"{subject}, times the baseline",
        times,
        IsUpperBound: false,
        figure => figure is { Metric: Metric.SpeedUp, Corpus: "paths" } && figure.Subject == subject && figure.Workload == Workload.Prefixes.Name);
}
