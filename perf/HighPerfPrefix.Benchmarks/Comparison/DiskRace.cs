using System.Diagnostics;
using HighPerfPrefix.Benchmarks.Contenders;
using HighPerfPrefix.Benchmarks.Corpora;
using HighPerfPrefix.Benchmarks.Reports;

namespace HighPerfPrefix.Benchmarks.Comparison;

/// <summary>Times the paged engine beside SQLite from a cold disk. Before each turn the file is dropped from the page cache and opened anew.</summary>
internal static class DiskRace
{
    private const int Queries = 1000;
    private const string OneByOne = "paged: exact count", Batched = "paged: exact count, batched", MostReads = "paged: the most for one count";
    private const string WithValues = "paged, with packages as values";

    private static readonly (string Name, string Program)[] Peers = [("SQLite, 4 KiB pages", "sqlite"), ("SQLite, 16 KiB pages", "sqlite-16k")];

    private static readonly Target[] Targets =
    [
        new($"{OneByOne}, times SQLite", Bound.Above(1), Target.Gain(OneByOne, [.. Peers.Select(peer => peer.Name)])),
        new($"{Batched}, times single counts", Bound.AtLeast(3), Target.Gain(Batched, OneByOne)),
        new("reads for one count after opening", Bound.AtMost(1), Target.Value(Metric.FileReads, MostReads)),
        new($"{WithValues}, megabytes", Bound.Below(30), Target.Value(Metric.Megabytes, WithValues)),
    ];

    public static void Run(List<Corpus> corpora, string directory, string peers, string? kept, int passes)
    {
        Figure[] figures =
        [
            .. corpora.SelectMany(corpus => Race(corpus.Name, corpus.Load(directory), new ExternalFiles(peers, corpus.Prepare(directory), kept), passes)),
            .. corpora.Where(corpus => corpus.Name == "paths").Select(corpus => new Figure(Metric.Megabytes, WithValues, corpus.Name, MegabytesWithValues())),
        ];
        MarkdownReport.Print("From a cold disk", figures);
        Target.Print(Targets, figures);
    }

    private static Figure[] Race(string corpus, PackedStrings keys, ExternalFiles external, int passes)
    {
        using var scratch = new ScratchDirectory();
        string file = scratch.PathOf("paged.hpx");
        IndexContender.Build(keys, .., new BuildOptions { Engine = IndexEngine.Paged }, file).Dispose();
        QuerySet queries = Workload.Prefixes.Draw(keys, Queries);
        using Core core = Core.TakeFirst();

        // The JIT gives a method its final code only after many calls and a pause.
        for (var clock = Stopwatch.StartNew(); clock.Elapsed < TimeSpan.FromSeconds(4);)
        {
            _ = Ours(ExternalRow.ExactCount) + Ours(ExternalRow.ExactCount.Batched);
        }

        (string, Func<double>)[] rows =
        [
            (OneByOne, () => Ours(ExternalRow.ExactCount)),
            (Batched, () => Ours(ExternalRow.ExactCount.Batched)),
            .. Peers.Select(peer => (peer.Name, Theirs(peer.Name, peer.Program, external.Build(peer.Program, scratch.Path).Path))),
        ];
        return [.. Passes.FiguresOf(warmUps: 1, passes, Metric.ColdMicroseconds, corpus, rows), .. CountReads(file, queries, corpus)];

        double Ours(ExternalRow row)
        {
            Disk.Drop(file);
            using var index = PrefixIndex.Open(file);
            return Microseconds(Array.Find(IndexContender.Rows, each => each.Row == row).Create(row.Name, index), queries, Disk.ThisThread);
        }

        Func<double> Theirs(string name, string program, string database) => () =>
        {
            Disk.Drop(database);
            using var pipe = new Pipe(name, new ProcessStartInfo(external.Find(program)!, [database, external.KeysFile, ColdRace.Name]));
            Operation count = pipe.OperationOf(ExternalRow.ExactCount);

            // Once it has answered, it has started and opened its file.
            count.Time(queries.Slice(0, 1));
            return Microseconds(count, queries, $"{pipe.ProcessId}");
        };
    }

    private static double Microseconds(Operation operation, QuerySet queries, string task)
    {
        (long bytes, long start) = (Disk.BytesReadBy(task), Stopwatch.GetTimestamp());
        operation.Time(queries);
        double microseconds = Stopwatch.GetElapsedTime(start).TotalMicroseconds / queries.Count;
        return Disk.BytesReadBy(task) > bytes ? microseconds : throw new BenchmarkException($"{operation.Name} read no disk; set TMPDIR to a folder on one.");
    }

    /// <summary>Opening brings only the directory's root, so a count in a file with a larger directory shows more than one read here.</summary>
    private static Figure[] CountReads(string file, QuerySet queries, string corpus)
    {
        using var index = PrefixIndex.Open(file);
        List<long> reads = [];
        for (int i = 0; i < queries.Count; i++)
        {
            // A collection reads /proc/meminfo on this thread, which the kernel's counter cannot tell from a read of the file.
            int collections = GC.CollectionCount(0);
            long calls = Disk.ReadCallsOf(() => index.Count(queries.Texts[i]));
            if (GC.CollectionCount(0) == collections)
            {
                reads.Add(calls);
            }
        }

        return [new(Metric.FileReads, "paged: the mean for one count", corpus, reads.Average()), new(Metric.FileReads, MostReads, corpus, reads.Max())];
    }

    private static double MegabytesWithValues()
    {
        using var scratch = new ScratchDirectory();
        (PackedStrings paths, PackedStrings packages) = DebianPaths.ReadPairs();
        using var builder = new PrefixIndexBuilder(scratch.PathOf("values.hpx"), new BuildOptions { Engine = IndexEngine.Paged, Values = ValueMode.First });
        for (int line = 0; line < paths.Count; line++)
        {
            builder.Add(paths[line], packages[line]);
        }

        using PrefixIndex index = builder.Build();
        return index.TryGetValue(paths[0], out ReadOnlySpan<byte> value) && value.SequenceEqual(packages[0])
            ? index.Info.FileBytes / 1e6
            : throw new BenchmarkException("The first path has lost its package.");
    }
}
