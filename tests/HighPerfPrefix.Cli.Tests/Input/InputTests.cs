using System.Text;
using CsCheck;
using HighPerfPrefix.Tests.Shared;

namespace HighPerfPrefix.Cli.Tests.Input;

/// <summary>Keys and queries are read alike, however they were saved and however a pipe cuts them up.</summary>
public sealed class InputTests : CliTest
{
    private static readonly Encoding[] Encodings =
        [new UTF8Encoding(false), Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode, Encoding.UTF32, new UTF32Encoding(true, true)];

    public static TheoryData<byte[], string> Faults => new()
    {
        { [.. "a\nb\ncaf"u8, 0xE9, .. "\nd\n"u8], "line 3 is not UTF-8 (byte 0xE9)" },
        { [.. "a\r\nb\r\n"u8, 0xC5], "line 3 is not UTF-8 (byte 0xC5)" },
        { [.. "a\r\r"u8, 0xED, 0xA0, 0x80], "line 3 is not UTF-8 (byte 0xED)" },
        { Encoding.Unicode.GetBytes("a\nb\n"), "line 1 holds a NUL byte" },
        { Encoding.BigEndianUnicode.GetBytes("a\nb\n"), "line 1 holds a NUL byte" },
        { [.. Encoding.Unicode.GetBytes("\uFEFFa\n"), 0x00, 0xD8, 0x0A, 0x00], "line 2 is not valid UTF-16" },
        { [.. Encoding.Unicode.GetBytes("\uFEFFa\nb"), 0x63], "line 2 is not valid UTF-16" },
        { Utf8("a\nb\rc\n"), "line 2 holds a lone carriage return" },
        { Utf8("a\rb\r\nc\r\n"), "line 1 holds a lone carriage return" },
        { [0x28, 0xB5, 0x2F, 0xFD, 0x0A], "zstd -t" },
        { [0x1F, 0x8B, .. "not gzip at all\n"u8], "gzip -t" },
        { [.. Gzip(Utf8("a\n")), .. "plain\n"u8], "gzip -t" },
        { [.. Gzip(Utf8("a\n")), (byte)'x', 0, 0], "gzip -t" },
        { [.. Gzip(Utf8("a\n")), .. new byte[20_000], (byte)'x'], "gzip -t" },
        { [.. Gzip(Utf8("a\n")), 0, 0, .. Gzip(Utf8("b\n"))], "gzip -t" },
        { Utf8("BZh11AY&SY"), "bzip2 -dc" },
        { Utf8("BZh91AY&SY"), "bzip2 -dc" },
        { [.. "BZh5"u8, 0x17, 0x72, 0x45, 0x38, 0x50, 0x90, 0, 0, 0, 0], "bzip2 -dc" },
        { [0x1F, 0x9D, 0x90, 0x61], "gzip -dc" },
    };

    private string Built => PathOf("built.hpx");

    [Fact]
    public void EveryWayOfSavingGivesTheSameKeysAndAnswers()
    {
        var cases = Gen.Select(
            Gen.OneOfConst(["", " a ", .. Words]).Array[1, 12],
            Gen.OneOfConst(Encodings),
            Gen.OneOfConst("\n", "\r\n", "\r"),
            Gen.Bool,
            Gen.Bool,
            Gen.Int[1, 40]);
        cases.ForCases(
            150,
            each =>
            {
                (string[] lines, Encoding encoding, string end, bool endsLast, bool gzip, int chunk) = each;
                byte[] bytes = [.. encoding.Preamble, .. encoding.GetBytes(string.Join(end, lines) + (endsLast || lines[^1] == "" ? end : ""))];
                bytes = gzip ? Gzip(bytes) : bytes;
                string counts = Lines(lines.Select(line => Words.Count(word => word.StartsWith(line, StringComparison.Ordinal))));
                Assert.Equal(new Outcome(0, counts), Run(new Trickle(bytes, chunk), ["count", Index]));

                Assert.Equal(0, Run("build", Write("keys", bytes), "-o", Built).Status);
                string keys = Lines(lines.Where(line => line != "").Distinct().OrderBy(line => Convert.ToHexString(Utf8(line)), StringComparer.Ordinal));
                Assert.Equal(keys, Run("search", Built, "").Output);
            });
    }

    [Theory]
    [MemberData(nameof(Faults))]
    public void WhatIsNotTextIsRefusedWithItsPlace(byte[] bytes, string fragment)
    {
        Run("build", Write("bad.txt", bytes), "-o", Built).AssertRefused("bad.txt", fragment);
        Run(new Trickle(bytes, 1), ["count", Index]).AssertRefused("standard input", fragment);
        Assert.Equal(["bad.txt", "words.hpx"], FileNames());
    }

    [Fact]
    public void LinesOfEveryLengthAreSplitInBulk()
    {
        var random = new Random(1);
        string[] lines = [.. Enumerable.Range(0, 5_000).Select(i => i % 97 == 0 ? "" : $"{i:D4}{new string('x', random.Next(300))}{(i % 89 == 0 ? " " : "")}")];
        Assert.Equal(0, Run("build", Write("keys", Utf8(Lines(lines))), "--trim", "-o", Built).Status);
        Assert.Equal(Lines(lines.Where(line => line != "").Select(line => line.Trim())), Run("search", Built, "").Output);
    }

    [Theory]
    [InlineData("\n")]
    [InlineData("\r\n")]
    public void AFaultFarIntoAFileHasTheRightLineAndLeavesTheOldIndex(string end)
    {
        byte[] old = File.ReadAllBytes(Index);
        string input = Write("long.txt", [.. Utf8(string.Concat(Enumerable.Range(0, 300_000).Select(i => $"{i:D6}{end}"))), 0xFF]);
        Run("build", input, "-o", Index).AssertRefused("line 300001 ");
        Assert.Equal(old, File.ReadAllBytes(Index));
    }

    [Fact]
    public void ZerosAfterGzipDataArePadding() => Gen.Select(Gen.OneOfConst(1, 2, 511, 20_000), Gen.OneOfConst(1, 3, 16, 1 << 20)).ForCases(
        100,
        (zeros, chunk) =>
        {
            byte[] padded = [.. Gzip(Utf8("ap\n")), .. Gzip(Utf8("b\n")), .. new byte[zeros]];
            Assert.Equal(new Outcome(0, "3\n1\n"), Run(new Trickle(padded, chunk), ["count", Index]));
        });

    [Fact]
    public void JoinedFilesLoseTheirMarks()
    {
        byte[] joined = [.. Gzip(Utf8("\uFEFFap\r\n")), .. Gzip(Utf8("\uFEFFb\n"))];
        Assert.Equal(new Outcome(0, "3\n1\n"), Run(new MemoryStream(joined), ["count", Index]));
    }

    [Fact]
    public void ALineLongerThanEveryBufferSurvives()
    {
        string text = Lines(["a", new string('ż', 1 << 20), "😀"]);
        Assert.Equal(0, Pipe(text, "build", "-", "-o", Built).Status);
        Assert.Equal(new Outcome(0, text), Run("search", Built, ""));
    }

    [Theory]
    [InlineData("windows-1250", new byte[] { 0xBF, 0xF3, 0xB3, 0x77 }, "żółw")]
    [InlineData("CP1252", new byte[] { 0x80, 0xA3 }, "€£")]
    [InlineData("latin-1", new byte[] { 0xE9 }, "é")]
    [InlineData("Shift_JIS", new byte[] { 0x93, 0xFA, 0x95, 0x5C }, "日表")]
    [InlineData("utf-16be", new byte[] { 0x01, 0x0A }, "Ċ")]
    [InlineData("utf8", new byte[] { 0xC3, 0xA9 }, "é")]
    [InlineData("windows-1252", new byte[] { 0xEF, 0xBB, 0xBF, 0xC3, 0xA9 }, "é")]
    public void ANamedEncodingDecodesKeysAndQueriesThatHaveNoMark(string encoding, byte[] bytes, string key)
    {
        Assert.Equal(0, Run("build", Write("keys", bytes), "--encoding", encoding, "-o", Built).Status);
        Assert.Equal(new Outcome(0, $"{key}\n"), Run(new Trickle(bytes, 1), ["search", Built, "-", "--encoding", encoding]));
    }

    [Theory]
    [InlineData("windows-1252", "line 2 is not valid WINDOWS-1252")]
    [InlineData("shift_jis", "line 2 is not valid SHIFT_JIS")]
    [InlineData("ascii", "line 2 is not valid US-ASCII")]
    [InlineData("klingon", "not a known encoding")]
    public void BytesOutsideTheNamedEncodingAreRefused(string encoding, string fragment) =>
        Run("build", Write("keys", [.. "a\n"u8, 0x81, .. "\nb\n"u8]), "--encoding", encoding, "-o", Built).AssertRefused(fragment);

    [Fact]
    public void RawKeysKeepEveryByte()
    {
        byte[] key = [0xFF, 0xFE, 0x00, 0xE9];
        Assert.Equal(0, Run("build", Write("keys", [.. key, .. "\r\n\uFEFFa\n"u8]), "--encoding", "raw", "-o", Built).Status);
        Assert.Equal(new Outcome(0, "1\n"), Run(new MemoryStream(key[..3]), ["count", Built, "--encoding", "raw"]));
        Run("get", Built, "1", "-0").AssertRefused("rank 1 holds a NUL byte");
        using var index = PrefixIndex.Open(Built);
        Assert.Equal("\uFEFFa"u8, index.GetKey(0));
        Assert.Equal(key, index.GetKey(1));
    }

    [Fact]
    public void KeysThatEndInNulMayHoldLineBreaks()
    {
        Assert.Contains(
            "from 5 records (1 blank, 1 duplicate)",
            Pipe("b\r\0a\nb\0\0 \0a\nb", "build", "-", "-0", "-o", Built).Output,
            StringComparison.Ordinal);
        Assert.Equal(new Outcome(0, " \0a\nb\0b\r\0"), Run("search", Built, "", "-0"));
        Assert.Equal(new Outcome(0, "a\nb\0"), Run("range", Built, "a", "b", "--null"));
        Assert.Equal(new Outcome(0, "b\r\0 \0"), Pipe("2\n0\n", "get", Built, "-0"));
        Assert.Equal(new Outcome(0, "1\n3\n0\n"), Run(new Trickle(Utf8("a\n\0\0b\n\0"), 1), ["count", Built, "-0"]));
        Run("search", Built, "a").AssertRefused("add -0");
        Pipe("a\nb\n", "build", "-", "-0", "-o", Built).AssertRefused("holds no NUL");
    }

    private sealed class Trickle(byte[] bytes, int chunk) : MemoryStream(bytes)
    {
        public override int Read(Span<byte> buffer) => base.Read(buffer[..Math.Min(chunk, buffer.Length)]);
    }
}
