using HighPerfPrefix.Format;
using ZstdSharp;

namespace HighPerfPrefix.Tests.Engines.Paged;

/// <summary>Writes any bytes as the pages of a file, under good checksums.</summary>
internal sealed class PageForge
{
    private const long Version = 7;

    private readonly List<byte> _pages = [];

    public long PageCount { get; set; }

    public static byte[] Numbers(params long[] numbers)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        Array.ForEach(numbers, writer.Write7BitEncodedInt64);
        return bytes.ToArray();
    }

    public static byte[] Plain(byte[] stream) => [.. Numbers(stream.Length, stream.Length), .. stream];

    public static byte[] Packed(byte[] stream, long claimedLength)
    {
        using var zstd = new Compressor(level: 1);
        byte[] frame = zstd.Wrap(stream).ToArray();
        return [.. Numbers(claimedLength, frame.Length), .. frame];
    }

    /// <summary>The keys must be short, and free of markers.</summary>
    public static byte[] Leaf(long firstRank, params string[] keys) => [.. Numbers(0, keys.Length, firstRank), .. Strings(keys)];

    /// <summary>The entries' pages must follow each other, from that of the first.</summary>
    public static byte[] Entries(int level, long firstRank, params (string Text, long Count, PageLink Child)[] entries) =>
    [
        .. Numbers(level, entries.Length, firstRank),
        .. Strings([.. entries.Select(entry => entry.Text)]),
        .. Plain(Numbers([
            .. entries.Select(entry => entry.Count - 1), entries[0].Child.Number, entries[0].Child.Offset, .. entries.Select(entry => entry.Child.Length)])),
    ];

    public PageLink Add(byte[] page)
    {
        var link = new PageLink(PageCount++, _pages.Count, page.Length + sizeof(ulong));
        _pages.AddRange([.. page, .. BitConverter.GetBytes(SpecifiedFile.ChecksumOf(page, link.Offset, Version))]);
        return link;
    }

    public byte[] Finish(byte[] root, long keyCount, bool hasWeights = false)
    {
        using var writer = new IndexFileWriter(path: null);
        writer.BeginFront();
        if (hasWeights)
        {
            writer.EndSection(SectionType.Weights);
        }

        Array.ForEach([64, PageCount, Version], writer.AppendCount);
        writer.BeginArray(root.Length);
        writer.Append(root);
        writer.EndArray();
        writer.EndSection(SectionType.PagedRoot);
        writer.Append(_pages.ToArray());
        writer.EndSection(SectionType.Pages);
        using IndexFile file = writer.Commit(keyCount);
        return file.Content.AsSpan().ToArray();
    }

    private static byte[] Strings(string[] texts) => Plain([.. texts.SelectMany(IEnumerable<byte> (text, index) =>
    {
        string previous = index == 0 ? "" : texts[index - 1];
        int shared = text.AsSpan().CommonPrefixLength(previous);
        return [(byte)(previous.Length - shared), .. text[shared..].Select(letter => (byte)letter)];
    })]);
}
