using System.Diagnostics;
using System.Globalization;
using HighPerfPrefix.Benchmarks.Contenders;
using HighPerfPrefix.Benchmarks.Reports;

namespace HighPerfPrefix.Benchmarks.Comparison;

/// <summary>
/// Drops a file from the page cache, has a new process map it and answer, and asks Linux what that process read. It uses the
/// files that the other races have built, once nothing maps them.
/// </summary>
internal sealed class ColdRace(string directory, ExternalFiles external)
{
    public const string Name = "cold";
    public const int Queries = 1 + LaterQueries;

    private const int LaterQueries = 1000, Rounds = 3;
    private const string Library = "hpprefix-c", First = "opening and the first query", Later = "the next 1,000";

    private static readonly (string Name, string Program, string File, ExternalRow Row)[] Entries =
    [
        ("blocked", Library, "blocked.hpx", ExternalRow.WeakLocate),
        .. ((string[])["blocked", IndexContender.Compressed, "grammar"]).Select(name => (name, Library, $"{name}.hpx", ExternalRow.ExactCount)),
        .. ExternalProgram.All.Where(program => program.IsPeer).Select(peer => (peer.Name, peer.File!, peer.File!, peer.Rows[0])),
    ];

    public IEnumerable<Figure> Run(QuerySet queries, string corpus)
    {
        foreach ((string name, string program, string file, ExternalRow row) in Entries)
        {
            string path = program == Library ? Path.Combine(directory, file) : external.PathOfStructure(file, directory);
            if (external.Find(program) is not string found || !File.Exists(path))
            {
                continue;
            }

            string subject = $"{name}: {row.Name}";
            var start = new ProcessStartInfo(found, [path, external.KeysFile, Name]);
            (Cost First, Cost Later, double Microseconds)[] rounds = [.. Enumerable.Range(0, Rounds).Select(_ => Round(name, start, path, row, queries))];
            yield return new(Metric.ColdFaults, subject, corpus, rounds.Select(round => round.First.Faults).Median(), First);
            yield return new(Metric.ColdFaults, subject, corpus, rounds.Select(round => round.Later.Faults).Median(), Later);
            yield return new(Metric.ColdKibibytes, subject, corpus, rounds.Select(round => round.First.Kibibytes).Median(), First);
            yield return new(Metric.ColdKibibytes, subject, corpus, rounds.Select(round => round.Later.Kibibytes).Median(), Later);
            yield return Figure.MedianOf(rounds.Select(round => round.Microseconds), Metric.ColdMicroseconds, subject, corpus, Later);
        }
    }

    private static (Cost First, Cost Later, double Microseconds) Round(string name, ProcessStartInfo start, string file, ExternalRow row, QuerySet queries)
    {
        Disk.Drop(file);
        using var pipe = new Pipe(name, start);
        Operation operation = pipe.OperationOf(row);
        operation.Time(queries.Slice(0, 1));
        var first = Cost.Of(pipe.ProcessId);

        QuerySet later = queries.Slice(1, LaterQueries);
        long began = Stopwatch.GetTimestamp();
        operation.Time(later);
        double microseconds = Stopwatch.GetElapsedTime(began).TotalMicroseconds;
        var all = Cost.Of(pipe.ProcessId);
        return first.Kibibytes > 0
            ? (first, new Cost((all.Faults - first.Faults) / LaterQueries, (all.Kibibytes - first.Kibibytes) / LaterQueries), microseconds / LaterQueries)
            : throw new BenchmarkException($"{file} was not read from a disk; set TMPDIR to a folder on one, or name the other workloads with --workload.");
    }

    private readonly record struct Cost(double Faults, double Kibibytes)
    {
        // Counted from the field after the program's name, which may hold spaces.
        private const int MajorFaultsField = 9;

        public static Cost Of(int process)
        {
            string faults = File.ReadAllText($"/proc/{process}/stat").Split(") ")[^1].Split(' ')[MajorFaultsField];
            return new Cost(double.Parse(faults, CultureInfo.InvariantCulture), Disk.BytesReadBy($"{process}") / 1024.0);
        }
    }
}
