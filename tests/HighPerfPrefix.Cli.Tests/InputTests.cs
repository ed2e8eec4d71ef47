using System.Text;
using CsCheck;

namespace HighPerfPrefix.Cli.Tests;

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
        { [0x28, 0xB5, 0x2F, 0xFD, 0x0A], "zstd -dc" },
        { [0x1F, 0x8B, .. "not gzip at all\n"u8], "gzip -t" },
        { [.. Gzip(Utf8("a\n")), .. "plain\n"u8], "gzip -t" },
    };

    private string Built => PathOf("built.hpx");

    [Fact]
    public void EveryWayOfSavingGivesTheSameKeysAndAnswers()
    {
        var cases = Gen.Select(Gen.OneOfConst(["", " a ", .. Words]).Array[1, 12], Gen.OneOfConst(Encodings), Gen.OneOfConst("\n", "\r\n", "\r"), Gen.Bool, Gen.Bool, Gen.Int[1, 40]);
        cases.Sample(
            (lines, encoding, end, endsLast, gzip, chunk) =>
            {
                byte[] bytes = [.. encoding.Preamble, .. encoding.GetBytes(string.Join(end, lines) + (endsLast || lines[^1] == "" ? end : ""))];
                bytes = gzip ? Gzip(bytes) : bytes;
                string counts = Lines(lines.Select(line => Words.Count(word => word.StartsWith(line, StringComparison.Ordinal))));
                Assert.Equal(new Outcome(0, counts), Run(new Trickle(bytes, chunk), ["count", Index]));

                Assert.Equal(0, Run("build", Write("keys", bytes), "-o", Built).Status);
                string keys = Lines(lines.Where(line => line != "").Distinct().OrderBy(line => Convert.ToHexString(Utf8(line)), StringComparer.Ordinal));
                Assert.Equal(keys, Run("search", Built, "").Output);
            },
            iter: 150,
            threads: 1);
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
    public void AFaultFarIntoAFileHasTheRightLineAndLeavesTheOldIndex()
    {
        byte[] old = File.ReadAllBytes(Index);
        string input = Write("long.txt", [.. Utf8(string.Concat(Enumerable.Range(0, 300_000).Select(i => $"{i:D6}\r\n"))), 0xFF]);
        Run("build", input, "-o", Index).AssertRefused("line 300001 ");
        Assert.Equal(old, File.ReadAllBytes(Index));
    }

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

    private sealed class Trickle(byte[] bytes, int chunk) : MemoryStream(bytes)
    {
        public override int Read(Span<byte> buffer) => base.Read(buffer[..Math.Min(chunk, buffer.Length)]);
    }
}
