using System.Buffers.Binary;
using System.IO.Hashing;
using System.Runtime.InteropServices;
using ZstdSharp;

namespace HighPerfPrefix.Tests.Engines.Paged;

/// <summary>Where a page lies in the section of pages, with its checksum.</summary>
internal readonly record struct PageLink(long Number, long Offset, long Length);

/// <summary>A string of a page with all that goes with it: a key, or an entry and its child.</summary>
internal sealed record PageItem(byte[] Text, long Count = 1, PageLink Child = default, long Weight = 0, long Heaviest = 0, byte[] Value = null);

internal sealed record SpecifiedPage(PageLink Link, long Level, long FirstRank, long WeightBefore, PageItem[] Items)
{
    public RankRange Ranks { get; } = new(FirstRank, FirstRank + Items.Sum(item => item.Count));

    public long RankAt(int index) => FirstRank + Items.Take(index).Sum(item => item.Count);
}

/// <summary>A reader that follows docs/format/paged.md and shares no code with the library. It also tells a test which page has which keys.</summary>
internal sealed class SpecifiedFile
{
    private readonly byte[] _file;
    private readonly Dictionary<uint, int> _sections = [];
    private readonly Dictionary<long, SpecifiedPage> _pages = [];

    public SpecifiedFile(byte[] file)
    {
        _file = file;
        Assert.Equal(1, WordAt(48));
        for (int row = 64; row < 64 + (32 * (BinaryPrimitives.ReadInt32LittleEndian(file.AsSpan(12)) - 1)); row += 32)
        {
            _sections.Add((uint)WordAt(row), (int)WordAt(row + 8));
        }

        int root = _sections[0x260];
        Root = Decode(default, file[(root + 64)..(root + 64 + (int)WordAt(root + 24))]);
        Assert.Equal(WordAt(root + 8), _pages.Count);
        Leaves = [.. _pages.Values.Where(page => page.Level == 0).OrderBy(page => page.Link.Number)];
    }

    public SpecifiedPage Root { get; }

    public SpecifiedPage[] Leaves { get; }

    public int PagesStart => _sections[0x261];

    public static ulong ChecksumOf(ReadOnlySpan<byte> page, long offset, long version) =>
        XxHash3.HashToUInt64(page, (long)XxHash3.HashToUInt64(MemoryMarshal.AsBytes([version, offset])));

    public SpecifiedPage LeafOf(long rank) => Array.Find(Leaves, leaf => leaf.Ranks.Contains(rank));

    /// <summary>The keys with a prefix. If there are none, the range starts at the prefix's rank.</summary>
    public RankRange Locate(byte[] prefix)
    {
        for (SpecifiedPage page = Root; ;)
        {
            int first = page.Items.Count(item => item.Text.AsSpan().SequenceCompareTo(prefix) < 0);
            int end = first + page.Items.Count(item => item.Text.AsSpan().StartsWith(prefix));
            if (page.Level == 0 || end - first > 1 || end == 0)
            {
                return new RankRange(page.RankAt(first), page.RankAt(end));
            }

            page = _pages[page.Items[end - 1].Child.Number];
        }
    }

    private static Queue<long> NumbersOf(byte[] stream)
    {
        using var reader = new BinaryReader(new MemoryStream(stream));
        Queue<long> numbers = [];
        while (reader.BaseStream.Position < stream.Length)
        {
            numbers.Enqueue(reader.Read7BitEncodedInt64());
        }

        return numbers;
    }

    private static List<byte[]> StringsOf(byte[] stream)
    {
        using var reader = new BinaryReader(new MemoryStream(stream));
        List<byte[]> strings = [];
        List<byte> text = [];
        while (reader.BaseStream.Position < stream.Length)
        {
            int drop = reader.ReadByte();
            drop += drop == 30 ? reader.Read7BitEncodedInt() : 0;
            text.RemoveRange(text.Count - drop, drop);
            while (reader.BaseStream.Position < stream.Length && stream[reader.BaseStream.Position] > 30)
            {
                text.Add(reader.ReadByte() is not 31 and byte plain ? plain : reader.ReadByte());
            }

            strings.Add([.. text]);
        }

        return strings;
    }

    private static byte[] ReadStream(BinaryReader page)
    {
        int length = page.Read7BitEncodedInt();
        byte[] stored = page.ReadBytes(page.Read7BitEncodedInt());
        if (stored.Length == length)
        {
            return stored;
        }

        Assert.InRange(length, stored.Length, 4 << 20);
        using var zstd = new Decompressor();
        return zstd.Unwrap(stored, length).ToArray();
    }

    private long WordAt(int offset) => BinaryPrimitives.ReadInt64LittleEndian(_file.AsSpan(offset));

    private void Load(PageLink link)
    {
        if (!_pages.ContainsKey(link.Number))
        {
            int start = PagesStart + (int)link.Offset, end = start + (int)link.Length - 8;
            Assert.Equal((ulong)WordAt(end), ChecksumOf(_file.AsSpan(start..end), link.Offset, WordAt(_sections[0x260] + 16)));
            _pages.Add(link.Number, Decode(link, _file[start..end]));
        }
    }

    private SpecifiedPage Decode(PageLink link, byte[] bytes)
    {
        using var page = new BinaryReader(new MemoryStream(bytes));
        (long level, long count, long firstRank) = (page.Read7BitEncodedInt64(), page.Read7BitEncodedInt64(), page.Read7BitEncodedInt64());
        PageItem[] items = [.. StringsOf(ReadStream(page)).Select(text => new PageItem(text))];
        Assert.Equal(count, items.Length);
        if (level > 0)
        {
            Queue<long> numbers = NumbersOf(ReadStream(page));
            items = Array.ConvertAll(items, item => item with { Count = numbers.Dequeue() + 1 });
            var child = new PageLink(numbers.Dequeue() - 1, numbers.Dequeue(), Length: 0);
            items = Array.ConvertAll(items, item => item with
            {
                Child = child = numbers.Dequeue() is > 0 and long length ? new(child.Number + 1, child.Offset + child.Length, length) : child,
            });
            Array.ForEach(items, item => Load(item.Child));
        }

        long weightBefore = 0;
        if (_sections.ContainsKey(0x1040))
        {
            Queue<long> numbers = NumbersOf(ReadStream(page));
            weightBefore = numbers.Dequeue();
            items = Array.ConvertAll(items, item => item with { Weight = numbers.Dequeue() });
            items = Array.ConvertAll(items, item => item with { Heaviest = level > 0 ? numbers.Dequeue() : item.Weight });
        }

        if (level == 0 && _sections.ContainsKey(0x1042))
        {
            items = [.. items.Zip(StringsOf(ReadStream(page)), (item, value) => item with { Value = value })];
        }

        Assert.Equal(bytes.Length, page.BaseStream.Position);
        return new SpecifiedPage(link, level, firstRank, weightBefore, items);
    }
}
