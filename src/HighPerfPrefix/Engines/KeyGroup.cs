using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.InteropServices;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Engines;

/// <summary>The queries of a batch that move through its stages together. Their offsets are copied and checked once.</summary>
internal readonly ref struct KeyGroup
{
    private const int MaxLookAheadBytes = 4096;

    private readonly ReadOnlySpan<byte> _bytes;
    private readonly ReadOnlySpan<(int Start, int Length)> _bounds;

    /// <summary>Takes as many queries, from number <paramref name="first"/> on, as there is room for.</summary>
    public KeyGroup(KeyBatch batch, int first, Span<(int Start, int Length)> room)
    {
        batch.CopyBounds(first, room);
        _bytes = batch.Bytes.IsEmpty ? [0] : batch.Bytes;
        _bounds = room;

        // The next group's bytes follow these. They are read in one burst, which the processor does not see coming.
        int end = room[^1].Start + room[^1].Length;
        Region.Prefetch(_bytes.Slice(end, Math.Min(Math.Min(end - room[0].Start, MaxLookAheadBytes), _bytes.Length - end)));
    }

    public int Count => _bounds.Length;

    /// <summary>One query. The caller keeps the index below <see cref="Count"/>.</summary>
    public ReadOnlySpan<byte> this[nint index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            Debug.Assert((nuint)index < (nuint)Count);
            (int start, int length) = Unsafe.Add(ref MemoryMarshal.GetReference(_bounds), index);
            return MemoryMarshal.CreateReadOnlySpan(ref Unsafe.Add(ref MemoryMarshal.GetReference(_bytes), (uint)start), length);
        }
    }

    /// <summary>A query's byte and a mask of ones, or past the query's end some other byte and zero. It does not branch.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public byte ByteAt(nint index, long position, out long isInside)
    {
        Debug.Assert((nuint)index < (nuint)Count && position >= 0);
        ref (int Start, int Length) bounds = ref Unsafe.Add(ref MemoryMarshal.GetReference(_bounds), index);
        isInside = (position - (uint)bounds.Length) >> 63;

        // The constructor saw to it that there is a first byte.
        return Unsafe.Add(ref MemoryMarshal.GetReference(_bytes), (nint)(((uint)bounds.Start + position) & isInside));
    }
}

/// <summary>Stack room for one item for each query of a group.</summary>
[InlineArray(Engine.GroupSize)]
internal struct PerQuery<T>
{
    private T _first;

    /// <summary>The caller keeps the index below the size of a group.</summary>
    [UnscopedRef]
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref T At(nint index)
    {
        Debug.Assert((nuint)index < Engine.GroupSize);
        return ref Unsafe.Add(ref Unsafe.As<PerQuery<T>, T>(ref this), index);
    }
}
