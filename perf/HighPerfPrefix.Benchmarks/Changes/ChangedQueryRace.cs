using System.Text;
using HighPerfPrefix.Benchmarks.Applications;
using HighPerfPrefix.Benchmarks.Contenders;
using HighPerfPrefix.Benchmarks.Reports;

namespace HighPerfPrefix.Benchmarks.Changes;

/// <summary>Listings, completions, typos and suggestions with 1% changed, beside a fresh build of the same set, whose answers they must give.</summary>
internal sealed class ChangedQueryRace(Workbench bench)
{
    private const int Listed = 100, Best = 10, QueryCount = 1 << 16, FirstRound = 4;
    private const double RoundSeconds = 0.05, WarmUpSeconds = 1;

    private readonly List<string[]> _rows = [["", "unchanged", "1% changed", "changed / unchanged"]];

    public void Run(IEnumerable<EntryChangeSet> lists)
    {
        foreach (ChangeSet changes in bench.Corpora("english", "paths").Select(bench.OnePercentOf))
        {
            Array.ForEach(bench.Engines(IndexEngine.Auto), engine => Race(changes, engine));
        }

        foreach (EntryChangeSet entries in lists)
        {
            Race(entries.OnePercent);
        }

        MarkdownReport.PrintTable("Microseconds per query", _rows);
    }

    /// <summary>By Zipf's law. A prime scatters the heavy keys.</summary>
    private static long WeightOf(int rank, int keyCount) => 1_000_000_000 / (1 + (rank * 2_654_435_761L % keyCount));

    private static int List(PrefixIndex index, byte[] prefix)
    {
        HashCode digest = default;
        foreach (ReadOnlySpan<byte> key in index.Search(prefix, new SearchOptions { Limit = Listed }))
        {
            digest.AddBytes(key);
        }

        return digest.ToHashCode();
    }

    private static int Top(PrefixIndex index, byte[] prefix)
    {
        Span<WeightedRank> best = stackalloc WeightedRank[Best];
        HashCode digest = default;
        foreach (WeightedRank found in best[..index.Top(prefix, best)])
        {
            digest.Add(found);
        }

        return digest.ToHashCode();
    }

    private static int Closest(PrefixIndex index, string text) =>
        index.Closest(text).Aggregate(0, (digest, found) => HashCode.Combine(digest, found.Rank, found.Typos));

    private static int Suggest(Suggester suggester, string text) =>
        suggester.Suggest(text).Aggregate(0, (digest, found) => HashCode.Combine(digest, found.Text, found.Weight));

    private void Race(ChangeSet changes, IndexEngine engine)
    {
        long Weight(int rank) => WeightOf(rank, changes.Keys.Count);
        using var copy = new WorkingCopy(bench.Index(changes, done: 0, engine, Weight));
        using (var editor = PrefixIndexEditor.Open(copy.Path))
        {
            BulkRace.CommitAll(editor, changes.Count, change =>
            {
                changes.Apply(editor, change);
                if (ChangeSet.Adds(change))
                {
                    editor.Add(changes.ChangedKeys[change], Weight(changes.RankOf(change)));
                }
            });
        }

        using PrefixIndex fresh = IndexServer.Open(bench.Index(changes, changes.Count, engine, Weight), cachesAll: false);
        using PrefixIndex changed = IndexServer.Open(copy.Path, cachesAll: false);
        var random = new Random(1);
        byte[][] keys = [.. Enumerable.Range(0, QueryCount).Select(_ => changes.Keys[random.Next(changes.Keys.Count)].ToArray())];
        byte[][] prefixes = Array.ConvertAll(keys, key => key[..random.Next(1, key.Length + 1)]);
        string[] mistyped =
            [.. keys.Select(Encoding.UTF8.GetString).Where(key => !key.Any(char.IsSurrogate)).Select(key => Typing.WithTypos(key, typos: 1, random))];
        string name = $"{changes.Corpus}, {IndexContender.NameOf(engine)}";
        Time($"{name}: the first {Listed} keys of a prefix", fresh, changed, prefixes, List);
        Time($"{name}: `top` {Best}", fresh, changed, prefixes, Top);
        Time($"{name}: `closest` to a key with a typo", fresh, changed, mistyped, Closest);
    }

    private void Race(EntryChangeSet entries)
    {
        using var copy = new WorkingCopy(entries.Suggester(bench, isChanged: false));
        using (var editor = SuggesterEditor.Open(copy.Path))
        {
            BulkRace.CommitAll(editor, entries.Count, change => entries.Apply(editor, change));
        }

        using Suggester fresh = Suggester.Open(entries.Suggester(bench, isChanged: true)), changed = Suggester.Open(copy.Path);
        fresh.Verify();
        changed.Verify();
        var random = new Random(1);
        string[] typed = Array.ConvertAll(random.GetItems([.. entries.After], QueryCount), entry => EntryChangeSet.Typed(entry, random));
        Time($"{entries.Title}: a suggestion", fresh, changed, typed, Suggest);
    }

    /// <summary>Each round has queries of its own, which both sides then get. The first rounds warm up, and find how many fill a round.</summary>
    private void Time<TSubject, TQuery>(string name, TSubject fresh, TSubject changed, TQuery[] queries, Func<TSubject, TQuery, int> digestOf)
    {
        (int asked, int perRound) = (0, FirstRound);
        for (double spent = 0; spent < WarmUpSeconds;)
        {
            double[] seconds = Round();
            spent += seconds.Sum();
            perRound *= seconds.Max() < RoundSeconds ? 2 : 1;
        }

        double[][] rounds = [.. Enumerable.Range(0, bench.Passes).Select(_ => Round())];
        string Microseconds(int side) => $"{rounds.Select(round => round[side]).Median() * 1e6 / perRound:N2}";
        _rows.Add([name, Microseconds(0), Microseconds(1), $"{rounds.Select(round => round[1] / round[0]).Median():F2}"]);

        double[] Round()
        {
            TQuery[] round = [.. Enumerable.Range(0, perRound).Select(_ => queries[asked++ % queries.Length])];
            int[] expected = [], answers = [];
            double[] seconds =
            [
                Workbench.SecondsOf(() => expected = Array.ConvertAll(round, query => digestOf(fresh, query))),
                Workbench.SecondsOf(() => answers = Array.ConvertAll(round, query => digestOf(changed, query))),
            ];
            Workbench.Require(answers.SequenceEqual(expected), $"The changed file and the fresh build differ in {name}.");
            return seconds;
        }
    }
}
