using System.Diagnostics;
using HighPerfPrefix.Benchmarks.Comparison;
using HighPerfPrefix.Benchmarks.Contenders;
using HighPerfPrefix.Benchmarks.Corpora;
using HighPerfPrefix.Benchmarks.Reports;

namespace HighPerfPrefix.Benchmarks.Changes;

/// <summary>Counts in a file with 1% of its keys changed, beside fresh builds of the same set: ours, fst's, and ours as an earlier version reads it.</summary>
internal sealed class ChangedCountRace(Workbench bench, string? earlierProgram)
{
    private const int QueryCount = 1 << 20;
    private const string Changed = "1% changed", Unchanged = "unchanged", Earlier = "unchanged, earlier version", Fst = "fst";

    /// <summary>Two runs of one program differ by about so much.</summary>
    private const double Noise = 1.05;

    private static readonly TimeSpan WarmUpTime = TimeSpan.FromSeconds(3);

    public void Run()
    {
        List<string[]> rows =
        [
            .. from corpus in bench.Corpora("english", "polish", "paths", "hashes")
               let changes = bench.OnePercentOf(corpus)
               from engine in bench.Engines(IndexEngine.Auto)
               from row in Race(changes, engine)
               select row,
        ];
        MarkdownReport.PrintTable("Nanoseconds per count of a random prefix", [["", "engine", "time", "changed / this"], .. rows]);
    }

    private static string EngineOf(string file)
    {
        using var index = PrefixIndex.Open(file);
        return IndexContender.NameOf(index.Describe().Engine);
    }

    private string[][] Race(ChangeSet changes, IndexEngine engine)
    {
        using var changed = new WorkingCopy(bench.Index(changes, done: 0, engine));
        using (var editor = PrefixIndexEditor.Open(changed.Path))
        {
            BulkRace.CommitAll(editor, changes.Count, change => changes.Apply(editor, change));
        }

        string fresh = bench.Index(changes, changes.Count, engine), name = $"{changes.Corpus}, {IndexContender.NameOf(engine)}";
        List<(string Name, string Engine, ProcessStartInfo Start)> sides =
        [
            (Changed, EngineOf(changed.Path), IndexServer.StartInfo(changed.Path, cachesAll: false)),
            (Unchanged, EngineOf(fresh), IndexServer.StartInfo(fresh, cachesAll: false)),
            .. from peer in bench.PeersOf((Fst, "fst"))
               let map = bench.PeerFile(peer.Program, changes, changes.Count)
               select (Fst, "", new ProcessStartInfo("env", [HugePageParity.ForMalloc, peer.Program, map, ""])),
        ];
        if (earlierProgram is not null)
        {
            sides.Add((Earlier, EngineOf(fresh), new ProcessStartInfo("dotnet", [earlierProgram, IndexServer.Command, fresh, PrefixIndex.Kernel])));
        }

        int[] ranks = [.. changes.RanksAfter(changes.Count)];
        QuerySet queries = Workload.Prefixes.Draw(PackedStrings.Generate(ranks.Length, i => changes.Keys[ranks[i]]), QueryCount);
        List<Pipe> pipes = [];
        try
        {
            pipes.AddRange(sides.Select(side => new Pipe(side.Name, side.Start)));
            var race = new QueryRace([.. pipes.Select(pipe => pipe.OperationOf(ExternalRow.ExactCount))], queries);
            race.WarmUp(WarmUpTime);
            var times = race.Run(bench.Passes, name, workload: null).ToDictionary(time => time.Subject.Split(':')[0]);
            if (times.TryGetValue(Fst, out Figure? fst) && engine == IndexEngine.Auto)
            {
                bench.Judge($"a count with 1% changed, time against fst: {name}", Bound.Below(1), times[Changed].Value / fst.Value);
            }

            if (times.TryGetValue(Earlier, out Figure? earlier))
            {
                bench.Judge($"a count unchanged, time against the earlier version: {name}", Bound.AtMost(Noise), times[Unchanged].Value / earlier.Value);
            }

            return
            [
                .. from side in sides
                   let time = times[side.Name]
                   select (string[])
                       [$"{name}: {side.Name}", side.Engine, $"{time.Value:N1} ±{100 * time.Spread:F0}%", $"{times[Changed].Value / time.Value:F2}"],
            ];
        }
        finally
        {
            pipes.ForEach(pipe => pipe.Dispose());
        }
    }
}
