using System.IO.Hashing;
using HighPerfPrefix.Tests.Shared;
using HighPerfPrefix.Tests.Support;

namespace HighPerfPrefix.Tests.Editing;

/// <summary>
/// Fails each write, flush, truncation and rename of an editor in turn, and cuts the power before each. Whatever could then be on disk
/// must verify, and be the last commit that was acknowledged or the whole of the next.
/// </summary>
public sealed class DiskFaultTests : EditingTest
{
    /// <summary>A first commit, two later ones, a checkpoint, two more commits, and the editor's end.</summary>
    private const string Steps = "cccKcc.";

    private readonly Dictionary<ulong, int> _checked = [];
    private History _history;

    [Fact]
    public Task NoFaultOfTheDiskLosesACommitOrShowsPartOfOne()
    {
        string library = Folder.PathOf("watched_disk.so"), source = Repository.PathOf("tests/HighPerfPrefix.Tests/Editing/watched_disk.c");
        string compile = $"cc -Wall -Wextra -Werror -shared -fPIC '{source}' -o '{library}'";
        return OwnProcess.AssertPassesAsync("OnAWatchedDisk*", cases: 7, $"set -e; {compile}; export LD_PRELOAD='{library}'");
    }

    [Theory(Explicit = true)]
    [InlineData("blocked", "Once", Steps)]
    [InlineData("blocked", "Lasting", Steps)]
    [InlineData("blocked", "Death", Steps)]
    [InlineData("paged", "Once", "cKc.")]
    [InlineData("suggester", "Once", "cK.")]
    public void OnAWatchedDiskEachCallFailsInTurn(string kind, string faultName, string steps)
    {
        (byte[] built, DiskFault fault) = (Build(kind), Enum.Parse<DiskFault>(faultName));
        List<DiskCall> calls = Run(built, steps, fault: null, keepsEditor: true).Calls;
        Assert.Equal(steps == Steps ? [] : [DiskCall.Truncate], Enum.GetValues<DiskCall>().Except(calls));
        for (int call = 0; call < calls.Count; call++)
        {
            foreach (bool keepsEditor in fault == DiskFault.Death ? [false] : (bool[])[false, true])
            {
                Exception error = Record.Exception(() => Assert.InRange(call, 0, Run(built, steps, (call, fault), keepsEditor).Calls.Count - 1));
                Assert.True(error is null, $"Call {call}, a {calls[call]}, and then {(keepsEditor ? "the same" : "a new")} editor: {error}");
            }
        }
    }

    [Fact(Explicit = true)]
    public void OnAWatchedDiskAnEditorGoesOnFromEachPowerCutAndMeetsAnother()
    {
        List<byte[]> states = Run(Build("blocked"), Steps, fault: null, keepsEditor: true).States;
        Assert.InRange(states.Count, 30, 100);
        states.ForEach(state => Run(state, "c.", fault: null, keepsEditor: true));
    }

    [Fact(Explicit = true)]
    public void OnAWatchedDiskAnEmptyCommitTakesBackOneThatFailed()
    {
        (_history = new History("blocked")).Write(Edited, commits: 1);
        using FileEditor editor = _history.Edit(Edited);
        _history.Commit(editor, 2);

        // The record, its flush and the slot pass.
        using var disk = new WatchedDisk(Edited, (Call: 3, DiskFault.Lasting));
        Assert.Contains("may show", Assert.Throws<IOException>(() => _history.Commit(editor, 3)).Message);
        Assert.Equal(3, _history.Check(Edited));
        editor.Rollback();
        Assert.Throws<IOException>(() => editor.Commit(Indexes.Token));
        disk.Repair();
        editor.Commit(Indexes.Token);
        Assert.All(disk.AfterPowerCut().Append(File.ReadAllBytes(Edited)), content => Assert.Equal(2, _history.Check(content)));
    }

    private byte[] Build(string kind)
    {
        (_history = new History(kind)).Write(Edited);
        return File.ReadAllBytes(Edited);
    }

    /// <summary>Takes the steps, each until it succeeds. Returns the calls, and the states of the file that had not been seen before.</summary>
    private (List<DiskCall> Calls, List<byte[]> States) Run(byte[] start, string steps, (int Call, DiskFault Kind)? fault, bool keepsEditor)
    {
        File.Delete(Edited);
        File.WriteAllBytes(Edited, start);
        List<(byte[] Content, int Least, int Most)> cuts = [];
        int current = _history.Check(start), acknowledged = current, tried = current;
        using var disk = new WatchedDisk(Edited, fault);
        disk.BeforeCall = () => cuts.AddRange(disk.AfterPowerCut().Select(content => (content, acknowledged, tried)));
        FileEditor editor = _history.Edit(Edited);
        foreach (char step in steps)
        {
            Action take = step switch { 'c' => Commit, 'K' => () => editor.Checkpoint(), _ => () => editor.Dispose() };
            bool hadFailed = disk.HasFailed;
            Stage(step);
            if (Record.Exception(take) is Exception error)
            {
                Assert.True(error is IOException and not IndexFormatException && step != '.' && disk.HasFailed && !hadFailed, $"{error}");
                Assert.Matches("No space left|Input/output error", error.Message);
                Assert.InRange(_history.Check(Edited), current, error.Message.Contains("may show", StringComparison.Ordinal) ? tried : current);
                Assert.Equal(current, _history.Check(() => History.SnapshotOf(editor)));
                Recover(step);
                take();
            }
            else
            {
                Assert.True(disk.HasFailed == hadFailed || step == '.', "A fault went unreported.");
            }

            disk.BeforeCall();
            Assert.Equal(current, CommitOf(File.ReadAllBytes(Edited), []));
        }

        Assert.Equal(["edited"], Folder.FileNames);
        List<byte[]> states = [];
        cuts.ForEach(cut => Assert.InRange(CommitOf(cut.Content, states), cut.Least, cut.Most));
        return (disk.Calls, states);

        void Stage(char step)
        {
            if (step == 'c')
            {
                _history.Stage(editor, tried = current + 1);
            }
        }

        void Commit()
        {
            editor.Commit();
            acknowledged = ++current;
        }

        // The same editor still has the changes. Another is opened while the disk fails, and so finds what the first could not take back.
        void Recover(char step)
        {
            if (!keepsEditor)
            {
                editor.Dispose();
                editor = _history.Edit(Edited);
                current = _history.Check(() => History.SnapshotOf(editor));
                Stage(step);
            }

            if (step == 'c')
            {
                History.Vary(editor);
            }

            disk.Repair();
        }
    }

    private int CommitOf(byte[] content, List<byte[]> unseen)
    {
        ulong hash = XxHash3.HashToUInt64(content);
        if (!_checked.TryGetValue(hash, out int commit))
        {
            _checked[hash] = commit = _history.Check(content);
            unseen.Add(content);
        }

        return commit;
    }
}
