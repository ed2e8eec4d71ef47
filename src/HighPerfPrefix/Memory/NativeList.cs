using System.Diagnostics;
using System.Runtime.InteropServices;

namespace HighPerfPrefix.Memory;

/// <summary>
/// A growable array outside the managed heap, with a 64-bit length, aligned to a cache line.
/// Growing moves it, which ends every span, reference and region taken from it.
/// </summary>
internal sealed unsafe class NativeList<T> : MemoryOwner
    where T : unmanaged
{
    private const int AlignmentBytes = 64;

    private byte* _allocation;
    private T* _items;

    /// <summary>Creates a list of <paramref name="count"/> zeroed items.</summary>
    public NativeList(long count = 0) => Resize(count);

    public long Count { get; private set; }

    public long Capacity { get; private set; }

    public override Region Region => new((byte*)_items, Count * sizeof(T));

    public ref T this[long index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            Debug.Assert((ulong)index < (ulong)Count);
            return ref _items[index];
        }
    }

    public Span<T> AsSpan() => new(_items, checked((int)Count));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<T> AsSpan(long start, int length)
    {
        Debug.Assert(start >= 0 && length >= 0 && start + length <= Count);
        return new Span<T>(_items + start, length);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(T item)
    {
        Reserve(Count + 1);
        _items[Count++] = item;
    }

    public void AddRange(ReadOnlySpan<T> items) => items.CopyTo(Extend(items.Length));

    /// <summary>Adds items that the caller must fill.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<T> Extend(int length)
    {
        Reserve(Count + length);
        Count += length;
        return new Span<T>(_items + Count - length, length);
    }

    public T Pop()
    {
        Debug.Assert(Count > 0);
        return _items[--Count];
    }

    public void Truncate(long count)
    {
        Debug.Assert(count >= 0 && count <= Count);
        Count = count;
    }

    /// <summary>Cuts the list, or extends it with zeroed items.</summary>
    public void Resize(long count)
    {
        Debug.Assert(count >= 0);
        if (count > Count)
        {
            Reserve(count);
            NativeMemory.Clear(_items + Count, (nuint)((count - Count) * sizeof(T)));
        }

        Count = count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Reserve(long capacity)
    {
        if (capacity > Capacity)
        {
            SetCapacity(Math.Max(capacity, 2 * Capacity));
        }
    }

    public override void Dispose()
    {
        NativeMemory.Free(_allocation);
        _allocation = null;
        _items = null;
        Count = Capacity = 0;
    }

    /// <summary>Makes room for exactly this many items, which may be fewer than before.</summary>
    public void SetCapacity(long capacity)
    {
        Debug.Assert(capacity >= Count);

        // Plain realloc remaps large blocks where the aligned one copies them, so the alignment is done here.
        long oldSlack = (byte*)_items - _allocation;
        long bytes = checked((capacity * sizeof(T)) + AlignmentBytes);
        _allocation = (byte*)NativeMemory.Realloc(_allocation, checked((nuint)bytes));
        HugePages.Advise(_allocation, bytes);
        long slack = -(long)_allocation & (AlignmentBytes - 1);
        if (slack != oldSlack)
        {
            NativeMemory.Copy(_allocation + oldSlack, _allocation + slack, (nuint)(Count * sizeof(T)));
        }

        _items = (T*)(_allocation + slack);
        Capacity = capacity;
    }
}
