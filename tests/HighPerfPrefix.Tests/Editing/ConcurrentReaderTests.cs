using HighPerfPrefix.Tests.Support;

namespace HighPerfPrefix.Tests.Editing;

/// <summary>Readers beside a writer see whole commits, never an older one than was acknowledged, and keep what they have.</summary>
public sealed class ConcurrentReaderTests : EditingTest
{
    /// <summary>Such commits bring a checkpoint about every eighth time.</summary>
    private const int Keys = 1500, Changes = 750;

    [Theory]
    [InlineData("blocked", 20)]
    [InlineData("paged", 11)]
    [InlineData("suggester", 11)]
    public void ThreadsReadWholeCommitsThroughAutomaticCheckpoints(string kind, int commits)
    {
        var history = new History(kind, Keys, Changes);
        history.Write(Edited);
        (int acknowledged, int checkpoints, bool isOver) = (0, 0, false);
        Func<StoredStructure, StoredStructure>[] ways = [History.Latest, _ => history.Open(Edited), _ => Load(history)];
        using var turns = new SemaphoreSlim(0);
        Worker[] readers = Array.ConvertAll(ways, open => new Worker(() => Follow(history, open, () => Volatile.Read(ref acknowledged), () =>
        {
            turns.Wait();
            return !Volatile.Read(ref isOver);
        })));
        List<StoredStructure> snapshots = [];
        try
        {
            using FileEditor editor = history.Edit(Edited);
            for (int commit = 1; commit <= commits; commit++)
            {
                history.Stage(editor, commit);
                turns.Release(readers.Length);
                editor.Commit(Indexes.Token);
                Volatile.Write(ref acknowledged, commit);
                checkpoints += editor.ChangeCount == 0 ? 1 : 0;
                snapshots.Add(History.SnapshotOf(editor));
            }
        }
        finally
        {
            Volatile.Write(ref isOver, true);
            turns.Release(readers.Length);
        }

        Array.ForEach(readers, reader => reader.Finish());
        Assert.Equal(commits / 10, checkpoints);
        Assert.Equal(Enumerable.Range(1, commits), snapshots.Select(snapshot => history.Check(() => snapshot)));
    }

    /// <summary>The small commits come so fast that reads meet the writes of slots.</summary>
    [Theory]
    [InlineData("paged", Keys, Changes, 11)]
    [InlineData("blocked", 10, 1, 300)]
    public void AProcessReadsWholeCommitsOfAnother(string kind, int keys, int changes, int commits)
    {
        var history = new History(kind, keys, changes);
        history.Write(Edited);
        using var writer = new OtherProcess((kind, keys, changes), Edited, lastCommit: commits);
        Follow(history, History.Latest, () => writer.Acknowledged, () => writer.Acknowledged < commits && writer.Read() >= 0);
        Assert.Equal(commits, history.Check(Edited));
        writer.Finish();
    }

    [Fact]
    public void EditorsOnManyThreadsTakeTurnsAndLoseNothing()
    {
        var history = new History("blocked");
        history.Write(Edited);
        Worker[] writers = [.. Enumerable.Range(0, 3).Select(_ => new Worker(() =>
        {
            for (int turn = 0; turn < 8; turn++)
            {
                using FileEditor editor = history.Edit(Edited, new() { Timeout = Timeout.InfiniteTimeSpan });
                int commit = history.Check(() => History.SnapshotOf(editor)) + 1;
                history.Commit(editor, commit);
                if (commit % 3 == 0)
                {
                    editor.Checkpoint();
                }
            }
        }))];
        Array.ForEach(writers, writer => writer.Finish());
        Assert.Equal(3 * 8, history.Check(Edited));
    }

    private StoredStructure Load(History history)
    {
        using var stream = new FileStream(Edited, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        return history.Load(stream);
    }

    private void Follow(History history, Func<StoredStructure, StoredStructure> open, Func<int> acknowledged, Func<bool> goesOn)
    {
        StoredStructure reader = history.Open(Edited);
        for (int seen = history.Check(reader); goesOn();)
        {
            using StoredStructure before = reader;
            int least = Math.Max(seen, acknowledged());
            reader = open(before);
            Assert.Equal(seen, History.ClaimOf(before));
            Assert.InRange(seen = history.Check(reader), least, int.MaxValue);
        }

        reader.Dispose();
    }
}
