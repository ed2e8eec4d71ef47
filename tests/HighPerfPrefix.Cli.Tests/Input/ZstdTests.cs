using ZstdSharp;

namespace HighPerfPrefix.Cli.Tests.Input;

public sealed class ZstdTests : CliTest
{
    [Fact]
    public void FramesAreUnpackedWhateverTheFileIsCalled()
    {
        string numbers = Lines(Enumerable.Range(100_000, 100_000));
        byte[] skippable = [0x50, 0x2A, 0x4D, 0x18, 1, 0, 0, 0, 0xFF];
        byte[] frames = [.. Zstd(numbers[..1000]), .. skippable, .. Zstd(numbers[1000..])];
        foreach (byte[] packed in new[] { frames, [.. skippable, .. frames] })
        {
            Assert.Equal(0, Run("build", Write("plain.txt", packed), "-o", Index).Status);
            Assert.Equal(new Outcome(0, numbers), Run("search", Index, ""));
        }

        Assert.Equal(new Outcome(0, "10\n0\n"), Run(new MemoryStream(Zstd("12345\nx\n")), ["count", Index]));
    }

    [Fact]
    public void APackedTableIsKnownByTheEndingBeforeZst()
    {
        string table = Write("towns.tsv.zst", Zstd("name\nParis, Texas\n"));
        Assert.Equal(0, Run("build", table, "--column", "name", "-o", Index).Status);
        Assert.Equal(new Outcome(0, "Paris, Texas\n"), Run("search", Index, ""));
    }

    [Fact]
    public void AStreamThatIsCutShortOrGoesOnIsRefused()
    {
        byte[] packed = Zstd(Lines(Enumerable.Range(0, 40)));
        IEnumerable<byte[]> cut = Enumerable.Range(4, packed.Length - 4).Select(length => packed[..length]);
        foreach (byte[] broken in cut.Append([.. packed, (byte)'x']).Append([.. packed, .. "plain text\n"u8]))
        {
            Run(new MemoryStream(broken), ["build", "-", "-o", Index]).AssertRefused("cut short", "zstd -t");
        }

        Assert.Equal(new Outcome(0, "3\n"), Run("count", Index, "ap"));
    }

    [Fact]
    public void WhatCannotBeReadHereNamesTheWayForward()
    {
        byte[] windowOfOneGiB = [0x28, 0xB5, 0x2F, 0xFD, 0, 20 << 3, 1, 0, 0];
        Run("build", Write("long.zst", windowOfOneGiB), "-o", Index).AssertRefused("--long=31");
        Run("build", Write("twice.zst.gz", Gzip(Zstd("a\n"))), "-o", Index).AssertRefused("zstd -dc");
        Run("build", Write("sorted.zst", Zstd("a\n")), "-o", Index, "--keys", "external").AssertRefused("is zstd data");
    }

    private static byte[] Zstd(string text)
    {
        using var compressor = new Compressor();
        return compressor.Wrap(Utf8(text)).ToArray();
    }
}
