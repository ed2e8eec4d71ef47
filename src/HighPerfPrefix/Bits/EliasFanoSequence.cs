using System.Collections;
using System.Numerics;
using HighPerfPrefix.Bits;
using HighPerfPrefix.Format;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix;

/// <summary>
/// An immutable, compressed sequence of unsigned integers that never decrease, such as offsets or sorted identifiers.
/// Neighbours in such a sequence have nearly the same high bits, so it stores only the steps between those, and the low
/// bits as they are. Any value can be read without decoding the others.
/// </summary>
/// <remarks>
/// <para>
/// n values up to u take at most 2.2 + log2(u / n) bits each, where u is at least n. The low bits of each value are
/// packed. Its high bits name a bucket, and a bit vector holds each bucket as a one per value and then a zero. A read
/// by index is one select. A search by value is one select and a binary search in one bucket.
/// </para>
/// <para>
/// The representation is due to Elias (1974) and Fano (1971).
/// </para>
/// </remarks>
/// <example>
/// <code>
/// using EliasFanoSequence offsets = EliasFanoSequence.Build([3, 8, 8, 21, 400]);
/// Console.WriteLine(offsets[3]);       // 21
/// Console.WriteLine(offsets.Rank(10)); // 3
/// </code>
/// </example>
public sealed class EliasFanoSequence : StoredStructure, IEnumerable<ulong>
{
    private readonly PackedArray _low;
    private readonly BitVector _high;

    internal EliasFanoSequence(LayoutReader layout)
    {
        _low = new PackedArray(layout);
        _high = new BitVector(layout);
        Count = _low.Count;
        IndexFormatException.ThrowIf(_high.OneCount != Count || _low.Width == 64);
    }

    /// <summary>The number of values.</summary>
    public long Count { get; }

    /// <summary>The value at an index.</summary>
    public ulong this[long index]
    {
        get
        {
            using ReadScope scope = BeginRead();
            Require.Below(index, Count);
            return ValueAt(index);
        }
    }

    /// <summary>Compresses values that never decrease.</summary>
    /// <exception cref="ArgumentException">A value is less than the one before it.</exception>
    public static unsafe EliasFanoSequence Build(ReadOnlySpan<ulong> values)
    {
        using var layout = new LayoutWriter();
        fixed (ulong* start = values)
        {
            EliasFanoSequenceBuilder.Write(layout, new Region((byte*)start, values.Length * (long)sizeof(ulong)));
        }

        return Adopt(layout, SectionType.EliasFanoSequence, Read);
    }

    /// <summary>Maps a saved sequence, in time independent of its size.</summary>
    /// <exception cref="IndexFormatException">The file holds no readable sequence.</exception>
    public static EliasFanoSequence Open(string path, OpenOptions options = default) =>
        Load(IndexFile.Open(path, options), SectionType.EliasFanoSequence, Read);

    /// <summary>Reads a saved sequence in place. The memory stays pinned, and must not change, until disposal.</summary>
    /// <exception cref="IndexFormatException">The memory holds no readable sequence.</exception>
    public static EliasFanoSequence Open(ReadOnlyMemory<byte> content) => Load(IndexFile.Open(content), SectionType.EliasFanoSequence, Read);

    /// <summary>The values at an index and at the next, for little more than the cost of one.</summary>
    public (ulong Start, ulong End) GetPair(long index)
    {
        using ReadScope scope = BeginRead();
        Require.Below(index, Math.Max(Count - 1, 0));
        return PairAt(index);
    }

    /// <summary>The number of values less than <paramref name="value"/>, which is the index of its successor.</summary>
    public long Rank(ulong value)
    {
        using ReadScope scope = BeginRead();
        return CountBelow(value);
    }

    /// <summary>Finds the least value that is at least <paramref name="value"/>, if there is one.</summary>
    public bool TryGetSuccessor(ulong value, out ulong successor)
    {
        using ReadScope scope = BeginRead();
        long index = CountBelow(value);
        successor = index < Count ? ValueAt(index) : 0;
        return index < Count;
    }

    /// <summary>Enumerates the values in order, without allocating.</summary>
    public Enumerator GetEnumerator() => EnumerateFrom(0);

    /// <summary>Enumerates the values from an index on, which may be <see cref="Count"/>, without allocating.</summary>
    public Enumerator EnumerateFrom(long index)
    {
        using ReadScope scope = BeginRead();
        Require.AtMost(index, Count);
        return new Enumerator(this, index);
    }

    IEnumerator<ulong> IEnumerable<ulong>.GetEnumerator() => GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    // The internal queries serve structures that nest this one. Their arguments come from the file, so one that is
    // out of range throws IndexFormatException.

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal ulong ValueAt(long index) => Join(_low.ValueAt(index), _high.PositionOfOne(index) - index);

    internal (ulong Start, ulong End) PairAt(long index)
    {
        ulong startLow = _low.ValueAt(index), endLow = _low.ValueAt(index + 1);
        long start = _high.PositionOfOne(index);
        long end = _high.PositionOfOne(index + 1, from: start + 1);
        return (Join(startLow, start - index), Join(endLow, end - index - 1));
    }

    internal long CountBelow(ulong value)
    {
        if (value >> _low.Width >= (ulong)_high.ZeroCount)
        {
            return Count;
        }

        long bucket = (long)(value >> _low.Width);
        long bucketStart = bucket == 0 ? 0 : _high.PositionOfZero(bucket - 1) + 1;
        long first = bucketStart - bucket;
        long end = _high.PositionOfZero(bucket, from: bucketStart) - bucket;
        IndexFormatException.ThrowIf(first < 0 || first > end || end > Count);

        ulong low = value & WordBits.LowMask(_low.Width);
        while (first < end)
        {
            long middle = (first + end) >> 1;
            (first, end) = _low.ValueAt(middle) < low ? (middle + 1, end) : (first, middle);
        }

        return first;
    }

    private static EliasFanoSequence Read(LayoutReader layout) => new(layout);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong Join(ulong low, long bucket) => ((ulong)bucket << _low.Width) | low;

    /// <summary>Reads values in order, with no select after the first.</summary>
    /// <example>
    /// <code>
    /// using EliasFanoSequence primes = EliasFanoSequence.Build([2, 3, 5, 7]);
    /// foreach (ulong prime in primes.EnumerateFrom(2))
    /// {
    ///     Console.WriteLine(prime);
    /// }
    /// //> 5
    /// //> 7
    /// </code>
    /// </example>
    public struct Enumerator : IEnumerator<ulong>
    {
        private readonly EliasFanoSequence _sequence;
        private long _index;
        private long _wordIndex;
        private ulong _unreadOnes;

        internal Enumerator(EliasFanoSequence sequence, long index)
        {
            _sequence = sequence;
            _index = index;
            if (index < sequence.Count)
            {
                long position = sequence._high.PositionOfOne(index);
                _wordIndex = position >> 6;
                _unreadOnes = sequence._high.Word(_wordIndex) & (ulong.MaxValue << (int)position);
            }
        }

        /// <inheritdoc/>
        public ulong Current { get; private set; }

        readonly object IEnumerator.Current => Current;

        /// <summary>Lets <c>foreach</c> take the result of <see cref="EnumerateFrom"/>.</summary>
        public readonly Enumerator GetEnumerator() => this;

        /// <inheritdoc/>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool MoveNext()
        {
            using ReadScope scope = _sequence.BeginRead();
            if (_index >= _sequence.Count)
            {
                return false;
            }

            while (_unreadOnes == 0)
            {
                _unreadOnes = _sequence._high.Word(++_wordIndex);
            }

            long position = (_wordIndex << 6) + BitOperations.TrailingZeroCount(_unreadOnes);
            _unreadOnes &= _unreadOnes - 1;
            Current = _sequence.Join(_sequence._low.ValueAt(_index), position - _index);
            _index++;
            return true;
        }

        readonly void IEnumerator.Reset() => throw new NotSupportedException("Ask the sequence for a new enumerator.");

        readonly void IDisposable.Dispose()
        {
        }
    }
}
