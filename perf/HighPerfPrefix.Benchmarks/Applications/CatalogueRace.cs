using System.Diagnostics;
using System.Globalization;
using HighPerfPrefix.Benchmarks.Reports;

namespace HighPerfPrefix.Benchmarks.Applications;

/// <summary>Times every keystroke of an entry, and words in any order beside Lucene and SQLite, and compares the files.</summary>
internal sealed class CatalogueRace(CatalogueFiles files, int passes)
{
    private const int WarmUps = 8, TypedEntries = 100, Queries = 2500;

    /// <summary>The JVM takes longer than the others to reach its full speed, so it first answers so many queries alone.</summary>
    private const int LuceneWarmUpQueries = 60_000;

    private readonly string[] _lines = File.ReadAllLines(files.Entries);

    public void Run(string name)
    {
        using Suggester plain = Suggester.Open(files.Plain), anyOrder = Suggester.Open(files.AnyOrder);
        plain.Verify();
        anyOrder.Verify();
        MarkdownReport.PrintHeading($"A catalogue of {_lines.Length:N0} entries: {name}");
        using (LinePeer lucene = files.StartLucene(), sqlite = files.StartSqlite())
        {
            MarkdownReport.PrintTable(
                "Microseconds for the top 10 in any order, with no typos",
                [
                    ["", "ours", "Lucene", "FTS5", "Lucene / ours", "FTS5 / ours", "mean results of each"],
                    ["all entries", .. Race(anyOrder, lucene, sqlite, isFiltered: false)],
                    ["one in a thousand", .. Race(anyOrder, lucene, sqlite, isFiltered: true)],
                ]);
        }

        MarkdownReport.PrintTable(
            "Microseconds for each keystroke of an entry, with the default typos",
            [["", "mean", "median", "99th percentile"], ["default build", .. TimeKeystrokes(plain)], ["any order", .. TimeKeystrokes(anyOrder)]]);
        long[] sizes =
        [
            plain.SizeInBytes, anyOrder.SizeInBytes, files.LuceneBytes(CatalogueFiles.LuceneSmallest), files.LuceneBytes(CatalogueFiles.LuceneDefault),
            files.LuceneBytes(CatalogueFiles.LuceneFastest), new FileInfo(files.Database).Length,
        ];
        MarkdownReport.PrintTable(
            "Bytes per entry",
            [
                ["default build", "any order and a filter", "Lucene, smallest", "Lucene, default", "Lucene, as timed", "FTS5"],
                Array.ConvertAll(sizes, bytes => $"{(double)bytes / _lines.Length:F1}"),
            ]);
    }

    private static Round Ask(Suggester suggester, Query[] queries)
    {
        long start = Stopwatch.GetTimestamp();
        int[] counts = Array.ConvertAll(queries, query =>
            suggester.Suggest(query.Text, new() { Typos = 0, Where = query.Group is null ? null : [new(CatalogueFiles.Field, query.Group)] }).Count);
        return Checked("Our suggester", queries, Stopwatch.GetElapsedTime(start).TotalMicroseconds / queries.Length, counts);
    }

    private static Round Ask(string name, LinePeer peer, Query[] queries, string file)
    {
        int[] reply = Array.ConvertAll(peer.Ask(1 + queries.Length, file), line => int.Parse(line, CultureInfo.InvariantCulture));
        return Checked(name, queries, reply[0] / 1000.0, reply[1..]);
    }

    private static Round Checked(string name, Query[] queries, double microseconds, int[] counts) => Array.IndexOf(counts, 0) is >= 0 and int failed
        ? throw new BenchmarkException($"{name} finds nothing for '{queries[failed].Text}', which was made from an entry.")
        : new Round(microseconds, counts.Average());

    /// <summary>Each round has queries of its own, which all three then get.</summary>
    private string[] Race(Suggester ours, LinePeer lucene, LinePeer sqlite, bool isFiltered)
    {
        using var scratch = new ScratchDirectory();
        string file = scratch.PathOf("queries");
        var random = new Random(isFiltered ? 2 : 1);
        Ask("Lucene", lucene, Draw(LuceneWarmUpQueries), file);
        List<Round[]> rounds = [];
        while (rounds.Count < WarmUps + passes)
        {
            Query[] queries = Draw(Queries);
            rounds.Add([Ask(ours, queries), Ask("Lucene", lucene, queries, file), Ask("FTS5", sqlite, queries, file)]);
        }

        Round[][] sides = [.. rounds[0].Select((_, side) => rounds[WarmUps..].Select(round => round[side]).ToArray())];
        double[] times = Array.ConvertAll(sides, side => side.Select(round => round.Microseconds).Median());
        return
        [
            .. times.Concat(times[1..].Select(theirs => theirs / times[0])).Select(figure => $"{figure:N1}"),
            string.Join(" / ", sides.Select(side => $"{side.Average(round => round.Results):F2}")),
        ];

        Query[] Draw(int count)
        {
            Query[] queries = [.. Enumerable.Range(0, count).Select(_ => DrawQuery(random, isFiltered))];
            File.WriteAllLines(file, queries.Select(query => isFiltered ? $"{query.Text}\t{query.Group}" : query.Text));
            return queries;
        }
    }

    /// <summary>
    /// The words of a random entry, shuffled, and typed up to a random letter. Entries with signs other than hyphens are not drawn,
    /// since the three cut those into different words.
    /// </summary>
    private Query DrawQuery(Random random, bool isFiltered)
    {
        string[] entry;
        do
        {
            entry = _lines[random.Next(_lines.Length)].Split('\t');
        }
        while (!entry[0].All(character => char.IsLetterOrDigit(character) || character is ' ' or '-'));

        string[] words = entry[0].Split([' ', '-'], StringSplitOptions.RemoveEmptyEntries);
        random.Shuffle(words);
        string text = string.Join(' ', words);
        return new Query(text[..random.Next(1, text.Length + 1)].TrimEnd(), isFiltered ? entry[2] : null);
    }

    private string[] TimeKeystrokes(Suggester suggester)
    {
        double[][] rounds = [.. new Random(3).GetItems(_lines, TypedEntries * (WarmUps + passes)).Chunk(TypedEntries).Select(TimeEach)];
        double[] each = [.. rounds[WarmUps..].SelectMany(round => round)];
        return [$"{rounds[WarmUps..].Select(round => round.Average()).Median():N1}", $"{each.Median():N1}", $"{each.Quantile(0.99):N1}"];

        double[] TimeEach(string[] lines) =>
            [.. from line in lines from typed in Enumerable.Range(1, line.IndexOf('\t', StringComparison.Ordinal)) select Time(line[..typed])];

        double Time(string typed)
        {
            long start = Stopwatch.GetTimestamp();
            return suggester.Suggest(typed).Count > 0
                ? Stopwatch.GetElapsedTime(start).TotalMicroseconds
                : throw new BenchmarkException($"{typed} finds nothing, although an entry starts with it.");
        }
    }

    private readonly record struct Query(string Text, string? Group);

    private readonly record struct Round(double Microseconds, double Results);
}
