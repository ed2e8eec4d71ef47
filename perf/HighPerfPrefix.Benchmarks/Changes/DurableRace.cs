using HighPerfPrefix.Benchmarks.Comparison;
using HighPerfPrefix.Benchmarks.Contenders;

namespace HighPerfPrefix.Benchmarks.Changes;

/// <summary>One durable change and then a query that sees it: of keys beside SQLite and LMDB, and of a suggester beside FTS5.</summary>
internal sealed class DurableRace(Workbench bench)
{
    private const string Fts5 = "FTS5's insert", NewEntry = "a new entry", Increment = "an increment";

    public void RunOnKeys() => Array.ForEach(bench.Corpora("english", "paths"), corpus => Race(bench.Changes(corpus, bench.ChangeCount)));

    public void RunOn(EntryChangeSet entries)
    {
        using var rounds = new Rounds(bench.Passes, Math.Min(entries.Added.Length, entries.Removed.Length));
        string original = entries.Suggester(bench, isChanged: false);

        // Each change makes its entry the heaviest, so that any prefix must find it.
        Enter(NewEntry, entries.Added, (editor, entry, weight) => editor.Add(entry.Text, weight));
        Enter(Increment, entries.Removed, (editor, entry, weight) => editor.Increment(entry.Text, weight - entry.Weight));
        foreach ((string name, string program) in bench.PeersOf((Fts5, "fts5-editor")))
        {
            string database = bench.PeerFile(program, entries.Name, lines => File.WriteAllLines(lines, entries.Before.Select(entry => entry.Text)));
            EditingPeer peer = rounds.Own(new EditingPeer(name, program, database));
            rounds.Enter(name, changes =>
            {
                File.WriteAllLines(bench.PathOf("changes"), changes.Select(change => $"+{entries.Added[change].Text}"));
                WorkingCopy.Flush(bench.PathOf("changes"));
                return peer.CommitEach(bench.PathOf("changes"), Array.ConvertAll(changes, _ => 1L)) with { Query = 0 };
            });
        }

        foreach ((string name, double ratio) in rounds.Run($"Microseconds for a durable change and a suggestion: {entries.Title}", Fts5))
        {
            if (name != Fts5)
            {
                bench.Judge($"{name} and a suggestion, time against {Fts5}: {entries.Title}", Bound.AtMost(2), ratio);
            }
        }

        void Enter(string name, SuggesterEntry[] targets, Action<SuggesterEditor, SuggesterEntry, double> apply)
        {
            SuggesterEditor editor = rounds.Own(SuggesterEditor.Open(rounds.Own(new WorkingCopy(original)).Path));
            double heaviest = entries.Before.Max(entry => entry.Weight) + 1;
            var random = new Random(1);
            string[] typed = Array.ConvertAll(targets, entry => EntryChangeSet.Typed(entry, random));
            rounds.Enter(name, changes => Rounds.Time(
                changes,
                change =>
                {
                    apply(editor, targets[change], heaviest + change);
                    editor.Commit();
                },
                change =>
                {
                    using Suggester suggester = editor.Snapshot();
                    if (!suggester.Suggest(typed[change]).Any(found => found.Text == targets[change].Text && found.Weight == heaviest + change))
                    {
                        throw new BenchmarkException($"'{typed[change]}' does not suggest '{targets[change].Text}', which was just made the heaviest.");
                    }
                }));
        }
    }

    private void Race(ChangeSet set)
    {
        using var rounds = new Rounds(bench.Passes, set.Count);
        long[] expected = [.. Enumerable.Range(0, Math.Min(set.Count, Rounds.MostChanges(bench.Passes))).Select(set.CountAfter)];
        IndexEngine[] engines = bench.Engines(IndexEngine.Auto, IndexEngine.Paged);
        foreach (IndexEngine engine in engines)
        {
            PrefixIndexEditor editor = rounds.Own(PrefixIndexEditor.Open(rounds.Own(new WorkingCopy(bench.Index(set, done: 0, engine))).Path));
            rounds.Enter(IndexContender.NameOf(engine), changes => Rounds.Time(
                changes,
                change =>
                {
                    set.Apply(editor, change);
                    editor.Commit();
                },
                change =>
                {
                    using PrefixIndex index = editor.Snapshot();
                    if (index.Count(set.ChangedKeys[change]) is long count && count != expected[change])
                    {
                        throw Corpora.Certificates.WrongAnswer("A count after a commit", set.ChangedKeys[change], count);
                    }
                }));
        }

        foreach ((string name, string program) in bench.PeersOf(EditingPeer.OfKeys))
        {
            EditingPeer peer = rounds.Own(new EditingPeer(name, program, bench.PeerFile(program, set, done: 0)));
            rounds.Enter(name, changes =>
            {
                set.Write(bench.PathOf("changes"), changes);
                return peer.CommitEach(bench.PathOf("changes"), Array.ConvertAll(changes, change => expected[change]));
            });
        }

        Dictionary<string, double> ratios = rounds.Run($"Microseconds for a durable change and a count: {set.Corpus}", EditingPeer.Sqlite);
        foreach (string name in engines.Select(IndexContender.NameOf).Where(ratios.ContainsKey))
        {
            bench.Judge($"a durable change and a count, time against SQLite: {set.Corpus}, {name}", Bound.AtMost(2), ratios[name]);
        }
    }
}
