using System.Diagnostics;
using HighPerfPrefix.Benchmarks.Contenders;
using HighPerfPrefix.Benchmarks.Corpora;
using HighPerfPrefix.Benchmarks.Reports;

namespace HighPerfPrefix.Benchmarks.Comparison;

/// <summary>Shows whether <c>auto</c> picks the faster of its two engines, and what it adds to a build when it gives the automaton up.</summary>
internal static class AutoCheck
{
    private const int QueryCount = 1 << 19, BuildPasses = 3;

    public static void Run(IEnumerable<Corpus> corpora, string directory, int passes)
    {
        MarkdownReport.PrintHeading("The choice of auto");
        string[] header = ["", "keys", "picks", "automaton, ns", "blocked, ns", "automaton's gain", "by turn", "bits per key", "auto's build, s", "blocked's"];
        MarkdownReport.PrintTable("Exact counts of random prefixes", [header, .. corpora.Select(corpus => Row(corpus.Name, corpus.Load(directory), passes))]);
    }

    private static string[] Row(string corpus, PackedStrings keys, int passes)
    {
        using var scratch = new ScratchDirectory();
        using IndexContender automaton = new("automaton", keys, scratch.Path, isPiped: true), blocked = new("blocked", keys, scratch.Path, isPiped: true);
        IndexEngine picked = default;
        double[] builds = Passes.MediansOf(warmUps: 0, BuildPasses, () => Build(IndexEngine.Blocked), () => Build(IndexEngine.Auto));

        Operation[] counts =
            [.. automaton.Operations.Concat(blocked.Operations).Where(row => row.Name.EndsWith(IndexContender.ExactCountRow, StringComparison.Ordinal))];
        var race = new QueryRace(counts, Workload.Prefixes.Draw(keys, QueryCount));
        race.WarmUp(TimeSpan.FromSeconds(1.5));
        Figure[] times = [.. race.Run(passes, corpus, workload: null)];
        double[] gains = [.. times[1].Turns.Zip(times[0].Turns, (theirs, ours) => theirs / ours)];
        return
        [
            corpus, $"{keys.Count:N0}", IndexContender.NameOf(picked), $"{times[0].Value:F0}", $"{times[1].Value:F0}", $"{times[1].Value / times[0].Value:F2}",
            $"{gains.Min():F2} to {gains.Max():F2}", $"{BitsOf(automaton):F0} / {BitsOf(blocked):F0}", $"{builds[1]:F2}", $"{builds[0]:F2}",
        ];

        double BitsOf(IndexContender side) => 8.0 * side.Index.Info.FileBytes / keys.Count;

        double Build(IndexEngine engine)
        {
            File.Delete(scratch.PathOf("timed.hpx"));
            long start = Stopwatch.GetTimestamp();
            using PrefixIndex index = IndexContender.Build(keys, .., new BuildOptions { Engine = engine }, scratch.PathOf("timed.hpx"));
            picked = index.Info.Engine;
            return Stopwatch.GetElapsedTime(start).TotalSeconds;
        }
    }
}
