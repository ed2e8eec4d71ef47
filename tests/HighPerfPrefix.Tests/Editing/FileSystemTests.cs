using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Runtime.Versioning;
using HighPerfPrefix.Tests.Support;

namespace HighPerfPrefix.Tests.Editing;

/// <summary>What other programs do to a file that is being edited, and what its links and permissions mean.</summary>
[SupportedOSPlatform("linux")]
public sealed class FileSystemTests : EditingTest
{
    public FileSystemTests() => Assert.SkipUnless(OperatingSystem.IsLinux(), "These are the rules of Linux.");

    public static TheoryData<string, int> Interferences =>
    [
        .. from command in (string[])["mv edited moved", "rm edited", "mv later edited", "cp later edited", "cp built edited", ": >edited"]
           from commits in (int[])[0, 3]
           select (command, commits),
    ];

    /// <summary>"later" is a copy of the file that has one more commit, and "built" is another index.</summary>
    [Theory]
    [MemberData(nameof(Interferences))]
    public void AnEditorWhoseFileWasTakenAwaySaysSoAndWritesNothing(string command, int commits)
    {
        History history = Write();
        history.Write(Folder.PathOf("later"), commits + 1);
        Indexes.BuildFile(Folder.PathOf("built"), KeySets.Numbers(3));
        using PrefixIndexEditor editor = EditIndex();
        for (int commit = 1; commit <= commits; commit++)
        {
            history.Commit(editor, commit);
        }

        editor.Add("lost");
        Shell(command);
        Dictionary<string, byte[]> before = Folder.FileNames.ToDictionary(name => name, name => File.ReadAllBytes(Folder.PathOf(name)));
        AssertProblem(FormatProblem.Replaced, () => editor.Commit());
        AssertProblem(FormatProblem.Replaced, () => editor.Checkpoint());
        editor.Dispose();
        Assert.Equal(before.Keys, Folder.FileNames);
        Assert.All(before.Where(file => file.Key != "moved"), file => Assert.Equal(file.Value, File.ReadAllBytes(Folder.PathOf(file.Key))));
        Assert.True(!before.ContainsKey("moved") || history.Check(Folder.PathOf("moved")) == commits);
    }

    [Fact]
    public void ACheckpointDoesNotReplaceAFileThatWasMovedThereMeanwhile()
    {
        History history = Write(commits: 1);
        history.Write(Folder.PathOf("later"), commits: 2);
        var move = new Lazy<bool>(() => Shell("mv later edited"));
        using FileEditor editor = history.Edit(Edited, new() { Progress = new OnProgress(() => _ = move.Value) });
        AssertProblem(FormatProblem.Replaced, () => editor.Checkpoint());
        Assert.Equal(2, history.Check(Edited));
    }

    [Fact]
    public void ASymbolicLinkStaysOneAndSharesTheLock()
    {
        History history = Write();
        string link = File.CreateSymbolicLink(Folder.PathOf("link"), "edited").FullName;
        using FileEditor editor = history.Edit(link);
        history.Commit(editor, 1);
        editor.Checkpoint(Indexes.Token);
        history.Commit(editor, 2);
        Assert.Throws<FileBusyException>(EditIndex);
        Assert.Equal((2, "edited"), (history.Check(Edited), new FileInfo(link).LinkTarget));
    }

    [Fact]
    public void AHardLinkSharesTheLockAndTheCommitsUntilTheFileIsReplaced()
    {
        History history = Write(commits: 1);
        Shell("ln edited link");
        using PrefixIndexEditor editor = EditIndex();
        Assert.Throws<FileBusyException>(() => history.Edit(Folder.PathOf("link")));
        history.Commit(editor, 2);
        editor.Checkpoint(Indexes.Token);
        history.Commit(editor, 3);
        Assert.Equal((3, 2), (history.Check(Edited), history.Check(Folder.PathOf("link"))));
    }

    [Fact]
    public void PermissionsAreKept()
    {
        const UnixFileMode Mode = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.GroupWrite;
        History history = Write();
        File.SetUnixFileMode(Edited, Mode);
        using PrefixIndexEditor editor = EditIndex();
        history.Commit(editor, 1);
        Assert.Equal(Mode, File.GetUnixFileMode(Edited));
        editor.Checkpoint(Indexes.Token);
        Assert.Equal(Mode, File.GetUnixFileMode(Edited));
    }

    [Fact]
    public void AReadOnlyFileIsReadButNotEdited()
    {
        History history = Write(commits: 1);
        Shell("chmod 444 edited");
        AsOrdinaryUser(() =>
        {
            AssertRefused<UnauthorizedAccessException>(Edited, () => EditIndex());
            Assert.Equal(1, history.Check(Edited));
        });
    }

    [Fact]
    public void AReadOnlyFolderAllowsCommitsButNoCheckpoint()
    {
        History history = Write(commits: 1);
        Shell("chmod 555 .");
        AsOrdinaryUser(() =>
        {
            using PrefixIndexEditor editor = EditIndex();
            AssertRefused<UnauthorizedAccessException>("is not writable", () => editor.Checkpoint());
            history.Commit(editor, 2);
        });
        Shell("chmod 700 .");
        Assert.Equal(2, history.Check(Edited));
    }

    [Theory]
    [InlineData("blocked")]
    [InlineData("suggester")]
    public void TheFileCanBeCopiedAndLoadedWhileItsEditorIsOpen(string kind)
    {
        History history = Write(kind);
        using FileEditor editor = history.Edit(Edited);
        for (int commit = 1; commit <= 2; commit++)
        {
            history.Commit(editor, commit);
            File.Copy(Edited, Folder.PathOf("copy"), overwrite: true);
            using FileStream stream = File.OpenRead(Edited);
            Assert.Equal((commit, commit), (history.Check(Folder.PathOf("copy")), history.Check(() => history.Load(stream))));
        }

        using FileEditor ofCopy = history.Edit(Folder.PathOf("copy"));
        history.Commit(ofCopy, 3);
        Assert.Equal((2, 3), (history.Check(Edited), history.Check(Folder.PathOf("copy"))));
    }

    [DllImport("libc", EntryPoint = "capset")]
    private static extern int SetCapabilities(int[] versionAndThread, int[] sets);

    /// <summary>Root may write anything, so one thread gives up its capabilities. It still owns the files.</summary>
    private static void AsOrdinaryUser(Action action) => new Worker(() =>
    {
        Assert.Equal(0, SetCapabilities([0x20080522, 0], new int[6]));
        action();
    }).Finish();

    private bool Shell(string command)
    {
        using var shell = Process.Start(new ProcessStartInfo("sh", ["-c", command]) { WorkingDirectory = Folder.PathOf("") });
        shell.WaitForExit();
        Assert.Equal(0, shell.ExitCode);
        return true;
    }
}
