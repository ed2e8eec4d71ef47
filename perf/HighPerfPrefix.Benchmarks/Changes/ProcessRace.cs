using HighPerfPrefix.Benchmarks.Comparison;
using HighPerfPrefix.Benchmarks.Contenders;
using HighPerfPrefix.Benchmarks.Corpora;
using HighPerfPrefix.Benchmarks.Reports;

namespace HighPerfPrefix.Benchmarks.Changes;

/// <summary>A day's changes as whole processes, beside a merge that keeps the engine. The keys of both results are checked.</summary>
internal sealed class ProcessRace(Workbench bench, string hpprefix)
{
    private const int PerDay = 6000;

    public void Run()
    {
        foreach (ChangeSet changes in bench.Corpora("paths").Select(corpus => bench.Changes(corpus, bench.ChangeCount)))
        {
            Array.ForEach(bench.Engines(IndexEngine.Grammar, IndexEngine.Paged), engine => Race(changes, engine));
        }
    }

    private static void Check(string file, ChangeSet changes, params int[][] days)
    {
        HashSet<int> done = [.. days.SelectMany(day => day)];
        using var index = PrefixIndex.Open(file);
        Workbench.Require(ChangeSet.DigestOf(index) == changes.DigestOf(changes.RanksAfter(done.Contains)), $"hpprefix left the wrong keys in {file}.");
    }

    private void Race(ChangeSet changes, IndexEngine engine)
    {
        int perDay = Math.Min(PerDay, changes.Count / 4);
        int[] additions = [.. Enumerable.Range(0, 4 * perDay).Where(ChangeSet.Adds)];
        int[][] days = [additions[..perDay], additions[perDay..], [.. additions[..perDay].Select(change => change + 1)]];
        string[] texts = [bench.PathOf("first"), bench.PathOf("later"), bench.PathOf("removed")];
        for (int day = 0; day < days.Length; day++)
        {
            Corpus.WriteLines(changes.ChangedKeys, days[day], texts[day]);
        }

        string original = bench.Index(changes, done: 0, engine), added = bench.PathOf("added"), merged = bench.PathOf("merged");
        Tool.Capture(hpprefix, "build", texts[0], "-o", added);
        double[][] rounds = [.. Enumerable.Range(0, bench.Passes).Select(Round)];
        string[] ways = ["`add`, the file's first change", "`add`, a later change", "`remove`, a later change", "`merge --engine same`"];
        double[] seconds = [.. ways.Select((_, way) => rounds.Select(round => round[way]).Median())];
        string name = $"{changes.Corpus}, {IndexContender.NameOf(engine)}";
        MarkdownReport.PrintTable(
            $"{perDay:N0} changes as a whole process: {name}",
            [["", "seconds", "merge / this"], .. ways.Zip(seconds, string[] (way, time) => [way, $"{time:F3}", $"{seconds[^1] / time:F1}"])]);
        for (int way = 0; way < days.Length; way++)
        {
            bench.Judge($"{ways[way]}, times faster than merge: {name}", Bound.AtLeast(20), seconds[^1] / seconds[way]);
        }

        double[] Round(int pass)
        {
            using var copy = new WorkingCopy(original);
            File.Delete(merged);
            double[] times =
            [
                Seconds("add", copy.Path, texts[0]), Seconds("add", copy.Path, texts[1]), Seconds("remove", copy.Path, texts[2]),
                Seconds("merge", original, added, "-o", merged, "--engine", "same"),
            ];
            if (pass == 0)
            {
                Check(copy.Path, changes, days);
                Check(merged, changes, days[0]);
            }

            return times;
        }
    }

    private double Seconds(params string[] arguments) => Workbench.SecondsOf(() => Tool.Capture(hpprefix, arguments));
}
