using HighPerfPrefix.Format;
using HighPerfPrefix.Payloads;
using HighPerfPrefix.Stores.Packed;

namespace HighPerfPrefix.Engines.Paged.Building;

/// <summary>A segment, as the level above it lists it.</summary>
/// <param name="Rank">That of its first key, which its string is the start of.</param>
/// <param name="Length">The length of its string.</param>
/// <param name="Shared">The bytes that it shares with the string before.</param>
/// <param name="Page">The number of its page.</param>
/// <param name="Heaviest">The largest weight among its keys.</param>
internal readonly record struct Entry(long Rank, int Length, int Shared, long Page, long Heaviest);

/// <summary>The sorted strings of one level of the tree, which any number of threads may write as pages.</summary>
internal abstract class Level(int number, PackedKeyStore keys, PayloadWriter? payloads)
{
    public int Number => number;

    public abstract long Count { get; }

    public bool HasWeights => payloads is { HasWeights: true };

    /// <summary>The bytes that a string shares with the one before: 0 for the first.</summary>
    public abstract int SharedAt(long index);

    public abstract int LengthAt(long index);

    /// <summary>The rank of a string's first key. The index may be the end.</summary>
    public abstract long RankAt(long index);

    public abstract long HeaviestAt(long index);

    /// <summary>About the bytes that a string takes in a page, with all that goes with it.</summary>
    public abstract long SizeAt(long index);

    public long TotalBefore(long index) => HasWeights ? payloads!.TotalBefore(RankAt(index)) : 0;

    public ReadOnlySpan<byte> WritePage(long start, long end, PageWriter page)
    {
        page.Begin(number, end - start, RankAt(start));
        for (long index = start, previousLength = 0; index < end; index++)
        {
            int shared = index == start ? 0 : SharedAt(index), length = LengthAt(index);
            page.AddString((int)previousLength - shared, keys[RankAt(index)][shared..length]);
            previousLength = length;
        }

        page.EndStream();
        WriteRest(start, end, page);
        return page.End();
    }

    /// <summary>The streams after the strings.</summary>
    protected abstract void WriteRest(long start, long end, PageWriter page);

    protected void AddTotals(long start, long end, PageWriter page)
    {
        page.AddNumber(TotalBefore(start));
        for (long index = start; index < end; index++)
        {
            page.AddNumber(TotalBefore(index + 1) - TotalBefore(index));
        }
    }
}

/// <summary>The keys, with their weights and values.</summary>
internal sealed class KeyLevel : Level
{
    private readonly PackedKeyStore _keys;
    private readonly PayloadWriter? _values;

    public KeyLevel(PackedKeyStore keys, PayloadWriter? payloads)
        : base(number: 0, keys, payloads) => (_keys, _values) = (keys, payloads is { HasValues: true } ? payloads : null);

    public override long Count => _keys.Count;

    public override int SharedAt(long index) => index == 0 ? 0 : _keys.SharedBefore(index);

    public override int LengthAt(long index) => _keys[index].Length;

    public override long RankAt(long index) => index;

    public override long HeaviestAt(long index) => TotalBefore(index + 1) - TotalBefore(index);

    public override long SizeAt(long index) => PageWriter.SizeOfString(LengthAt(index), SharedAt(index))
        + (HasWeights ? PageWriter.SizeOfNumber(HeaviestAt(index)) : 0L)
        + (_values is null ? 0 : PageWriter.SizeOfString(_values.ValueAt(index).Length, SharedOfValue(index)));

    protected override void WriteRest(long start, long end, PageWriter page)
    {
        if (HasWeights)
        {
            AddTotals(start, end, page);
            page.EndStream();
        }

        if (_values is not null)
        {
            for (long index = start; index < end; index++)
            {
                int shared = index == start ? 0 : SharedOfValue(index);
                page.AddString(index == start ? 0 : _values.ValueAt(index - 1).Length - shared, _values.ValueAt(index)[shared..]);
            }

            page.EndStream();
        }
    }

    private int SharedOfValue(long index) => index == 0 ? 0 : _values!.ValueAt(index).CommonPrefixLength(_values.ValueAt(index - 1));
}

/// <summary>The entries for the segments of the level below.</summary>
internal sealed class DirectoryLevel : Level
{
    /// <summary>About what an entry's count and page take, and with weights as much again.</summary>
    private const int NumberBytes = 4;

    private readonly long _keyCount;
    private readonly Spool<Entry> _entries;
    private readonly PageSpool _pages;

    public DirectoryLevel(int number, Spool<Entry> entries, PageSpool pages, PackedKeyStore keys, PayloadWriter? payloads)
        : base(number, keys, payloads) => (_keyCount, _entries, _pages) = (keys.Count, entries, pages);

    public override long Count => _entries.Count;

    public override int SharedAt(long index) => _entries[index].Shared;

    public override int LengthAt(long index) => _entries[index].Length;

    public override long RankAt(long index) => index < Count ? _entries[index].Rank : _keyCount;

    public override long HeaviestAt(long index) => _entries[index].Heaviest;

    public override long SizeAt(long index) => PageWriter.SizeOfString(LengthAt(index), SharedAt(index)) + (HasWeights ? 2 * NumberBytes : NumberBytes);

    protected override void WriteRest(long start, long end, PageWriter page)
    {
        for (long index = start; index < end; index++)
        {
            page.AddNumber(RankAt(index + 1) - RankAt(index) - 1);
        }

        long child = start < end ? _entries[start].Page : 0;
        page.AddNumber(child);
        page.AddNumber(_pages.OffsetOf(child));
        for (long index = start; index < end; child = _entries[index++].Page)
        {
            long own = _entries[index].Page;
            page.AddNumber(index > start && own == child ? 0 : _pages.OffsetOf(own + 1) - _pages.OffsetOf(own));
        }

        page.EndStream();
        if (HasWeights)
        {
            AddTotals(start, end, page);
            for (long index = start; index < end; index++)
            {
                page.AddNumber(HeaviestAt(index));
            }

            page.EndStream();
        }
    }
}
