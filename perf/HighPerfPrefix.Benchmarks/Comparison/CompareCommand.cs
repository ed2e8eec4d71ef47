using System.Text.Json;
using System.Text.Json.Serialization;
using HighPerfPrefix.Benchmarks.Contenders;
using HighPerfPrefix.Benchmarks.Corpora;
using HighPerfPrefix.Benchmarks.Reports;

namespace HighPerfPrefix.Benchmarks.Comparison;

/// <summary>The whole comparison. Each corpus is measured in a process of its own, or the JIT would tune the code for whichever came first.</summary>
internal static class CompareCommand
{
    private static readonly JsonSerializerOptions Json = new() { WriteIndented = true, Converters = { new JsonStringEnumConverter() } };

    /// <summary>The body of a measuring process.</summary>
    public static void Measure(Corpus corpus, string measurement, string figuresFile) =>
        Save(JsonSerializer.Deserialize<Measurement>(measurement)!.Take(corpus), figuresFile);

    public static void Run(Measurement measurement, List<Corpus> corpora, string? figuresFile, string? plotDirectory)
    {
        using var scratch = new ScratchDirectory();
        List<Figure> figures = [];
        foreach (Corpus corpus in corpora)
        {
            Tool.RunSelf(["measure", JsonSerializer.Serialize(measurement), "--corpus", corpus.Name, "--figures", scratch.PathOf(corpus.Name)]);
            figures.AddRange(Load(scratch.PathOf(corpus.Name)));
            if (figuresFile is not null)
            {
                Save(figures, figuresFile);
            }
        }

        // A narrowed run must not replace the plot of a full one.
        Report(figures, measurement is { Only: [], Workloads: [] } && corpora.Count == Corpus.All.Count ? plotDirectory : null);
        if (measurement.Peers is not null)
        {
            PeerVersions.Print();
        }
    }

    public static List<Figure> Load(string figuresFile) => File.Exists(figuresFile)
        ? JsonSerializer.Deserialize<List<Figure>>(File.ReadAllText(figuresFile), Json)!
        : throw new BenchmarkException($"{figuresFile} is missing; run the comparison first.");

    public static void Report(List<Figure> figures, string? plotDirectory)
    {
        // Ratios and allocation say little that is new beyond the first workload, so the tables stop there.
        MarkdownReport.Print("The comparison", [.. figures.Where(figure => figure.Metric switch
        {
            Metric.SpeedUp => figure.Workload == Workload.Prefixes.Name,
            Metric.AllocatedBytes => figure.Workload == Workload.Prefixes.Name && figure.Value > 0,
            _ => true,
        })]);
        Target.Print(Target.All, figures);
        if (plotDirectory is not null)
        {
            SpaceTimePlot.Save(figures, Workload.Prefixes.Name, plotDirectory);
        }
    }

    private static void Save(List<Figure> figures, string path) => File.WriteAllText(path, JsonSerializer.Serialize(figures, Json));
}
