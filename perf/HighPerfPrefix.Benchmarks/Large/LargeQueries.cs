using System.Diagnostics;
using HighPerfPrefix.Benchmarks.Comparison;
using HighPerfPrefix.Benchmarks.Contenders;
using HighPerfPrefix.Benchmarks.Corpora;
using HighPerfPrefix.Benchmarks.Reports;

namespace HighPerfPrefix.Benchmarks.Large;

/// <summary>
/// Times random prefixes of generated keys from a cold disk, as in a file far larger than memory. So the file is dropped from the page
/// cache, only weak locates warm it up, and no query is asked twice.
/// </summary>
internal static class LargeQueries
{
    public const string Opening = "opening";

    private const int QueriesPerPass = 256, TimedPasses = 9;
    private static readonly TimeSpan WarmUpTime = TimeSpan.FromSeconds(4);

    public static Figure[] Time(string file, GeneratedKeys keys)
    {
        var random = new Random(2);
        string input = $"{keys.Count:N0} keys";
        Disk.Drop(file);
        long openingReads = Disk.ReadCallsOf(() => PrefixIndex.Open(file).Dispose());
        using var index = PrefixIndex.Open(file);
        Operation[] rows =
        [
            .. IndexContender.Rows.Where(row => row.Row == ExternalRow.WeakLocate || row.Row.Answer == ExternalAnswer.Count)
                .Select(row => row.Create(row.Row.Name, index)),
        ];
        for (var clock = Stopwatch.StartNew(); clock.Elapsed < WarmUpTime;)
        {
            rows[0].Time(Draw(keys, random));
        }

        using Core core = Core.TakeFirst();
        (string, Func<double>)[] turns = [.. rows.Select(row => (row.Name, (Func<double>)(() => row.Time(Draw(keys, random)).Nanoseconds / 1000)))];
        return [.. Passes.FiguresOf(warmUps: 1, TimedPasses, Metric.ColdMicroseconds, input, turns), new(Metric.FileReads, Opening, input, openingReads)];
    }

    private static QuerySet Draw(GeneratedKeys keys, Random random)
    {
        byte[] buffer = new byte[GeneratedKeys.BufferBytes];
        var texts = PackedStrings.Generate(QueriesPerPass, _ =>
        {
            Span<byte> key = keys.At(random.NextInt64(keys.Count), buffer);
            return key[..random.Next(1, key.Length + 1)];
        });
        return new QuerySet(texts, [.. Enumerable.Range(0, texts.Count).Select(i => keys.Locate(texts[i]))]);
    }
}
