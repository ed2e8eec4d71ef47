using System.Text.Json;
using HighPerfPrefix.Benchmarks.Contenders;
using HighPerfPrefix.Benchmarks.Corpora;

namespace HighPerfPrefix.Benchmarks.Comparison;

/// <summary>
/// The whole comparison. Each corpus is measured in a process of its own, since the runtime picks its instruction
/// sets at start and the JIT would otherwise tune the code for whichever corpus came first.
/// </summary>
internal sealed class CompareCommand(string directory, string? hpprefix, string[] only, int passes)
{
    public const string WithoutAvx512 = ", AVX-512 off";

    private readonly List<Figure> _figures = [];
    private readonly List<string> _kernels = [];

    /// <summary>The body of a measuring process.</summary>
    public static void Measure(Corpus corpus, string directory, string[] only, int passes, string output)
    {
        Measurement measurement = new QueryRace(corpus.Name, corpus.Load(directory), passes).Run(name => Selects(only, name));
        File.WriteAllText(output, JsonSerializer.Serialize(measurement));
    }

    public void Run(IEnumerable<Corpus> corpora)
    {
        foreach (Corpus corpus in corpora)
        {
            string input = corpus.Prepare(directory);
            TimeQueries(corpus);
            if (Selects(only, WithoutAvx512))
            {
                TimeQueriesWithoutAvx512(corpus);
            }

            if (hpprefix is not null && Selects(only, BuildRace.Ours))
            {
                Console.Error.WriteLine($"{corpus.Name}: builds");
                _figures.AddRange(BuildRace.Run(hpprefix, corpus.Name, input));
            }
        }

        MarkdownReport.Print(_figures, _kernels.Distinct());
    }

    private static bool Selects(string[] only, string name) =>
        only.Length == 0 || only.Any(text => name.Contains(text, StringComparison.OrdinalIgnoreCase));

    private void TimeQueries(Corpus corpus)
    {
        Console.Error.WriteLine($"{corpus.Name}: queries");
        Measurement measurement = MeasureInChild(corpus, only, []);
        _kernels.Add(measurement.Kernel);
        _figures.AddRange(measurement.Figures);
    }

    private void TimeQueriesWithoutAvx512(Corpus corpus)
    {
        Console.Error.WriteLine($"{corpus.Name}: queries{WithoutAvx512}");
        Measurement measurement = MeasureInChild(corpus, ["weak locate", BinarySearch.Name], new() { ["DOTNET_EnableAVX512"] = "0" });
        if (measurement.Kernel == "avx512")
        {
            throw new BenchmarkException("This runtime ignores DOTNET_EnableAVX512=0; leave that comparison out with --only.");
        }

        _kernels.Add(measurement.Kernel + WithoutAvx512);
        _figures.AddRange(measurement.Figures.Where(figure => figure.Workload is not null).Select(figure => figure with { Subject = figure.Subject + WithoutAvx512 }));
    }

    private Measurement MeasureInChild(Corpus corpus, string[] rows, Dictionary<string, string> environment)
    {
        using var scratch = new ScratchDirectory();
        string output = scratch.PathOf("figures.json");
        Tool.RunSelf(
            ["measure", output, "--corpora", directory, "--corpus", corpus.Name, "--passes", $"{passes}", .. rows.Select(row => $"--only={row}")],
            environment);
        return JsonSerializer.Deserialize<Measurement>(File.ReadAllText(output))!;
    }
}
