using System.Diagnostics;
using HighPerfPrefix.Benchmarks.Comparison;
using HighPerfPrefix.Benchmarks.Contenders;
using HighPerfPrefix.Benchmarks.Corpora;
using HighPerfPrefix.Benchmarks.Reports;

namespace HighPerfPrefix.Benchmarks.Applications;

/// <summary>Times typos and patterns with both ends and in pages, beside the grammar engine without either. All must find the keys that it finds.</summary>
internal sealed class SearchRace(string corpora, int passes)
{
    private const string Grammar = "grammar", BothEnds = "auto, both ends", Paged = "paged";
    private const string OneTypo = "one typo", TwoTypos = "two typos", Closest = "closest", ByEnd = "**/zlib.h", Scan = "**kernel**";
    private const int MisspellingStep = 32;
    private static readonly TimeSpan WarmUpTime = TimeSpan.FromSeconds(3);

    private static readonly Dictionary<string, BuildOptions> Settings = new()
    {
        [Grammar] = new() { Engine = IndexEngine.Grammar },
        ["grammar, both ends"] = new() { Engine = IndexEngine.Grammar, BothEnds = true },
        ["auto"] = new() { Engine = IndexEngine.Auto },
        [BothEnds] = new() { Engine = IndexEngine.Auto, BothEnds = true },
        [Paged] = new() { Engine = IndexEngine.Paged },
    };

    private static readonly Target[] Targets =
    [
        Gain(OneTypo, OneTypo, 4),
        Gain(TwoTypos, TwoTypos, 7),
        Gain(Closest, TwoTypos, 25),
        Gain(ByEnd, ByEnd, 100),
        new($"{BothEnds}: megabytes on english", Bound.Below(20), figures =>
            Target.Value(Metric.Megabytes, BothEnds)(figures).Where(one => one.Where == "english")),
        new($"{Paged}: {Scan}, time against {Grammar}", Bound.AtMost(2), Target.Gain($"{Grammar}: {Scan}", $"{Paged}: {Scan}")),
    ];

    public void Run()
    {
        Figure[] figures = [.. Race("english", ["auto", "grammar, both ends", BothEnds], Typos), .. Race("paths", [BothEnds, Paged], Patterns)];
        MarkdownReport.Print("Typos and patterns", figures);
        Target.Print(Targets, figures);
    }

    private static Target Gain(string search, string plainSearch, double least) =>
        new($"{BothEnds}: {search}, times {Grammar}: {plainSearch}", Bound.AtLeast(least), Target.Gain($"{BothEnds}: {search}", $"{Grammar}: {plainSearch}"));

    private static Search[] Typos()
    {
        string[] typed = [.. File.ReadLines(Typing.Misspellings).Where((_, line) => line % MisspellingStep == 0).Select(line => line.Split("->")[0])];
        return
        [
            new(OneTypo, typed.Length, index => typed.Sum(text => Digest(index, KeyPattern.Fuzzy(text, 1)))),
            new(TwoTypos, typed.Length, index => typed.Sum(text => Digest(index, KeyPattern.Fuzzy(text, 2)))),
            new(Closest, typed.Length, index => typed.Sum(text => index.Closest(text, k: 1) is [CloseKey best] ? best.Rank + 1 : 0)),
        ];
    }

    private static Search[] Patterns() => [.. ((string[])[ByEnd, Scan]).Select(glob => new Search(glob, 1, index => Digest(index, KeyPattern.Glob(glob))))];

    private static long Digest(PrefixIndex index, KeyPattern pattern)
    {
        long digest = 0;
        for (MatchCursor matches = index.Match(pattern); matches.MoveNext();)
        {
            digest += matches.Rank + 1;
        }

        return digest;
    }

    private static double Microseconds(Search search, PrefixIndex index, long expected)
    {
        // A short search is repeated, or its turn would only refill the caches.
        var clock = Stopwatch.StartNew();
        int rounds = 0;
        for (; clock.ElapsedMilliseconds < 30; rounds++)
        {
            _ = search.DigestOn(index) == expected ? 0 : throw new BenchmarkException($"The answers of {index.Info.Engine} differ for {search.Name}.");
        }

        return clock.Elapsed.TotalMicroseconds / rounds / search.Queries;
    }

    private Figure[] Race(string corpus, string[] rivals, Func<Search[]> searches)
    {
        using var scratch = new ScratchDirectory();
        PackedStrings keys = Corpus.Named(corpus).Load(corpora);
        (string Name, PrefixIndex Index)[] sides =
            [.. rivals.Prepend(Grammar).Select(name => (name, IndexContender.Build(keys, .., Settings[name], scratch.PathOf(name))))];
        (string Name, Func<double> Time)[] rows =
        [
            .. from search in searches()
               let expected = search.DigestOn(sides[0].Index)
               from side in sides
               select ($"{side.Name}: {search.Name}", (Func<double>)(() => Microseconds(search, side.Index, expected))),
        ];

        // The JIT gives a method its final code only after many calls and a pause.
        for (var clock = Stopwatch.StartNew(); clock.Elapsed < WarmUpTime;)
        {
            Array.ForEach(rows, row => row.Time());
        }

        using Core core = Core.TakeFirst();
        Figure[] figures =
        [
            .. Passes.FiguresOf(warmUps: 0, passes, Metric.SearchMicroseconds, corpus, rows),
            .. sides.Select(side => new Figure(Metric.Megabytes, side.Name, corpus, side.Index.Info.FileBytes / 1e6)),
        ];
        Array.ForEach(sides, side => side.Index.Dispose());
        return figures;
    }

    private sealed record Search(string Name, int Queries, Func<PrefixIndex, long> DigestOn);
}
