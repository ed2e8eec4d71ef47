namespace HighPerfPrefix.Memory;

/// <summary>A growing buffer that starts in the caller's stack room and moves to pooled arrays when it outgrows that.</summary>
internal ref struct Scratch<T>(Span<T> room)
{
    private Span<T> _room = room;
    private T[]? _pooled;

    /// <summary>The items in use. Set it after writing to <see cref="Free"/>.</summary>
    public int Length { get; set; }

    public readonly Span<T> Written => _room[..Length];

    public readonly Span<T> Free => _room[Length..];

    /// <summary>Makes <see cref="Free"/> at least this long, and returns it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<T> Reserve(int count)
    {
        if (count > _room.Length - Length)
        {
            Grow(count);
        }

        return Free;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(T item)
    {
        Reserve(1)[0] = item;
        Length++;
    }

    public void Append(scoped ReadOnlySpan<T> items)
    {
        items.CopyTo(Reserve(items.Length));
        Length += items.Length;
    }

    /// <summary>Skipping this, as an exception does, only leaves the array to the collector.</summary>
    public readonly void Dispose()
    {
        if (_pooled is not null)
        {
            SpareArrays<T>.Return(_pooled);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Grow(int count)
    {
        T[] larger = SpareArrays<T>.Rent(Math.Max(checked(Length + count), (int)Math.Min(2L * _room.Length, Array.MaxLength)));
        Written.CopyTo(larger);
        Dispose();
        _room = _pooled = larger;
    }
}
