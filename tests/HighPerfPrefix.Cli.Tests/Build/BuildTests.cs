using System.Diagnostics;
using System.Net.Sockets;
using HighPerfPrefix.Cli.Options;

namespace HighPerfPrefix.Cli.Tests.Build;

public sealed class BuildTests : CliTest
{
    [Fact]
    public void SeveralInputsMakeOneSetAndASummary()
    {
        Outcome outcome = Pipe("d\na\n", "build", Write("1", Utf8("c\n\na")), "-", Write("2", Utf8("b\nc\n")), "-o", Index);
        Assert.Matches(@"words.hpx: 4 keys in .*, from 7 lines \(1 blank, 2 duplicate\)\n\z", outcome.Output);
        Assert.Empty(outcome.Error);
        Assert.Equal("a\nb\nc\nd\n", Run("search", Index, "").Output);
    }

    [Fact]
    public void ALineOfSpacesIsBlankAndAPaddedKeyIsKeptWithANote()
    {
        Assert.EndsWith(
            "(1 blank, 0 duplicate); spaces or tabs at the ends of 2 lines were kept (--trim drops them)\n",
            Pipe("a \n \t\n\tb\na\n", "build", "-", "-o", Index).Output,
            StringComparison.Ordinal);
        Assert.Equal("\tb\na\na \n", Run("search", Index, "").Output);
    }

    [Fact]
    public void AnEmptyInputMakesAnEmptyIndex()
    {
        Assert.Equal(0, Run("build", Write("empty", []), "-o", Index).Status);
        Assert.Equal(new Outcome(0, "0\n"), Run("count", Index, ""));
        Assert.Matches(@"\nfile +[\d,]+ +-\n", Run("info", Index).Output);
        Run("get", Index, "0").AssertRefused("is empty");
    }

    [Fact]
    public void WithoutKeysOnlyWeakQueriesAnswer()
    {
        Assert.Equal(0, Pipe(Lines(Words), "build", "-", "-o", Index, "--keys", "none", "--engine", "blocked").Status);
        Assert.Equal(new Outcome(0, "5\t8\n"), Run("locate", Index, "ap", "--weak"));
        Run("locate", Index, "ap").AssertRefused("--keys embed");
        Run("get", Index, "0").AssertRefused("holds no keys");
    }

    [Theory]
    [InlineData("zfast", "zfast-exits hollow-trie node-anchors")]
    [InlineData("constant-time", "constant-time-exits hollow-trie node-anchors")]
    [InlineData("grammar", "grammar-nodes grammar-tokens grammar-blocks")]
    [InlineData("automaton", "automaton")]
    public void TheOtherEnginesAnswerAndShowTheirParts(string engine, string parts)
    {
        Assert.Equal(0, Pipe(Lines(Words), "build", "-", "-o", Index, "--engine", engine).Status);
        Assert.Equal(new Outcome(0, "5\t8\n"), Run("locate", Index, "ap"));
        Assert.Equal(new Outcome(0, "apply\napricot\n"), Run("range", Index, "applf", "az"));
        Assert.Matches($@"(?s)engine +{engine}\n.*\n{string.Join(@" .*\n", parts.Split())} ", Run("info", Index).Output);
    }

    [Fact]
    public void InfoShowsTheCompactSetting()
    {
        Assert.Equal(0, Pipe("apple\napply\npear\n", "build", "-", "-o", Index, "--compact").Status);
        Assert.Equal(new Outcome(0, "2\n"), Run("count", Index, "app"));
        Assert.Matches(@"engine +blocked\ncompact +yes\n", Run("info", Index).Output);
        Assert.Matches("\"isCompact\": ?true", Run("info", Index, "--json").Output);
    }

    [Fact]
    public void MoreLevelsMakeASmallerIndexOfLongKeys()
    {
        long SizeWith(string levels)
        {
            string keys = Lines(Enumerable.Range(0, 400).Select(number => $"{number / 2}{new string('x', 500)}{number % 2}"));
            Assert.Equal(0, Pipe(keys, "build", "-", "-o", Index, "--engine", "constant-time", "--constant-time-levels", levels).Status);
            return new FileInfo(Index).Length;
        }

        Assert.True(SizeWith("4") < SizeWith("2"));
    }

    [Fact]
    public void LittleMemoryGivesTheSameIndex()
    {
        string keys = Lines(Enumerable.Range(0, 50_000).Select(number => number * 7919 % 40_000));
        Assert.Equal(0, Pipe(keys, "build", "-", "-o", Index).Status);
        Assert.Contains(
            "10,000 duplicate",
            Pipe(keys, "build", "-", "-o", PathOf("small.hpx"), "--memory", "64K", "--max-threads", "1", "--temporary-directory", Folder).Output,
            StringComparison.Ordinal);
        Assert.Equal(File.ReadAllBytes(Index), File.ReadAllBytes(PathOf("small.hpx")));
        Pipe($"a\n{new string('x', 5000)}", "build", "-", "-o", Index, "--memory", "64K").AssertRefused("standard input line 2 is too long", "--memory");
        Pipe(keys, "build", "-", "-o", Index, "--memory", "512").AssertRefused("at least 64K");
        Pipe(keys, "build", "-", "-o", Index, "--temporary-directory", PathOf("gone")).AssertRefused("gone does not exist");
    }

    [Theory]
    [InlineData("70000", 70_000L)]
    [InlineData("512m", 512L << 20)]
    [InlineData("1.5 GiB", 3L << 29)]
    [InlineData("2GB", 2_000_000_000L)]
    [InlineData("G", null)]
    [InlineData("1,5G", null)]
    [InlineData("50%", null)]
    public void ASizeHasAUnit(string text, long? bytes) => Assert.Equal(bytes, ByteSize.Parse(text));

    [Fact]
    public void AnOutputThatIsAlsoAnInputIsRefused()
    {
        string input = Write("keys.txt", Utf8("a\n"));
        Run("build", input, "-o", Path.Join(Folder, ".", "keys.txt")).AssertRefused("is also an input");
        Assert.Equal("a\n", File.ReadAllText(input));
    }

    [Fact]
    public void AFileThatCannotBeUsedIsNamed()
    {
        string input = Write("keys.txt", Utf8("a\n"));
        Run("build", input, PathOf("gone.txt"), "-o", PathOf("new.hpx")).AssertRefused("gone.txt does not exist");
        Run("build", Folder, "-o", PathOf("new.hpx")).AssertRefused("is a directory");
        Run("build", "", "-o", PathOf("new.hpx")).AssertRefused("name is empty");
        Run("build", input, "-o", PathOf("gone/new.hpx")).AssertRefused("does not exist");
        Assert.Equal(["keys.txt", "words.hpx"], FileNames());
    }

    [Fact]
    public void AnIndexGivenAsInputIsNamedAsOne() => Run("build", Index, "-o", PathOf("new.hpx")).AssertRefused("words.hpx is an index, not text");

    [Fact]
    public void APipeOrASocketIsNeitherReplacedNorWaitedFor()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Only Linux is asked for a file's type.");
        using (var mkfifo = Process.Start("mkfifo", [PathOf("pipe")]))
        {
            mkfifo.WaitForExit();
        }

        using var socket = new Socket(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified);
        socket.Bind(new UnixDomainSocketEndPoint(PathOf("socket")));
        File.CreateSymbolicLink(PathOf("link"), PathOf("pipe"));
        foreach (string name in (string[])["pipe", "socket", "link"])
        {
            Pipe("a\n", "build", "-", "-o", PathOf(name)).AssertRefused($"{name} is a device, a pipe or a socket");
            Run("count", PathOf(name), "a").AssertRefused($"{name} is a device, a pipe or a socket");
        }
    }

    [Fact]
    public void ALoopOfLinksOrAnOverlongNameGetsItsRemedy()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Only Linux is asked for a file's type.");
        File.CreateSymbolicLink(PathOf("loop"), PathOf("loop"));
        (string, string)[] faults = [("loop", "repair the link"), ("loop/keys", "repair the link"), (new('x', 300), "shorter")];
        foreach ((string name, string remedy) in faults)
        {
            Pipe("a\n", "build", "-", "-o", PathOf(name)).AssertRefused(name, remedy);
            Run("build", PathOf(name), "-o", Index).AssertRefused(name, remedy);
            Run("count", PathOf(name), "a").AssertRefused(name, remedy);
        }

        Assert.Equal(["loop", "words.hpx"], FileNames());
    }

    [Fact]
    public void TwoDotsAfterALinkLeadWhereTheShellGoes()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows reads them without following the link.");
        Directory.CreateSymbolicLink(PathOf("link"), Directory.CreateDirectory(PathOf("real/sub")).FullName);
        File.CreateSymbolicLink(PathOf("real/sub/alias.hpx"), "../words.hpx");
        Write("keys.txt", Utf8("wrong\n"));
        foreach ((string key, string output) in ((string, string)[])[("one\n", "link/../words.hpx"), ("two\n", "link/alias.hpx")])
        {
            Write("real/keys.txt", Utf8(key));
            Assert.Equal("", Run("build", PathOf("link/../keys.txt"), "-o", PathOf(output)).Error);
            Assert.Equal((key, key), (Run("search", PathOf("real/words.hpx"), "").Output, Run("search", PathOf(output), "").Output));
        }

        Run("build", PathOf("real/keys.txt"), "-o", PathOf("link/../keys.txt")).AssertRefused("also an input");
        Assert.Equal($"{Words.Length}\n", Run("count", Index, "").Output);
    }

    [Theory]
    [InlineData("missing/../keys.txt")]
    [InlineData("words.hpx/../keys.txt")]
    [InlineData("keys.txt/.")]
    public void DotsAfterWhatIsNoFolderDoNotLeadBackToTheInput(string output)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows cancels them whatever comes before.");
        Run("build", Write("keys.txt", Utf8("a\n")), "-o", PathOf(output)).AssertRefused("is not a folder");
        Assert.Equal("a\n", File.ReadAllText(PathOf("keys.txt")));
    }

    [Fact]
    public void ATerminalGetsAProgressBarThatIsErasedAtTheEnd()
    {
        string progress = Run(Stream.Null, ["build", Write("keys.txt", Utf8(Lines(Words))), "-o", Index], terminal: true).Error;
        Assert.Matches(@"Reading +\[#+\] 100%  \d+ lines", progress);
        Assert.EndsWith("\r\e[K", progress, StringComparison.Ordinal);
    }
}
