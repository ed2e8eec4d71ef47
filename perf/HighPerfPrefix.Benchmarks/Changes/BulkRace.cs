using HighPerfPrefix.Benchmarks.Comparison;
using HighPerfPrefix.Benchmarks.Contenders;
using HighPerfPrefix.Benchmarks.Reports;

namespace HighPerfPrefix.Benchmarks.Changes;

/// <summary>Many changes in commits of a thousand, with every checkpoint and a last one, beside SQLite and LMDB. All keys are checked afterwards.</summary>
internal sealed class BulkRace(Workbench bench)
{
    /// <summary>Commits so many changes, a thousand at a time.</summary>
    public static void CommitAll(FileEditor editor, int count, Action<int> apply)
    {
        foreach (int[] commit in Enumerable.Range(0, count).Chunk(Workbench.PerCommit))
        {
            Array.ForEach(commit, apply);
            editor.Commit();
        }
    }

    public void Run() => Array.ForEach(bench.Corpora("paths"), corpus => Race(bench.Changes(corpus, bench.ChangeCount)));

    private void Race(ChangeSet changes)
    {
        long digest = changes.DigestOf(changes.RanksAfter(changes.Count));
        Result[] ours = Array.ConvertAll(bench.Engines(IndexEngine.Grammar, IndexEngine.Paged), engine => TimeOurs(changes, engine));
        Result[] all = [.. ours, .. bench.PeersOf(EditingPeer.OfKeys).Select(peer => TimePeer(changes, peer.Name, peer.Program))];
        Array.ForEach(all, result => Workbench.Require(result.Digest == digest, $"{result.Name} has the wrong keys after the changes."));
        Result? sqlite = Array.Find(all, result => result.Name == EditingPeer.Sqlite);
        MarkdownReport.PrintTable(
            $"{changes.Count:N0} changes to {changes.Corpus} in commits of {Workbench.PerCommit:N0}",
            [
                ["", "seconds", "checkpoints, and their seconds", "MB before", "MB after", "SQLite's time / this", "size / SQLite's"],
                .. all.Select(string[] (result) =>
                [
                    result.Name, $"{result.Seconds:N2}", result.Checkpoints, $"{result.BytesBefore / 1e6:N1}", $"{result.Bytes / 1e6:N1}",
                    $"{sqlite?.Seconds / result.Seconds:F2}", $"{(double)result.Bytes / sqlite?.Bytes:F3}",
                ]),
            ]);
        foreach (Result result in sqlite is null ? [] : ours)
        {
            string name = $"{changes.Corpus}, {result.Name}";
            bench.Judge($"{changes.Count:N0} changes, times faster than SQLite: {name}", Bound.AtLeast(3), sqlite!.Seconds / result.Seconds);
            bench.Judge($"size afterwards, against SQLite: {name}", Bound.AtMost(0.1), (double)result.Bytes / sqlite.Bytes);
        }
    }

    private Result TimeOurs(ChangeSet changes, IndexEngine engine)
    {
        string original = bench.Index(changes, done: 0, engine);
        using var copy = new WorkingCopy(original);
        List<double> checkpoints = [];
        GC.Collect();
        double seconds = Workbench.SecondsOf(() =>
        {
            using var editor = PrefixIndexEditor.Open(copy.Path);
            foreach (int[] commit in Enumerable.Range(0, changes.Count).Chunk(Workbench.PerCommit))
            {
                Array.ForEach(commit, change => changes.Apply(editor, change));
                double committing = Workbench.SecondsOf(() => editor.Commit());
                if (editor.ChangeCount == 0)
                {
                    checkpoints.Add(committing);
                }
            }

            if (editor.ChangeCount > 0)
            {
                checkpoints.Add(Workbench.SecondsOf(() => editor.Checkpoint()));
            }
        });
        using var index = PrefixIndex.Open(copy.Path);
        return new Result(IndexContender.NameOf(engine), seconds, new FileInfo(original).Length, new FileInfo(copy.Path).Length, ChangeSet.DigestOf(index))
        {
            Checkpoints = $"{checkpoints.Count}, {checkpoints.Sum():N2}",
        };
    }

    private Result TimePeer(ChangeSet changes, string name, string program)
    {
        string original = bench.PeerFile(program, changes, done: 0);
        changes.Write(bench.PathOf("changes"), Enumerable.Range(0, changes.Count));
        using var peer = new EditingPeer(name, program, original);
        (double seconds, long digest) = peer.CommitInBulk(bench.PathOf("changes"));
        return new Result(name, seconds, new FileInfo(original).Length, new FileInfo(peer.Path).Length, digest);
    }

    private sealed record Result(string Name, double Seconds, long BytesBefore, long Bytes, long Digest)
    {
        public string Checkpoints { get; init; } = "";
    }
}
