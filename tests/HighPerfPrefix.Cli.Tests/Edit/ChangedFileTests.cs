using System.Globalization;
using System.Text;
using System.Text.Json;

namespace HighPerfPrefix.Cli.Tests.Edit;

/// <summary>Checkpoints, other writers, and what the other commands make of a file with changes.</summary>
public sealed class ChangedFileTests : EditTest
{
    private static readonly string EnoughForACheckpoint = Lines(Enumerable.Range(0, 4096));

    [Fact]
    public void InfoAndVerifyTakeTheChangesIntoAccount()
    {
        Change("x\ny\n", "add");
        Change("apple\n", "remove");
        JsonElement changed = Info(Index), fresh = Info(Save([.. Words.Except(["apple"]), "x", "y"], "fresh.hpx"));

        Assert.Equal((2, 15, 3), (changed.GetProperty("formatVersion").GetInt32(), changed.GetProperty("keys").GetInt32(), ChangeCount()));
        Assert.Equal(fresh.GetProperty("keySetId").GetString(), changed.GetProperty("keySetId").GetString());
        Assert.Contains("keys            15\nchanges         3\n", Run("info", Index).Output, StringComparison.Ordinal);
        Assert.Matches(@": ok, 15 keys in .*, with 3 changes\n", Run("verify", Index).Output);
        Assert.Matches(@": 15 keys in .*, with 3 changes folded in\n", Run("checkpoint", Index).Output);
        Assert.Equal(0, ChangeCount());
    }

    [Fact]
    public void OnlyInfoReadsEveryKey()
    {
        Start(Lines(Enumerable.Range(0, 20_000).Select(number => $"{(ulong)number * 0x9E3779B97F4A7C15:x}")), "--engine paged --page-size 1K");
        Change("x\n", "add");

        Assert.InRange(BytesRead("get", Index, "7"), 1, BytesRead("info", Index) / 2);

        static int BytesRead(params string[] arguments) =>
            int.Parse(Run([.. arguments, "--stats"]).Error.Split(' ')[^2], NumberStyles.AllowThousands, CultureInfo.InvariantCulture);
    }

    [Theory]
    [InlineData("", 0, 2)]
    [InlineData("--defer-checkpoint", 4096, 1)]
    public void ACheckpointRunsWhenItIsDueUnlessItIsDeferred(string option, int changes, int lines)
    {
        Outcome outcome = Change(EnoughForACheckpoint, $"add --max-threads 1 --memory 1M {option}");

        AssertSummary("4,110 keys (4,096 added", outcome);
        Assert.Equal((changes, lines), (ChangeCount(), outcome.Output.Count('\n')));
    }

    [Fact]
    public void ACheckpointThatFailsAfterTheCommitIsAWarning()
    {
        string missing = PathOf("missing");
        Pipe(EnoughForACheckpoint, "add", Index, "-", "--temporary-directory", missing).AssertWarned("The changes are committed", missing);

        Assert.Equal(4096, ChangeCount());
        Run("checkpoint", Index, "--temporary-directory", missing).AssertRefused(missing);
    }

    [Fact]
    public void ASummaryThatCannotBeWrittenDoesNotDenyTheCommit()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "It needs /dev/full.");
        using var full = new FileStream("/dev/full", FileMode.Open, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
        using MemoryStream input = new(Utf8("x\n")), error = new();

        Assert.Equal(0, Program.Run(["add", Index, "-"], new Shell(input, full, error)));
        Assert.Contains("The changes are committed", Encoding.UTF8.GetString(error.ToArray()), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("add INDEX - --timeout 0")]
    [InlineData("remove INDEX - --timeout 0")]
    [InlineData("checkpoint INDEX --timeout 0")]
    public void ABusyFileHasAStatusOfItsOwn(string line)
    {
        using PrefixIndexEditor other = OtherWriter();
        Outcome outcome = RunLine(line);

        Assert.Equal((75, ""), (outcome.Status, outcome.Output));
        Assert.EndsWith("by another writer; try again later, or raise --timeout.\n", outcome.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("add INDEX -", "x\ny\n")]
    [InlineData("merge INDEX -o INDEX", "x\n")]
    public void AWaitingWriterSaysSoOnATerminalAndThenSeesTheOthersCommit(string line, string expected)
    {
        using PrefixIndexEditor other = OtherWriter();
        other.Add("x");
        using MemoryStream input = new(Utf8("y\n"));
        using var terminal = new Terminal($"Waiting for another writer of {Index}", () =>
        {
            other.Commit();
            other.Dispose();
        });

        Assert.Equal(0, Program.Run([.. line.Split(' ').Select(word => word == "INDEX" ? Index : word)], new Shell(input, Stream.Null, terminal, true)));
        Assert.Equal(expected, Run("search", Index, "x").Output + Run("search", Index, "y").Output);
    }

    [Fact]
    public void ASlowPipeHoldsUpNoOtherWriter()
    {
        Outcome meanwhile = null;
        using var pipe = new SlowPipe(Utf8("slow\n"), () => meanwhile ??= Change("quick\nslow\n", "add --timeout 0"));

        AssertSummary("16 keys (0 added, 0 updated, 1 already there)", Run(pipe, ["add", Index, "-"]));
        AssertSummary("16 keys (2 added", meanwhile);
    }

    [Theory]
    [InlineData("build - -o INDEX")]
    [InlineData("build-suggester - -o INDEX")]
    [InlineData("merge OTHER -o INDEX")]
    [InlineData("join OTHER -o INDEX")]
    public void ReplacingAFileWithChangesIsWarnedOf(string line)
    {
        string other = Save(["other"], "other.hpx");
        string[] arguments = [.. line.Split(' ').Select(word => word switch { "INDEX" => Index, "OTHER" => other, _ => word })];
        Change("x\n", "add");

        Run(arguments).AssertWarned($"{Index} had changes");
        Assert.Equal("", Run(arguments).Error);
    }

    [Fact]
    public void AMergeOntoItsOwnInputKeepsTheChanges()
    {
        Change("x\n", "add");

        AssertSummary("16 keys", Run("merge", Save(["y"], "other.hpx"), Path.Join(Folder, ".", "words.hpx"), "-o", Index));
    }

    [Theory]
    [InlineData("build TEXT --keys external", "it is a sidecar")]
    [InlineData("build TEXT --keys none", "it holds no keys")]
    [InlineData("build-table TEXT", "it is a table")]
    [InlineData("join INDEX", "it is a manifest")]
    public void AFileThatCannotBeEditedIsRefusedWithTheWayForward(string line, string reason)
    {
        (string text, string file) = (Write("text.txt", Utf8("a\nb\n")), PathOf("other.hpx"));
        Assert.Equal(0, Run([.. line.Split(' ').Select(word => word switch { "INDEX" => Index, "TEXT" => text, _ => word }), "-o", file]).Status);

        Run("add", file, text).AssertRefused(reason);
        Run("checkpoint", file).AssertRefused(reason);
    }

    [Theory]
    [InlineData("add http://127.0.0.1/words.hpx?secret -", "edit a local copy")]
    [InlineData("add - INDEX", "name the file first")]
    [InlineData("add no-such.hpx -", "make it with build")]
    [InlineData("add INDEX INDEX", "cannot be an input too")]
    [InlineData("remove INDEX apple", "echo KEY | hpprefix remove FILE -")]
    public void MistakenOperandsAreExplained(string line, string fragment) => RunLine(line).AssertRefused(fragment);

    private static JsonElement Info(string path) => JsonElement.Parse(Run("info", path, "--json").Output);

    private int ChangeCount() => Info(Index).GetProperty("changeCount").GetInt32();

    private PrefixIndexEditor OtherWriter() => PrefixIndexEditor.Open(Index, cancellationToken: TestContext.Current.CancellationToken);

    private sealed class Terminal(string awaited, Action onSight) : MemoryStream
    {
        public override void Write(byte[] buffer, int offset, int count)
        {
            if (Encoding.UTF8.GetString(buffer, offset, count).Contains(awaited, StringComparison.Ordinal))
            {
                onSight();
            }
        }
    }

    private sealed class SlowPipe(byte[] content, Action beforeEnd) : MemoryStream(content)
    {
        public override int Read(byte[] buffer, int offset, int count)
        {
            if (Position == Length)
            {
                beforeEnd();
            }

            return base.Read(buffer, offset, count);
        }
    }
}
