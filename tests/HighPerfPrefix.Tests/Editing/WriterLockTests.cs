using HighPerfPrefix.Tests.Support;

namespace HighPerfPrefix.Tests.Editing;

/// <summary>A file has one writer at a time, and nothing that replaces it loses a commit silently.</summary>
public sealed class WriterLockTests : EditingTest
{
    [Fact]
    public void ASecondEditorIsToldAtEveryStageOfTheFirst()
    {
        History history = Write();
        using (PrefixIndexEditor first = EditIndex())
        {
            foreach (Action stage in (Action[])[() => { }, () => history.Commit(first, 1), () => history.Commit(first, 2), () => first.Checkpoint()])
            {
                stage();

                // Closing any descriptor of a file would end a POSIX lock of the older kind.
                history.Check(Edited);
                AssertRefused<FileBusyException>("another writer", () => EditIndex());
            }
        }

        EditIndex().Dispose();
    }

    [Fact]
    public void AnEditorInAnotherProcessHoldsTheFileUntilItIsKilled()
    {
        History history = Write();
        using var other = new OtherProcess(("blocked", 40, 4), Edited, lastCommit: 1);
        Assert.Equal((0, 1), (other.Read(), other.Read()));
        Assert.Throws<FileBusyException>(() => history.Edit(Edited, new() { Timeout = TimeSpan.FromMilliseconds(5) }));
        Worker waiting = Waiting(() =>
        {
            using FileEditor next = history.Edit(Edited, new() { Timeout = Timeout.InfiniteTimeSpan });
            history.Commit(next, 2);
        });
        other.Kill();
        waiting.Finish();
        Assert.Equal(2, history.Check(Edited));
    }

    [Fact]
    public void AWaitForTheEditorCanBeCancelled()
    {
        History history = Write();
        using PrefixIndexEditor editor = EditIndex();
        using var stop = new CancellationTokenSource();
        Worker[] waiting =
            [Waiting(() => PrefixIndexEditor.Open(Edited, null, stop.Token)), Waiting(() => new PrefixIndexBuilder(Edited, null, stop.Token).Dispose())];
        stop.Cancel();
        Assert.All(waiting, worker => Assert.ThrowsAny<OperationCanceledException>(worker.Finish));
        history.Commit(editor, 1);
        Assert.Equal(["edited"], Folder.FileNames);
    }

    [Theory]
    [InlineData("build")]
    [InlineData("paged build")]
    [InlineData("suggester")]
    [InlineData("table")]
    [InlineData("merge")]
    [InlineData("join")]
    [InlineData("save")]
    public void WhatWouldReplaceTheFileWaitsForItsEditor(string way)
    {
        History history = Write();
        Indexes.BuildFile(Folder.PathOf("other"), KeySets.Numbers(3));
        using var other = PrefixIndex.Open(Folder.PathOf("other"));
        using PrefixIndexEditor editor = EditIndex();
        Action replace = way switch
        {
            "build" or "paged build" => () => Indexes.BuildFile(Edited, KeySets.Numbers(3), way == "build" ? null : Layouts.Paged),
            "suggester" => () => Built(new SuggesterBuilder(Edited), builder => builder.Build()),
            "table" => () => Built(new PrefixTableBuilder(["left", "right"], Edited), builder => builder.Build()),
            "merge" => () => PrefixIndex.Merge(Edited, [other]).Dispose(),
            "join" => () => PrefixIndex.Join(Edited, [Folder.PathOf("other")]).Dispose(),
            _ => () => other.Save(Edited),
        };
        Worker replacing = Waiting(replace);
        history.Commit(editor, 1);
        editor.Checkpoint(Indexes.Token);
        history.Commit(editor, 2);
        Assert.Equal((2, true), (history.Check(Edited), replacing.IsRunning));
        byte[] edited = File.ReadAllBytes(Edited);
        editor.Dispose();
        replacing.Finish();
        Assert.NotEqual(edited, File.ReadAllBytes(Edited));
    }

    [Fact]
    public void ABuildKeepsEditorsOutButNotOtherBuilds()
    {
        Write();
        using (new PrefixIndexBuilder(Edited, null, Indexes.Token))
        {
            Assert.Throws<FileBusyException>(EditIndex);
            Indexes.BuildFile(Edited, KeySets.Numbers(3));
        }

        EditIndex().Dispose();
    }

    [Fact]
    public void ABuildThatBeganBeforeTheFileExistedStillWaits()
    {
        using var builder = new PrefixIndexBuilder(Edited, null, Indexes.Token);
        History history = Write();
        using PrefixIndexEditor editor = EditIndex();
        Worker building = Waiting(() => builder.Build().Dispose());
        history.Commit(editor, 1);
        Assert.Equal((1, true), (history.Check(Edited), building.IsRunning));
        editor.Dispose();
        building.Finish();
    }

    [Theory]
    [InlineData(0, false)]
    [InlineData(1, false)]
    [InlineData(1, true)]
    public void AStaleSnapshotDoesNotReplaceItsOwnFile(int commitsSeen, bool isFoldedIn)
    {
        History history = Write(commits: commitsSeen);
        using var stale = PrefixIndex.Open(Edited);
        using (PrefixIndexEditor editor = EditIndex())
        {
            history.Commit(editor, commitsSeen + 1);
            if (isFoldedIn)
            {
                editor.Checkpoint(Indexes.Token);
            }
        }

        AssertProblem(FormatProblem.Replaced, () => PrefixIndex.Merge(Edited, [stale]));
        AssertProblem(FormatProblem.Replaced, () => stale.Save(Edited));

        using PrefixIndex latest = stale.OpenLatest();
        latest.Save(Edited);
        PrefixIndex.Merge(Edited, [latest], null, Indexes.Token).Dispose();
        Assert.Equal(commitsSeen + 1, history.Check(Edited));
        Assert.Equal(["edited"], Folder.FileNames);
    }

    [Fact]
    public void AnIndexCanBeMergedOntoItsOwnPathTwice()
    {
        Indexes.BuildFile(Edited, KeySets.Numbers(3));
        using PrefixIndex first = PrefixIndex.Open(Edited), one = Indexes.Build(["one"]), two = Indexes.Build(["two"]);
        PrefixIndex.Merge(Edited, [first, one], null, Indexes.Token).Dispose();
        using PrefixIndex merged = PrefixIndex.Merge(Edited, [first, two], null, Indexes.Token);
        Assert.Equal(["0", "1", "2", "two"], merged.Search("").ToStrings());
    }

    [Fact]
    public void SavingAnOlderBuildRestoresIt()
    {
        History history = Write();
        using var older = PrefixIndex.Open(Edited);
        Indexes.BuildFile(Edited, KeySets.Numbers(3));
        older.Save(Edited);
        Assert.Equal(0, history.Check(Edited));
    }

    private static void Built<T>(T builder, Func<T, StoredStructure> build)
        where T : IDisposable
    {
        using (builder)
        {
            build(builder).Dispose();
        }
    }

    private static Worker Waiting(Action work)
    {
        var worker = new Worker(work);
        worker.WaitUntilIdle();
        return worker;
    }
}
