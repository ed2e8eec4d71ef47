using HighPerfPrefix.Format;
using HighPerfPrefix.Sorting;
using HighPerfPrefix.Stores.Packed;

namespace HighPerfPrefix.Payloads;

/// <summary>
/// Builds the weights and values. Each addition becomes a tag that travels with its key through the sort: its weight,
/// or where there are values its entry in a <see cref="ValueLog"/>. Entries grow in input order, so the sort need not be stable.
/// </summary>
/// <param name="weighted">Whether there are weights.</param>
/// <param name="mode">Whether there are values, and which one a repeated key keeps.</param>
/// <param name="goToEngine">Whether the engine stores them itself. Their own sections then stay empty, and only say that they exist.</param>
/// <param name="scratchFolder">Where they wait.</param>
internal sealed class PayloadWriter(bool weighted, ValueMode mode, bool goToEngine, string? scratchFolder) : IDisposable
{
    private readonly WeightTreeBuilder? _weights = weighted && !goToEngine ? new(scratchFolder) : null;
    private readonly Spool<long>? _totals = weighted && goToEngine ? new(scratchFolder) : null;
    private readonly ValueLog? _values = mode == ValueMode.None ? null : new(scratchFolder);
    private TagList _tags = new(scratchFolder);

    /// <summary>Whether a key has been placed since the start, or since <see cref="TakeTags"/>.</summary>
    public bool HasTags => _tags.Count > 0;

    public bool HasWeights => weighted;

    public bool HasValues => _values is not null;

    /// <summary>For the engine, the total weight of the keys before a rank.</summary>
    public long TotalBefore(long rank) => rank == 0 ? 0 : _totals![rank - 1];

    /// <summary>For the engine, a key's value.</summary>
    public ReadOnlySpan<byte> ValueAt(long rank) => _values!.ChosenAt(rank);

    public long TagOf(long weight, ReadOnlySpan<byte> value) => _values?.Append(weight, value) ?? weight;

    /// <summary>Gives a tag to the next key in order, or once more to the last.</summary>
    public void Place(long tag, bool repeatsKey)
    {
        if (repeatsKey && _values is null)
        {
            _tags.IncreaseLast(tag);
        }
        else
        {
            _tags.Add(tag, repeatsKey);
        }
    }

    /// <summary>Hands over the tags placed so far, whose keys turned out to need sorting.</summary>
    public TagList TakeTags()
    {
        _tags.Finish();
        return Interlocked.Exchange(ref _tags, new TagList(scratchFolder));
    }

    /// <summary>Settles the weight and the value of each key.</summary>
    public void Finish(PackedKeyStore keys, CancellationToken cancellationToken)
    {
        _tags.Finish();
        _values?.Finish();
        for (long rank = 0, start = 0, end; start < _tags.Count; rank++, start = end)
        {
            Checkpoint.PassAt(rank, cancellationToken);
            long weight = 0, first = long.MaxValue, last = 0;
            for (end = start; end == start || _tags.RepeatsKey(end); end++)
            {
                long tag = _tags[end];
                weight += !weighted ? 0 : _values?.WeightOf(tag) ?? tag;
                (first, last) = (Math.Min(first, tag), Math.Max(last, tag));
            }

            if (mode == ValueMode.Unique && first != last && FindDissent(first, start, end) is long other)
            {
                throw new ValueConflictException(keys[rank], _values!.ValueOf(first), _values.ValueOf(other));
            }

            _weights?.Add(weight);
            _totals?.Add((rank == 0 ? 0 : _totals.Last) + weight);
            _values?.Choose(mode == ValueMode.Last ? last : first);
        }

        _tags.Dispose();
        if (goToEngine)
        {
            _totals?.Finish();
            _values?.FinishChoosing();
        }
    }

    public void WriteTo(IndexFileWriter file, CancellationToken cancellationToken)
    {
        _weights?.WriteTo(file);
        _values?.WriteTo(file, cancellationToken);
    }

    /// <summary>Writes the empty sections, in place of <see cref="WriteTo"/>.</summary>
    public void WriteMarkers(IndexFileWriter file)
    {
        if (weighted)
        {
            file.EndSection(SectionType.Weights);
        }

        if (HasValues)
        {
            file.EndSection(SectionType.Values);
        }
    }

    public void Dispose()
    {
        _tags.Dispose();
        _weights?.Dispose();
        _totals?.Dispose();
        _values?.Dispose();
    }

    /// <summary>The earliest entry among some tags whose value differs from that of the first.</summary>
    private long? FindDissent(long first, long start, long end)
    {
        long? earliest = null;
        for (long i = start; i < end; i++)
        {
            if (!(earliest < _tags[i]) && !_values!.ValueOf(_tags[i]).SequenceEqual(_values.ValueOf(first)))
            {
                earliest = _tags[i];
            }
        }

        return earliest;
    }
}
