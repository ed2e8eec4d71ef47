using HighPerfPrefix.Benchmarks.Contenders;
using HighPerfPrefix.Benchmarks.Reports;

namespace HighPerfPrefix.Benchmarks.Comparison;

internal delegate IEnumerable<Case> Cases(IReadOnlyList<Figure> figures);

/// <summary>One number that a target judges. A ratio of medians also has the ratio of each turn.</summary>
internal sealed record Case(string Where, double Value, params double[] Turns);

/// <summary>A bound on the numbers that follow from the figures, one for each measured case. The worst of them is judged.</summary>
internal sealed record Target(string Name, Bound Bound, Cases Cases)
{
    private const string Weak = "blocked: weak locate", Exact = "blocked: exact count", Fst = "fst: exact count";
    private const string MarisaBuild = $"{ExternalProgram.FastestMarisa}: build";
    private const string AutoFromC = $"{ExternalProgram.AutoFromC}: exact count";

    private static readonly string[] Words = ["english", "polish"], LongKeys = ["paths", "hashes"];
    private static readonly string[] ExactPeers = [Fst, BinarySearch.Name, SampledBinarySearch.Name, LuceneMap.Row, "SQLite: exact count"];

    /// <summary>A target of one number, which is null if it was not measured.</summary>
    public Target(string name, Bound bound, Func<IReadOnlyList<Figure>, double?> measure)
        : this(name, bound, figures => measure(figures) is double value ? [new("", value)] : (Case[])[])
    {
    }

    public static IReadOnlyList<Target> All { get; } =
    [
        .. Words.SelectMany(IEnumerable<Target> (corpus) =>
        [
            On(corpus, $"{AutoFromC}, times fst", Bound.AtLeast(6), Gain(AutoFromC, Fst)),
            On(corpus, $"{AutoFromC}, batched, times fst", Bound.AtLeast(12), Gain($"{AutoFromC}, batched", Fst)),
            On(corpus, "auto: whole file, against the default's", Bound.Below(1), Share("auto", "blocked")),
        ]),
        .. LongKeys.SelectMany(IEnumerable<Target> (corpus) =>
        [
            On(corpus, $"{AutoFromC}, times fst", Bound.AtLeast(3), Gain(AutoFromC, Fst)),
            On(corpus, $"{AutoFromC}, batched, times fst", Bound.AtLeast(8), Gain($"{AutoFromC}, batched", Fst)),
        ]),
        new("auto: rank, times grammar", Bound.Above(1), Gain("auto: rank", "grammar: rank")),
        new($"auto: {KeyRace.ByRank}, times grammar", Bound.Above(1), Gain($"auto: {KeyRace.ByRank}", $"grammar: {KeyRace.ByRank}")),
        On("english", "paged: whole file, against the smallest peer's", Bound.AtMost(0.65), Share("paged", "CFSA2", ExternalProgram.SmallestMarisa, "fst")),
        On("polish", "paged: whole file, against CFSA2's", Bound.Below(1), Share("paged", "CFSA2")),
        On("paths", "paged: whole file, against the smallest peer's", Bound.AtMost(0.65), Share("paged", ExternalProgram.SmallestMarisa, "fst")),
        On("hashes", "paged: whole file, against the smallest peer's", Bound.AtMost(0.75), Share("paged", ExternalProgram.SmallestMarisa, "fst")),
        new($"{IndexContender.Cached}: exact count, time against fst", Bound.AtMost(2), Gain(Fst, $"{IndexContender.Cached}: exact count")),
        new("blocked: exact count, times fst", Bound.AtLeast(2.2), Gain(Exact, Fst)),
        .. Words.Concat(LongKeys).SelectMany(IEnumerable<Target> (corpus) =>
        [
            On(corpus, "constant-time: weak locate, times fst", Bound.AtLeast(1.5), Gain("constant-time: weak locate", Fst)),
            On(corpus, "zfast: weak locate, times fst", Bound.AtLeast(0.7), Gain("zfast: weak locate", Fst)),
            On(corpus, "zfast: weak locate, batched, times fst", Bound.AtLeast(1.5), Gain("zfast: weak locate, batched", Fst)),
        ]),
        new($"{IndexContender.Sharded}: exact count, time against one file", Bound.AtMost(1.3), Gain(Exact, $"{IndexContender.Sharded}: exact count")),
        new("weak locate, times fst", Bound.AtLeast(5), Gain(Weak, Fst)),
        new("weak locate, batched, times fst", Bound.AtLeast(12), Gain($"{Weak}, batched", Fst)),
        new("exact count, times the fastest exact peer", Bound.AtLeast(2), Gain(Exact, ExactPeers)),
        new("exact count, batched, times the fastest exact peer", Bound.AtLeast(6), Gain($"{Exact}, batched", ExactPeers)),
        Kernels("weak locate"),
        Kernels("exact count"),
        new("index, bits per key", Bound.AtMost(12), Size("blocked: index")),
        new("build, times the faster of fst and marisa", Bound.AtLeast(3), Gain(ProgramRace.Build, "fst: build", MarisaBuild)),
        Threads("weak locate"),
        Threads("exact count"),
        new($"{ProgramRace.Count}, times {ProgramRace.Look}", Bound.AtLeast(10), Gain(ProgramRace.Count, ProgramRace.Look)),
        new("compact: index, bits per key", Bound.AtMost(8), Size("compact: index")),
        new("compact: weak locate, times binary search", Bound.AtLeast(4), Gain("compact: weak locate", BinarySearch.Name)),
        new("compressed: exact count, time against plain keys", Bound.AtMost(1.5), Gain(Exact, "compressed: exact count")),
        On("paths", "compressed: index and keys, bits per key", Bound.AtMost(110), Size("compressed: index and keys")),
        On("polish", "compressed: index and keys, bits per key", Bound.AtMost(40), Size("compressed: index and keys")),
        On("paths", "weak locate, times binary search", Bound.AtLeast(12), Gain(Weak, BinarySearch.Name)),
        On("paths", "weak locate, batched, times binary search", Bound.AtLeast(28), Gain($"{Weak}, batched", BinarySearch.Name)),
        On("paths", "exact count, times binary search", Bound.AtLeast(4), Gain(Exact, BinarySearch.Name)),
        On("paths", "weak locate with AVX-512 off, times binary search", Bound.AtLeast(10), Gain($"{IndexServer.Avx2}: weak locate", BinarySearch.Name)),
        On("paths", "zfast: index, bits per key", Bound.AtMost(36), Size("zfast: index")),
        On("paths", "zfast: weak locate, times binary search", Bound.Above(1), Gain("zfast: weak locate", BinarySearch.Name)),
        On("paths", "constant-time: index, bits per key", Bound.AtMost(80), Size("constant-time: index")),
        On("paths", "constant-time: weak locate, times binary search", Bound.AtLeast(2), Gain("constant-time: weak locate", BinarySearch.Name)),
        On("paths", "constant-time: weak locate, times zfast", Bound.Above(1), Gain("constant-time: weak locate", "zfast: weak locate")),
        new("grammar: whole file, against the smaller of marisa and fst", Bound.AtMost(0.8), Share("grammar", ExternalProgram.SmallestMarisa, "fst")),
        new("grammar: exact count, times fst", Bound.AtLeast(2), Gain("grammar: exact count", Fst)),
        new("grammar: exact count, batched, times fst", Bound.AtLeast(4), Gain("grammar: exact count, batched", Fst)),
        new($"grammar: {KeyRace.ByRank}, times marisa", Bound.AtLeast(2),
            Gain($"grammar: {KeyRace.ByRank}", $"{ExternalProgram.FastestMarisa}: {KeyRace.ByRank}")),
        new($"grammar: {KeyRace.Listing}, times fst", Bound.AtLeast(2), Gain($"grammar: {KeyRace.Listing}", $"fst: {KeyRace.Listing}")),
        new("grammar: build, times marisa, but for english", Bound.AtLeast(1), figures =>
            Gain(ProgramRace.GrammarBuild, MarisaBuild)([.. figures.Where(figure => figure.Input != "english")])),
        On("english", "grammar: build, times marisa", Bound.AtLeast(0.5), Gain(ProgramRace.GrammarBuild, MarisaBuild)),
        CallFromC("weak locate"),
        CallFromC("exact count"),
        BatchFromPython("weak locate, batched"),
        BatchFromPython("exact count, batched"),
        On("paths", "Python: exact count, times two bisect calls", Bound.AtLeast(5), Gain("Python: exact count", "Python: two bisect calls on a list")),
        new("bytes allocated per query, but for decoding a page", Bound.AtMost(0), figures => figures
            .Where(figure => figure.Metric == Metric.AllocatedBytes && figure.Subject != LuceneMap.Row)
            .Where(figure => !figure.Subject.StartsWith("paged: ", StringComparison.Ordinal))
            .Max(figure => (double?)figure.Value)),
    ];

    public static void Print(IEnumerable<Target> targets, IReadOnlyList<Figure> figures) =>
        MarkdownReport.PrintTable("Targets", [["", "target", "measured", "verdict"], .. targets.Select(target => target.Judge(figures))]);

    /// <summary>How many times faster a row is than the fastest of its rivals.</summary>
    public static Cases Gain(string subject, params string[] rivals) => Times(subject, rivals, (ours, theirs) => theirs / ours);

    public static Cases Value(Metric metric, string subject) => figures =>
        figures.Where(figure => (figure.Metric, figure.Subject) == (metric, subject)).Select(figure => new Case(figure.Input, figure.Value));

    public string[] Judge(IReadOnlyList<Figure> figures)
    {
        Case[] cases = [.. Cases(figures).OrderBy(one => one.Value)];
        if (cases is [])
        {
            return [Name, Bound.Text, "", "not measured"];
        }

        (string where, double worst, double[] turns) = Bound.IsUpper ? cases[^1] : cases[0];
        string measured = cases.Length == 1 ? $"{worst:0.##}" : $"{cases[0].Value:0.##} to {cases[^1].Value:0.##}; worst on {where}";
        string range = turns.Length > 1 ? $" ({turns.Min():0.##} to {turns.Max():0.##} by turn)" : "";
        return [Name, Bound.Text, measured + range, Bound.Allows(worst) ? "met" : "**missed**"];
    }

    /// <summary>A target for one corpus, with random prefixes.</summary>
    private static Target On(string corpus, string name, Bound bound, Cases cases) => new($"{name}, on {corpus}", bound, figures =>
        cases([.. figures.Where(figure => figure.Input == corpus && (figure.Workload is null || figure.Workload == Workload.Prefixes.Name))]));

    private static Target Kernels(string row) =>
        new($"{row}, time of AVX2 against AVX-512", Bound.AtMost(1.3), Gain($"blocked: {row}", $"{IndexServer.Avx2}: {row}"));

    /// <summary>One thread's rate is the mean of the two cores', each alone.</summary>
    private static Target Threads(string query) => new($"{query}, two threads, times one", Bound.AtLeast(1.8), figures =>
    {
        string row = $"blocked: {query}";
        return from first in Gain(row + TwoThreads.Suffix, row + OneCore.First)(figures)
               join second in Gain(row + TwoThreads.Suffix, row + OneCore.Second)(figures) on first.Where equals second.Where
               select new Case(first.Where, 2 / ((1 / first.Value) + (1 / second.Value)));
    });

    private static Target CallFromC(string row) =>
        On("paths", $"C: {row}, nanoseconds more than from C#", Bound.AtMost(20), Times($"blocked: {row}", [$"C: {row}"], (ours, theirs) => theirs - ours));

    private static Target BatchFromPython(string row) => On("paths", $"Python: {row}, time against C", Bound.AtMost(1.2), Gain($"C: {row}", $"Python: {row}"));

    private static Cases Size(string subject) => Value(Metric.BitsPerKey, subject);

    /// <summary>A whole file's size, as a share of the smallest of its rivals'.</summary>
    private static Cases Share(string name, params string[] rivals) => figures =>
        from ours in Size(Contender.WholeSizeOf(name))(figures)
        let theirs = rivals.SelectMany(rival => Size(Contender.WholeSizeOf(rival))(figures)).Where(size => size.Where == ours.Where).ToArray()
        where theirs.Length == rivals.Length
        select new Case(ours.Where, ours.Value / theirs.Min(size => size.Value));

    private static Cases Times(string subject, string[] rivals, Func<double, double, double> compare) => figures =>
        from ours in figures
        where ours.Subject == subject && ours.Metric is Metric.Nanoseconds or Metric.KeyNanoseconds or Metric.BuildSeconds or Metric.ProcessMilliseconds
            or Metric.ColdMicroseconds or Metric.SearchMicroseconds
        where ours.Workload is null || ours.Workload == Workload.Prefixes.Name || ours.Workload == Workload.WholeKeys.Name
        let fastest = figures
            .Where(theirs => rivals.Contains(theirs.Subject)
                && (theirs.Metric, theirs.Input, theirs.Workload) == (ours.Metric, ours.Input, ours.Workload))
            .MinBy(theirs => theirs.Value)
        where fastest is not null
        let place = ours.Input.Split(':')[0] + (ours.Workload is null ? "" : $", {ours.Workload}")
        let against = rivals.Length == 1 ? "" : $", against {fastest.Subject.Split(':')[0]}"
        select new Case(place + against, compare(ours.Value, fastest.Value), [.. ours.Turns.Zip(fastest.Turns, compare)]);
}

internal sealed record Bound(string Text, bool IsUpper, Func<double, bool> Allows)
{
    public static Bound AtMost(double limit) => new($"at most {limit}", IsUpper: true, value => value <= limit);

    public static Bound AtLeast(double limit) => new($"at least {limit}", IsUpper: false, value => value >= limit);

    public static Bound Below(double limit) => new($"below {limit}", IsUpper: true, value => value < limit);

    public static Bound Above(double limit) => new($"above {limit}", IsUpper: false, value => value > limit);
}
