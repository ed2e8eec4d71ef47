using HighPerfPrefix.Benchmarks.Reports;

namespace HighPerfPrefix.Benchmarks.Comparison;

/// <summary>A bound on a number that follows from the figures. The number is null if they were not measured.</summary>
internal sealed record Target(string Name, Bound Bound, Func<IReadOnlyList<Figure>, double?> Measure)
{
    private const string Corpus = "paths";

    public static IReadOnlyList<Target> All { get; } =
    [
        new("blocked: index, bits per key, largest of the corpora", Bound.AtMost(14), Largest(figure => figure is { Metric: Metric.BitsPerKey, Subject: "blocked: index" })),
        SpeedUp("blocked: weak locate", Bound.AtLeast(12)),
        SpeedUp("blocked: weak locate, batched", Bound.AtLeast(28)),
        SpeedUp("blocked: exact count", Bound.AtLeast(4)),
        SpeedUp($"blocked: weak locate{CompareCommand.WithoutAvx512}", Bound.AtLeast(10)),
        Size("zfast: index", Bound.AtMost(36)),
        SpeedUp("zfast: weak locate", Bound.Above(1)),
        Size("constant-time: index", Bound.AtMost(80)),
        SpeedUp("constant-time: weak locate", Bound.AtLeast(2)),
        new(
            "constant-time: weak locate, times zfast",
            Bound.Above(1),
            figures => Find(figures, Metric.Nanoseconds, "zfast: weak locate") / Find(figures, Metric.Nanoseconds, "constant-time: weak locate")),
        Size("compressed: index and keys", Bound.AtMost(110)),
        new("compressed: index and keys, bits per key on polish", Bound.AtMost(40), figures => Find(figures, Metric.BitsPerKey, "compressed: index and keys", "polish")),
        new("compressed: exact count, time against plain keys, largest of all corpora and workloads", Bound.AtMost(1.5), LargestSlowdownOfCompressedCount),
        CallFromC("weak locate"),
        CallFromC("exact count"),
        BatchFromPython("weak locate, batched"),
        BatchFromPython("exact count, batched"),
        new(
            "Python: exact count, times two bisect calls",
            Bound.AtLeast(5),
            figures => Find(figures, Metric.Nanoseconds, "Python: two bisect calls on a list") / Find(figures, Metric.Nanoseconds, "Python: exact count")),
        new($"{BuildRace.Ours}, times marisa-build", Bound.AtLeast(3), figures => Find(figures, Metric.BuildSpeedUp, BuildRace.Ours)),
        new("bytes allocated per query, largest of all", Bound.AtMost(0), Largest(figure => figure.Metric == Metric.AllocatedBytes)),
    ];

    public static void PrintAll(IReadOnlyList<Figure> figures) => MarkdownReport.PrintTable(
        $"Targets (on {Corpus}, with {Workload.Prefixes.Name})",
        [["", "target", "measured", "verdict"], .. All.Select(target => target.Judge(figures))]);

    private static Target Size(string subject, Bound bound) => new($"{subject}, bits per key", bound, figures => Find(figures, Metric.BitsPerKey, subject));

    private static Target SpeedUp(string subject, Bound bound) => new($"{subject}, times the baseline", bound, figures => Find(figures, Metric.SpeedUp, subject));

    private static Target CallFromC(string row) => new(
        $"C: {row}, nanoseconds more than in-process",
        Bound.AtMost(20),
        figures => Find(figures, Metric.Nanoseconds, $"C: {row}") - Find(figures, Metric.Nanoseconds, $"blocked: {row}"));

    private static Target BatchFromPython(string row) => new(
        $"Python: {row}, time as a multiple of C's",
        Bound.AtMost(1.2),
        figures => Find(figures, Metric.Nanoseconds, $"Python: {row}") / Find(figures, Metric.Nanoseconds, $"C: {row}"));

    private static Func<IReadOnlyList<Figure>, double?> Largest(Func<Figure, bool> covers) => figures => figures.Where(covers).Max(figure => (double?)figure.Value);

    private static double? LargestSlowdownOfCompressedCount(IReadOnlyList<Figure> figures) => Enumerable.Max(
        from compressed in figures
        where compressed is { Metric: Metric.Nanoseconds, Subject: "compressed: exact count" }
        from plain in figures
        where plain == compressed with { Subject = "blocked: exact count", Value = plain.Value }
        select (double?)(compressed.Value / plain.Value));

    private static double? Find(IEnumerable<Figure> figures, Metric metric, string subject, string corpus = Corpus) => figures.SingleOrDefault(figure =>
        (figure.Metric, figure.Subject, figure.Input) == (metric, subject, corpus) && (figure.Workload is null || figure.Workload == Workload.Prefixes.Name))?.Value;

    public string[] Judge(IReadOnlyList<Figure> figures) => Measure(figures) is double value
        ? [Name, Bound.Text, $"{value:G4}", Bound.Allows(value) ? "met" : "**missed**"]
        : [Name, Bound.Text, "", "not measured"];
}

internal sealed record Bound(string Text, Func<double, bool> Allows)
{
    public static Bound AtMost(double limit) => new($"at most {limit}", value => value <= limit);

    public static Bound AtLeast(double limit) => new($"at least {limit}", value => value >= limit);

    public static Bound Above(double limit) => new($"above {limit}", value => value > limit);
}
