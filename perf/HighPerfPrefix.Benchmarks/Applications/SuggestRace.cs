using System.Diagnostics;
using System.Globalization;
using System.Text.Json;
using HighPerfPrefix.Benchmarks.Corpora;
using HighPerfPrefix.Benchmarks.Reports;

namespace HighPerfPrefix.Benchmarks.Applications;

/// <summary>Times the top ten beside Lucene's suggesters, compares the files, and counts how many real misspellings each mends.</summary>
internal sealed class SuggestRace(string frequenciesFile, string peers, int passes)
{
    private const int Wanted = 10, Shown = 5, MisspellingStep = 8;

    private readonly List<string[]> _times = [["", "ours", "Lucene", "Lucene / ours", "our median", "our 99th percentile"]];
    private readonly List<string[]> _sizes = [["", "entries", "ours", "Lucene"]];
    private readonly List<string[]> _shares = [["", "misspellings", "ours", "Lucene"]];

    public void Run()
    {
        Entry[] words = Words(frequenciesFile);
        Race("cities", [.. File.ReadLines(Corpus.Cities).Select(line => line.Split('\t')).Select(row => new Entry(row[1], int.Parse(row[14], null)))]);
        Race("words", words);
        Race("generated", Phrases(words, 5_000_000));
        MarkdownReport.PrintHeading("Suggestions");
        MarkdownReport.PrintTable($"Microseconds for the top {Wanted}", [.. _times]);
        MarkdownReport.PrintTable("Bytes per entry", [.. _sizes]);
        MarkdownReport.PrintTable($"Share of misspellings whose correction is in the top {Shown}", [.. _shares]);
    }

    public static Entry[] Words(string file)
    {
        using var list = JsonDocument.Parse(File.ReadAllBytes(file));
        return [.. list.RootElement.EnumerateArray().Select(word => new Entry(word.GetProperty("word").GetString()!, word.GetProperty("count").GetInt32()))];
    }

    /// <summary>Two to four words, of which the common ones come more often, with weights that fall off as those of queries do.</summary>
    public static Entry[] Phrases(Entry[] words, int count)
    {
        var random = new Random(1);
        string Word(int _) => words[(int)(Math.Pow(random.NextDouble(), 3) * words.Length)].Text;
        return [.. Enumerable.Range(1, count)
            .Select(rank => new Entry(string.Join(' ', Enumerable.Range(0, random.Next(2, 5)).Select(Word)), 1 + (50_000_000 / rank)))];
    }

    /// <summary>A random entry cut to a random length, which is at least four characters for each typo that is then made in it.</summary>
    private static string[] Queries(Entry[] entries, int typos, int count)
    {
        var random = new Random(typos);
        int shortest = Math.Max(1, 4 * typos);
        return
        [
            .. from entry in random.GetItems(Array.FindAll(entries, entry => entry.Text.Length >= shortest), count)
               select Typing.WithTypos(entry.Text[..random.Next(shortest, entry.Text.Length + 1)], typos, random),
        ];
    }

    private static double[] TimeEach(Suggester suggester, string[] queries, int typos) => Array.ConvertAll(queries, query =>
    {
        long start = Stopwatch.GetTimestamp();
        return suggester.Suggest(query, new() { Typos = typos }).Count > 0 || typos > 0
            ? Stopwatch.GetElapsedTime(start).TotalMicroseconds
            : throw new BenchmarkException($"{query} finds nothing, although an entry starts with it.");
    });

    private void Race(string name, Entry[] entries)
    {
        using var scratch = new ScratchDirectory();
        File.WriteAllLines(scratch.PathOf("entries"), entries.Select(entry => $"{entry.Text}\t{entry.Weight}"));
        using var lucene = new LinePeer(Path.Join(peers, "lucene-suggest"), scratch.PathOf("entries"), scratch.PathOf("lucene"));
        string[] AskLucene(string[] queries, int typos, int count)
        {
            File.WriteAllLines(scratch.PathOf("queries"), queries);
            return lucene.Ask(1 + queries.Length, typos, count, scratch.PathOf("queries"));
        }

        using (var builder = new SuggesterBuilder(scratch.PathOf("ours")))
        {
            Array.ForEach(entries, entry => builder.Add(entry.Text, entry.Weight));
            builder.Build().Dispose();
        }

        using var ours = Suggester.Open(scratch.PathOf("ours"));
        ours.Verify();
        foreach ((int typos, int count) in ((int, int)[])[(0, 10_000), (1, 600), (2, 150)])
        {
            // Each round has queries of its own, which both sides then get.
            const int WarmUps = 4;
            string[][] rounds = [.. Queries(entries, typos, count * (WarmUps + passes)).Chunk(count)];
            (double Theirs, double[] Ours)[] timed = Array.ConvertAll(rounds, queries =>
                (double.Parse(AskLucene(queries, typos, Wanted)[0], CultureInfo.InvariantCulture) / 1000, TimeEach(ours, queries, typos)))[WarmUps..];
            (double mean, double theirs) = (timed.Select(round => round.Ours.Average()).Median(), timed.Select(round => round.Theirs).Median());
            double[] each = [.. timed.SelectMany(round => round.Ours)];
            _times.Add(
                [$"{name}, typos {typos}", .. ((double[])[mean, theirs, theirs / mean, each.Median(), each.Quantile(0.99)]).Select(figure => $"{figure:N1}")]);
        }

        _sizes.Add([name, $"{entries.Length:N0}",
            .. ((string[])["ours", "lucene"]).Select(file => $"{(double)new FileInfo(scratch.PathOf(file)).Length / entries.Length:F1}")]);
        if (name == "words")
        {
            CountMended(entries, ours, (queries, typos) => AskLucene(queries, typos, Shown)[1..]);
        }
    }

    /// <summary>Lucene gets as many typos for each length as our default allows.</summary>
    private void CountMended(Entry[] words, Suggester ours, Func<string[], int, string[]> askLucene)
    {
        var known = new HashSet<string>(words.Select(word => word.Text), StringComparer.OrdinalIgnoreCase);
        (string Typed, string[] Meant)[] cases =
        [
            .. File.ReadLines(Typing.Misspellings).Select(line => line.Split("->"))
                .Select(pair => (pair[0], Array.FindAll(pair[1].Split(',', StringSplitOptions.TrimEntries), known.Contains)))
                .Where(pair => pair.Item2.Length > 0).Where((_, number) => number % MisspellingStep == 0),
        ];
        int mended = cases.Count(each => Mends(each.Meant, ours.Suggest(each.Typed, new() { Limit = Shown }).Select(found => found.Text)));
        int theirs = cases.GroupBy(each => Math.Min(each.Typed.Length / 4, 2)).Sum(alike =>
            alike.Zip(askLucene([.. alike.Select(each => each.Typed)], alike.Key)).Count(pair => Mends(pair.First.Meant, pair.Second.Split('\t'))));
        _shares.Add(["words", $"{cases.Length:N0}", $"{(double)mended / cases.Length:P1}", $"{(double)theirs / cases.Length:P1}"]);

        static bool Mends(string[] meant, IEnumerable<string> shown) => shown.Intersect(meant, StringComparer.OrdinalIgnoreCase).Any();
    }

    public readonly record struct Entry(string Text, int Weight);
}
