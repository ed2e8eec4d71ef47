using HighPerfPrefix.Benchmarks.Contenders;
using HighPerfPrefix.Benchmarks.Corpora;
using HighPerfPrefix.Benchmarks.Reports;

namespace HighPerfPrefix.Benchmarks.Comparison;

/// <summary>The comparison on one corpus, as the options of the command line narrow it.</summary>
internal sealed record Measurement(string Corpora, string? Hpprefix, string? Peers, string? Kept, string[] Only, string[] Workloads, int Passes)
{
    private const int QueryCount = 1 << 20, CountedQueries = 1 << 14;
    private static readonly TimeSpan WarmUpTime = TimeSpan.FromSeconds(4);

    /// <summary>The rows that select the contenders of a corpus that is for size only.</summary>
    private static readonly string[] SizeRows =
    [
        "auto: index", "paged: index", "grammar: index", "compressed: index",
        Contender.WholeSizeOf("fst"), Contender.WholeSizeOf(ExternalProgram.SmallestMarisa), LuceneMap.Row,
    ];

    public List<Figure> Take(Corpus corpus)
    {
        string keysFile = corpus.Prepare(Corpora);
        PackedStrings keys = corpus.Load(Corpora);
        List<Figure> figures = [new(Metric.Keys, "keys", corpus.Name, keys.Count)];
        Console.Error.WriteLine($"{corpus.Name}: builds");
        using var scratch = new ScratchDirectory();
        var external = new ExternalFiles(Peers, keysFile, Kept);
        if (Selects(Cfsa2.Row) && Cfsa2.SizeOf(keys, external) is long bytes)
        {
            figures.Add(new Figure(Metric.BitsPerKey, Cfsa2.Row, corpus.Name, 8.0 * bytes / keys.Count));
        }

        if (Selects(LuceneMap.PackedRow) && LuceneMap.PackedSizeOf(keys, scratch.Path) is long packedBytes)
        {
            figures.Add(new Figure(Metric.BitsPerKey, LuceneMap.PackedRow, corpus.Name, 8.0 * packedBytes / keys.Count));
        }

        if (corpus.IsForSizeOnly)
        {
            using var sized = new Field(keys, scratch.Path, row => Selects(row) && SizeRows.Contains(row), external);
            return [.. figures, .. sized.Costs(corpus.Name).Where(figure => figure.Metric == Metric.BitsPerKey)];
        }

        if (Hpprefix is not null && Selects(ProgramRace.GrammarBuild))
        {
            figures.Add(ProgramRace.BuildGrammar(Hpprefix, corpus.Name, keysFile));
        }

        if (Hpprefix is not null && ((string[])[ProgramRace.Build, ProgramRace.Count, ProgramRace.Look]).Any(Selects))
        {
            figures.AddRange(ProgramRace.Run(Hpprefix, corpus.Name, keysFile, keys, Passes));
        }

        figures.AddRange(Race(keys, corpus.Name, scratch.Path, external));
        if (OperatingSystem.IsLinux() && SelectsWorkload(ColdRace.Name))
        {
            Console.Error.WriteLine($"{corpus.Name}: {ColdRace.Name}");
            figures.AddRange(new ColdRace(scratch.Path, external).Run(Workload.Prefixes.Draw(keys, ColdRace.Queries), corpus.Name));
        }

        return figures;
    }

    private static bool Holds(string name, string text) => name.Contains(text, StringComparison.OrdinalIgnoreCase);

    private List<Figure> Race(PackedStrings keys, string corpus, string directory, ExternalFiles external)
    {
        using var field = new Field(keys, directory, Selects, external);
        List<Figure> figures = [.. field.Costs(corpus)];
        List<(Workload Workload, QuerySet Sample)> counted = [];
        foreach (Workload workload in Workload.All.Where(workload => SelectsWorkload(workload.Name)))
        {
            if (Array.FindAll(field.Operations, operation => workload.Admits(operation.Name)) is not ([_, ..] and var operations))
            {
                continue;
            }

            Console.Error.WriteLine($"{corpus}: {workload.Name}");
            QuerySet queries = workload.Draw(keys, QueryCount);
            var race = new QueryRace(operations, queries);
            race.WarmUp(WarmUpTime);
            figures.AddRange(race.Run(Passes, corpus, workload.Name));
            counted.Add((workload, queries.Slice(0, CountedQueries)));
        }

        figures.AddRange(new KeyRace(keys, directory, external).Run(Passes, corpus, Selects));

        // Counting comes last, or the JIT would tune the library for the counting store.
        foreach ((Workload workload, QuerySet sample) in counted.Where(pair => !pair.Sample.IsChain))
        {
            bool IsWanted(string row) => Selects(row) && workload.Admits(row);
            figures.AddRange(field.Allocations(sample, IsWanted).Select(row => new Figure(Metric.AllocatedBytes, row.Row, corpus, row.Bytes, workload.Name)));
            figures.AddRange(field.KeyReads(sample, IsWanted).Select(row => new Figure(Metric.KeyReads, row.Row, corpus, row.Reads, workload.Name)));
        }

        string indexFile = IndexContender.FileOf(IndexEngine.Blocked, directory);
        return Selects(MemoryLimit.Name) && File.Exists(indexFile) ? [.. figures, .. MemoryLimit.Run(indexFile, corpus, Passes)] : figures;
    }

    private bool Selects(string row) => Only.Length == 0 || Only.Any(text => Holds(row, text));

    private bool SelectsWorkload(string name) => Workloads.Length == 0 || Workloads.Any(text => Holds(name, text));
}
