using System.Diagnostics;
using HighPerfPrefix.Benchmarks.Contenders;
using HighPerfPrefix.Benchmarks.Corpora;
using HighPerfPrefix.Benchmarks.Reports;

namespace HighPerfPrefix.Benchmarks.Comparison;

/// <summary>Times builds beside fst's on equal terms: each is a whole process that reads sorted text and flushes its file, and they take turns.</summary>
internal static class BuildRace
{
    public const string PagedCommand = "build-paged";

    private const string Fst = "fst", Auto = "auto", Paged = "paged", OnOneCore = ", on one core";

    private static readonly Target[] Targets =
    [
        .. ((string[])["", OnOneCore]).SelectMany(IEnumerable<Target> (cores) =>
        [
            new($"{Auto}{cores}, time against fst, on words", Bound.AtMost(2), Target.Gain(Fst, Auto + cores)),
            new($"{Paged}{cores}, times fst, on long keys", Bound.Above(1), Target.Gain(Paged + cores, Fst)),
        ]),
    ];

    public static void Run(IEnumerable<Corpus> corpora, string directory, string peers, int passes)
    {
        Figure[] figures = [.. corpora.SelectMany(corpus => Race(corpus, corpus.Prepare(directory), peers, passes))];
        MarkdownReport.Print("Builds", figures);
        Target.Print(Targets, figures);
    }

    /// <summary>The body of a building process. Its time includes starting the runtime and compiling the library.</summary>
    public static void BuildPaged(string keysFile, string indexFile) =>
        IndexContender.Build(PackedStrings.FromLines(File.ReadAllBytes(keysFile)), .., new BuildOptions { Engine = IndexEngine.Paged }, indexFile).Dispose();

    private static Figure[] Race(Corpus corpus, string keysFile, string peers, int passes)
    {
        using var scratch = new ScratchDirectory();
        string output = scratch.PathOf("built");
        long keyCount = File.ReadAllBytes(keysFile).AsSpan().Count((byte)'\n');
        (string name, ProcessStartInfo ours) = corpus.Name is "paths" or "hashes"
            ? (Paged, Tool.Self([PagedCommand, keysFile, output]))
            : (Auto, new ProcessStartInfo(Path.Join(peers, "hpprefix-c"), ["build", keysFile, output]));
        var theirs = new ProcessStartInfo("env", [HugePageParity.ForMalloc, Path.Join(peers, Fst), "build", keysFile, output]);
        return Passes.FiguresOf(
            warmUps: 0, passes, Metric.BuildSeconds, corpus.Name,
            (Fst, () => Seconds(theirs, onOneCore: true)), (name, () => Ours(onOneCore: false)), (name + OnOneCore, () => Ours(onOneCore: true)));

        double Ours(bool onOneCore)
        {
            double seconds = Seconds(ours, onOneCore);
            using var index = PrefixIndex.Open(output);
            return index.KeyCount == keyCount ? seconds : throw new BenchmarkException($"{keysFile} has {keyCount} keys, but {name} stored {index.KeyCount}.");
        }

        double Seconds(ProcessStartInfo build, bool onOneCore)
        {
            File.Delete(output);

            // A process inherits the cores of the thread that starts it.
            using Core? core = onOneCore ? Core.TakeFirst() : null;
            long start = Stopwatch.GetTimestamp();
            Tool.Capture(build.FileName, [.. build.ArgumentList]);
            return Stopwatch.GetElapsedTime(start).TotalSeconds;
        }
    }
}
