namespace HighPerfPrefix.Native;

/// <summary>
/// Presents a C batch as <see cref="KeyBatch"/> pieces over the same bytes. A batch that fits in spans is one piece.
/// A larger one is cut into short pieces, each with offsets that count from its own first byte.
/// </summary>
internal unsafe ref struct BatchReader
{
    public const int ScratchOffsets = 513;

    // Its offsets alone would not fit in any address space.
    private const long ImpossibleCount = 1L << 54;

    private readonly CBatch _batch;
    private readonly Span<int> _scratch;

    public BatchReader(CBatch* batch, Span<int> scratch, [CallerArgumentExpression(nameof(batch))] string name = "")
    {
        Pointers.Require(batch, name);
        _batch = *batch;
        _scratch = scratch;
        Pointers.LengthOf(_batch.Data, _batch.Length, "data");
        if (_batch.OffsetSize is not (sizeof(int) or sizeof(long)) || (ulong)_batch.Count >= ImpossibleCount)
        {
            throw StatusException.Invalid(
                $"A batch cannot have {_batch.Count} strings with offsets of {_batch.OffsetSize} bytes; set count, and set offset_size to 4 or 8.");
        }

        if (_batch.Count != 0)
        {
            Pointers.Require(_batch.Offsets, "offsets");
        }
    }

    /// <summary>The number of strings in all pieces.</summary>
    public readonly nuint Count => _batch.Count;

    /// <summary>The number of the current piece's first string.</summary>
    public nuint First { get; private set; }

    public KeyBatch Current { get; private set; }

    /// <summary>Whether every piece is short, so that stack room holds something for each of its strings.</summary>
    public bool CutsAlways { get; init; }

    private readonly bool FitsInSpans => _batch.Length <= int.MaxValue && _batch.Count < int.MaxValue;

    /// <summary>Any one string of the whole batch, with a number below <see cref="Count"/>.</summary>
    public readonly ReadOnlySpan<byte> this[nuint number]
    {
        get
        {
            ulong start = OffsetAt(number), end = EndOf(number, start);
            return new ReadOnlySpan<byte>(_batch.Data + start, (int)(end - start));
        }
    }

    /// <summary>The batch as one piece, for what cannot take it in several.</summary>
    public static KeyBatch Whole(CBatch* keys)
    {
        var reader = new BatchReader(keys, scratch: default);
        return reader.FitsInSpans ? reader.InPlace() : throw StatusException.Invalid("These keys take 2 GiB or more; build an index, and take its halves.");
    }

    /// <summary>The values that run beside these keys, if there are any.</summary>
    public readonly BatchReader ValuesIn(CBatch* values)
    {
        BatchReader all = values is null ? default : new(values, scratch: default);
        return values is null || all.Count == Count
            ? all
            : throw StatusException.Invalid($"There are {Count} keys and {all.Count} values; give one value for each key.");
    }

    public bool MoveNext()
    {
        First += (nuint)Current.Count;
        if (First == _batch.Count)
        {
            return false;
        }

        Current = FitsInSpans && !CutsAlways ? InPlace() : Rebased();
        return true;
    }

    private readonly KeyBatch InPlace()
    {
        var bytes = new ReadOnlySpan<byte>(_batch.Data, (int)_batch.Length);
        int offsets = _batch.Count == 0 ? 0 : (int)_batch.Count + 1;
        return _batch.OffsetSize == sizeof(int)
            ? new KeyBatch(bytes, new ReadOnlySpan<int>(_batch.Offsets, offsets))
            : new KeyBatch(bytes, new ReadOnlySpan<long>(_batch.Offsets, offsets));
    }

    private readonly KeyBatch Rebased()
    {
        ulong origin = OffsetAt(First), start = origin;
        int count = 0;
        _scratch[0] = 0;
        for (nuint number = First; number < _batch.Count && count + 1 < _scratch.Length; number++)
        {
            ulong end = EndOf(number, start);
            if (end - origin > int.MaxValue)
            {
                break;
            }

            _scratch[++count] = (int)(end - origin);
            start = end;
        }

        return new KeyBatch(new ReadOnlySpan<byte>(_batch.Data + origin, _scratch[count]), _scratch[..(count + 1)]);
    }

    private readonly ulong EndOf(nuint number, ulong start)
    {
        ulong end = OffsetAt(number + 1);
        return end >= start && end <= _batch.Length && end - start <= int.MaxValue ? end : throw StatusException.Invalid(
            $"String {number} of the batch runs from offset {start} to {end}; " +
            $"offsets must not decrease, must stay within the {_batch.Length} bytes and must be under 2 GiB apart.");
    }

    private readonly ulong OffsetAt(nuint number) => _batch.OffsetSize == sizeof(int) ? ((uint*)_batch.Offsets)[number] : ((ulong*)_batch.Offsets)[number];
}
