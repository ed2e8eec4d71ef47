using System.Text.Json;
using HighPerfPrefix.Benchmarks.Contenders;
using HighPerfPrefix.Benchmarks.Corpora;
using HighPerfPrefix.Benchmarks.Reports;

namespace HighPerfPrefix.Benchmarks.Comparison;

/// <summary>
/// The whole comparison. Each corpus is measured in a process of its own, since the runtime picks its instruction
/// sets at start and the JIT would otherwise tune the code for whichever corpus came first.
/// </summary>
internal sealed class CompareCommand(string directory, string? hpprefix, string? peers, string[] only, int passes)
{
    public const string WithoutAvx512 = ", AVX-512 off";

    private const string FiguresFile = "figures.json";

    private readonly List<Figure> _figures = [];
    private readonly List<string> _kernels = [];

    /// <summary>The body of a measuring process. It leaves its figures in the workspace, and its indexes for the next one.</summary>
    public static void Measure(Corpus corpus, string directory, string? peers, string[] only, int passes, string workspace)
    {
        ExternalFiles? external = peers is null ? null : new ExternalFiles(peers, corpus.Prepare(directory));
        var measurement = Measurement.Take(corpus.Name, corpus.Load(directory), workspace, name => Selects(only, name), passes, external);
        File.WriteAllText(Path.Combine(workspace, FiguresFile), JsonSerializer.Serialize(measurement));
    }

    public void Run(IEnumerable<Corpus> corpora)
    {
        foreach (Corpus corpus in corpora)
        {
            string input = corpus.Prepare(directory);
            using var workspace = new ScratchDirectory();
            TimeQueries(corpus, workspace);
            if (Selects(only, WithoutAvx512))
            {
                TimeQueriesWithoutAvx512(corpus, workspace);
            }

            if (hpprefix is not null && Selects(only, BuildRace.Ours))
            {
                Console.Error.WriteLine($"{corpus.Name}: builds");
                _figures.AddRange(BuildRace.Run(hpprefix, corpus.Name, input));
            }
        }

        MarkdownReport.Print("The comparison", _figures, _kernels.Distinct());
        Target.PrintAll(_figures);
    }

    private static bool Selects(string[] only, string name) =>
        only.Length == 0 || only.Any(text => name.Contains(text, StringComparison.OrdinalIgnoreCase));

    private void TimeQueries(Corpus corpus, ScratchDirectory workspace)
    {
        Console.Error.WriteLine($"{corpus.Name}: queries");
        Measurement measurement = MeasureInChild(corpus, workspace, only, []);
        _kernels.Add(measurement.Kernel);
        _figures.AddRange(measurement.Figures);
    }

    private void TimeQueriesWithoutAvx512(Corpus corpus, ScratchDirectory workspace)
    {
        Console.Error.WriteLine($"{corpus.Name}: queries{WithoutAvx512}");
        Measurement measurement = MeasureInChild(corpus, workspace, [$"blocked: {IndexContender.WeakLocateRow}", BinarySearch.Name], new() { ["DOTNET_EnableAVX512"] = "0" });
        if (measurement.Kernel == "avx512")
        {
            throw new BenchmarkException("This runtime ignores DOTNET_EnableAVX512=0; leave that comparison out with --only.");
        }

        _kernels.Add(measurement.Kernel + WithoutAvx512);
        _figures.AddRange(measurement.Figures.Where(figure => figure.Workload is not null).Select(figure => figure with { Subject = figure.Subject + WithoutAvx512 }));
    }

    private Measurement MeasureInChild(Corpus corpus, ScratchDirectory workspace, string[] rows, Dictionary<string, string> environment)
    {
        string[] external = peers is null ? [] : ["--peers", peers];
        Tool.RunSelf(
            ["measure", workspace.Path, "--corpora", directory, "--corpus", corpus.Name, "--passes", $"{passes}", .. external, .. rows.Select(row => $"--only={row}")],
            environment);
        return JsonSerializer.Deserialize<Measurement>(File.ReadAllText(workspace.PathOf(FiguresFile)))!;
    }
}
