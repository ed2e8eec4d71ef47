using HighPerfPrefix.Bits;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Engines.Paged;

/// <summary>What a file's pages must keep to, by its header and sections.</summary>
internal sealed record PageLimits(long KeyCount, long PageCount, long PageBytes, bool HasWeights, bool HasValues);

/// <summary>
/// A decoded page. A <em>leaf</em> holds keys, with their weights and values. A page of the directory holds an <em>entry</em> for each
/// segment of the level below: the start of its first string, its number of keys, their weights, and its page.
/// </summary>
/// <remarks>It is managed memory that never changes. So a query may go on with a page that the cache has dropped, and needs no lock.</remarks>
internal sealed class Page
{
    private static readonly FrontCodedList NoValues = new([], count: 0);

    private readonly FrontCodedList _strings;
    private readonly FrontCodedList _values;
    private readonly long _firstRank;

    // Each has a first rank, or a total weight before it, for every string and for the end. A leaf needs no ranks.
    private readonly long[] _ranks = [];
    private readonly long[] _totals = [];
    private readonly long[] _heaviest = [];

    // For each entry, which of this page's children it lies in; and where each of those starts, and the last ends.
    private readonly int[] _children = [];
    private readonly long[] _offsets = [];
    private readonly long _firstChild;

    /// <summary>Decodes a page, and checks all that keeps a query within bounds.</summary>
    public Page(ReadOnlySpan<byte> bytes, PageLimits limits)
    {
        var page = new PageReader(bytes);
        var buffer = new Scratch<byte>([]);
        try
        {
            Level = (int)page.ReadNumber(PageFormat.MaxLevel);
            int count = (int)page.ReadNumber(int.MaxValue);
            _firstRank = page.ReadNumber(limits.KeyCount - (IsLeaf ? count : 0));
            _strings = new FrontCodedList(page.ReadStream(ref buffer), count);
            if (!IsLeaf)
            {
                var numbers = new PageReader(page.ReadStream(ref buffer));
                _ranks = ReadRunningTotals(ref numbers, _firstRank, count, least: 1, limits.KeyCount);
                _firstChild = numbers.ReadNumber(limits.PageCount);
                (_children, _offsets) = ReadChildren(ref numbers, count, limits);
                IndexFormatException.ThrowIf(_offsets.Length - 1 > limits.PageCount - _firstChild);
            }

            if (limits.HasWeights)
            {
                var numbers = new PageReader(page.ReadStream(ref buffer));
                _totals = ReadRunningTotals(ref numbers, numbers.ReadNumber(), count, least: 0, long.MaxValue);
                _heaviest = new long[IsLeaf ? 0 : count];
                for (int i = 0; i < _heaviest.Length; i++)
                {
                    _heaviest[i] = numbers.ReadNumber();
                }
            }

            _values = limits.HasValues && IsLeaf ? new FrontCodedList(page.ReadStream(ref buffer), count) : NoValues;
        }
        finally
        {
            // Each query that needs a bad page decodes it again, and it may claim megabytes.
            buffer.Dispose();
        }
    }

    public int Level { get; }

    public bool IsLeaf => Level == 0;

    public ref readonly FrontCodedList Strings => ref _strings;

    public ref readonly FrontCodedList Values => ref _values;

    public RankRange Ranks => new(_firstRank, RankAt(Strings.Count));

    /// <summary>Whether a query has used it since the cache last looked. Racing writes do no harm.</summary>
    public bool WasUsed { get; set; } = true;

    /// <summary>Its memory, with about what its objects take.</summary>
    public long SizeInBytes => 512 + Strings.SizeInBytes + Values.SizeInBytes
        + (sizeof(long) * (_ranks.LongLength + _totals.Length + _heaviest.Length + _offsets.Length)) + (sizeof(int) * _children.LongLength);

    /// <summary>The rank of a string's first key. The index may be the end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long RankAt(int index) => IsLeaf ? _firstRank + index : _ranks[index];

    public RankRange RanksOf(int start, int end) => new(RankAt(start), RankAt(end));

    /// <summary>The string that has a key of this page.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int IndexOf(long rank) => IsLeaf ? (int)(rank - _firstRank) : Branchless.CountBelow<long>(_ranks, rank + 1) - 1;

    /// <summary>The total weight of the file's keys before a string. The index may be the end.</summary>
    public long TotalAt(int index) => _totals[index];

    /// <summary>The largest weight among a string's keys.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long HeaviestAt(int index) => IsLeaf ? _totals[index + 1] - _totals[index] : _heaviest[index];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long ChildNumberOf(int entry) => _firstChild + _children[entry];

    public PagePlace ChildOf(int entry)
    {
        int child = _children[entry];
        return new PagePlace(_firstChild + child, _offsets[child], (int)(_offsets[child + 1] - _offsets[child]), Level - 1);
    }

    private static long[] ReadRunningTotals(ref PageReader numbers, long first, int count, long least, long most)
    {
        IndexFormatException.ThrowIf(count > numbers.Remaining);
        long[] totals = GC.AllocateUninitializedArray<long>(count + 1);
        totals[0] = first;
        for (int i = 0; i < count; i++)
        {
            totals[i + 1] = totals[i] + least + numbers.ReadNumber(most - least - totals[i]);
        }

        return totals;
    }

    /// <summary>Each entry has the length of its page, or 0 if that is the page of the entry before.</summary>
    private static (int[] Children, long[] Offsets) ReadChildren(ref PageReader numbers, int count, PageLimits limits)
    {
        int[] children = new int[count];
        List<long> offsets = [numbers.ReadNumber(limits.PageBytes)];
        for (int i = 0; i < count; i++)
        {
            long length = numbers.ReadNumber(Math.Min(limits.PageBytes - offsets[^1], Array.MaxLength));
            if (length > 0 || i == 0)
            {
                IndexFormatException.ThrowIf(length <= PageFormat.ChecksumBytes);
                offsets.Add(offsets[^1] + length);
            }

            children[i] = offsets.Count - 2;
        }

        return (children, [.. offsets]);
    }
}
