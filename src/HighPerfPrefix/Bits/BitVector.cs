using System.Numerics;
using System.Runtime.Intrinsics;
using HighPerfPrefix.Bits;
using HighPerfPrefix.Format;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix;

/// <summary>
/// An immutable sequence of bits that counts the ones before a position (rank) and finds the k-th one or zero (select).
/// It stores running counts at intervals, so a query counts only the few bits after the nearest.
/// </summary>
/// <remarks>
/// The bits are stored plain, beside tables of at most 5.8% of their size. Rank takes constant time. So does select,
/// except where the bits it looks for are much rarer than elsewhere: there it adds the logarithm of the gap.
/// </remarks>
/// <example>
/// <code>
/// // Position 0 is the lowest bit, so the ones are at 1, 2 and 5.
/// using BitVector bits = BitVector.Build([0b100110], length: 6);
/// Console.WriteLine(bits.Rank(3));   // 2
/// Console.WriteLine(bits.Select(2)); // 5
/// </code>
/// </example>
public sealed class BitVector : StoredStructure
{
    /// <summary>The longest vector whose lines a select sample can name.</summary>
    internal const long MaxLength = (1L << 41) - 1;

    private const int BatchSize = 32;
    private const int HalfLineBits = RankTable.LineBits / 2;

    private readonly Region _words;
    private readonly RankTable _counts;
    private readonly SelectTable _ones;
    private readonly SelectTable _zeros;

    internal BitVector(LayoutReader layout)
    {
        Length = layout.ReadCount(MaxLength);
        OneCount = layout.ReadCount(Length);
        long lineCount = RankTable.LinesFor(Length);
        _words = layout.ReadArray();
        IndexFormatException.ThrowIf(_words.Length != lineCount * RankTable.LineBytes);
        _counts = new RankTable(layout, lineCount);
        _ones = new SelectTable(layout, lineCount);
        _zeros = new SelectTable(layout, lineCount);
    }

    /// <summary>The number of bits.</summary>
    public long Length { get; }

    /// <summary>The number of bits that are set.</summary>
    public long OneCount { get; }

    /// <summary>The number of bits that are clear.</summary>
    public long ZeroCount => Length - OneCount;

    /// <summary>The bits in place, valid until disposal. Those beyond <see cref="Length"/> in the last word are clear.</summary>
    /// <remarks>Disposal does not wait for the span: reading it after that, on any thread, can end the process.</remarks>
    public ReadOnlySpan<ulong> Words
    {
        get
        {
            ThrowIfDisposed();
            return _words.Slice(0, ((Length + 63) >> 6) * sizeof(ulong)).Words;
        }
    }

    /// <summary>Whether the bit at a position is set.</summary>
    public bool this[long position]
    {
        get
        {
            using ReadScope scope = BeginRead();
            Require.Below(position, Length);
            return ((Word(position >> 6) >> (int)position) & 1) != 0;
        }
    }

    /// <summary>Copies and indexes the first <paramref name="length"/> bits. Bit i is bit i % 64 of word i / 64.</summary>
    public static unsafe BitVector Build(ReadOnlySpan<ulong> words, long length)
    {
        Require.AtMost(length, words.Length * 64L);
        using var layout = new LayoutWriter();
        fixed (ulong* start = words)
        {
            BitVectorBuilder.Write(layout, new Region((byte*)start, words.Length * (long)sizeof(ulong)), length);
        }

        return Adopt(layout, SectionType.BitVector, Read);
    }

    /// <summary>Maps a saved vector, in time independent of its size.</summary>
    /// <exception cref="IndexFormatException">The file holds no readable bit vector.</exception>
    public static BitVector Open(string path, OpenOptions options = default) => Load(IndexFile.Open(path, options), SectionType.BitVector, Read);

    /// <summary>Reads a saved vector in place. The memory stays pinned, and must not change, until disposal.</summary>
    /// <exception cref="IndexFormatException">The memory holds no readable bit vector.</exception>
    public static BitVector Open(ReadOnlyMemory<byte> content) => Load(IndexFile.Open(content), SectionType.BitVector, Read);

    /// <summary>The number of ones before a position, which may be <see cref="Length"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long Rank(long position)
    {
        // The sooner a query starts its read and the fewer instructions it takes, the more queries wait for memory
        // together. Nothing in the scope throws, so it needs no finally, which would cost the caller its registers.
        _words.Prefetch(position >> 3);
        Require.AtMost(position, Length);
        ReadScope scope = BeginRead();
        long rank = CountUnchecked(position);
        scope.Dispose();
        return CheckedRank(rank);
    }

    /// <summary>The position of the one that has <paramref name="rank"/> ones before it.</summary>
    public long Select(long rank)
    {
        using ReadScope scope = BeginRead();
        Require.Below(rank, OneCount);
        return PositionOfOne(rank);
    }

    /// <summary>The position of the zero that has <paramref name="rank"/> zeros before it.</summary>
    public long SelectZero(long rank)
    {
        using ReadScope scope = BeginRead();
        Require.Below(rank, ZeroCount);
        return PositionOfZero(rank);
    }

    /// <summary>Answers many ranks and overlaps their cache misses. Both arguments may be the same span.</summary>
    public void Rank(ReadOnlySpan<long> positions, Span<long> ranks)
    {
        using ReadScope scope = BeginRead();
        Require.RoomFor(positions.Length, ranks);
        for (int i = 0; i < positions.Length; i++)
        {
            long ahead = positions[(int)Math.Min((long)i + BatchSize, positions.Length - 1)];
            _words.Prefetch(ahead >> 3);
            _counts.Prefetch(NearestLineStart(ahead));

            long position = positions[i];
            Require.AtMost(position, Length, nameof(positions));
            ranks[i] = CheckedRank(CountUnchecked(position));
        }
    }

    /// <summary>Finds many ones and overlaps their cache misses. Both arguments may be the same span.</summary>
    public void Select(ReadOnlySpan<long> ranks, Span<long> positions) => SelectMany(_ones, ranks, positions, zeros: false);

    /// <summary>Finds many zeros and overlaps their cache misses. Both arguments may be the same span.</summary>
    public void SelectZero(ReadOnlySpan<long> ranks, Span<long> positions) => SelectMany(_zeros, ranks, positions, zeros: true);

    // The internal queries serve structures that nest this one. Their arguments come from the file, so one that is
    // out of range throws IndexFormatException or gives some answer in range.

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal ulong Word(long index) => _words.Word(index);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal long OnesBefore(long position)
    {
        IndexFormatException.ThrowIf((ulong)position > (ulong)Length);
        return CheckedRank(CountUnchecked(position));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal long PositionOfOne(long rank) => SelectSingle(_ones, rank, zeros: false);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal long PositionOfZero(long rank) => SelectSingle(_zeros, rank, zeros: true);

    /// <summary>A select that knows its answer to be the first one at or after a position, and so looks there first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal long PositionOfOne(long rank, long from) => FindNearby(from, flip: 0) is >= 0 and long near ? near : PositionOfOne(rank);

    /// <summary>A select that knows its answer to be the first zero at or after a position, and so looks there first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal long PositionOfZero(long rank, long from) => FindNearby(from, flip: ulong.MaxValue) is >= 0 and long near ? near : PositionOfZero(rank);

    private static BitVector Read(LayoutReader layout) => new(layout);

    private static long NearestLineStart(long position) => (position + HalfLineBits) >> RankTable.LineShift;

    /// <summary>Counts from the nearer end of the position's line, so that it reads four words and not eight. The caller keeps it at most the length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long CountUnchecked(long position)
    {
        // The words fill whole lines, and the table has a count for the end of the last.
        ref readonly Vector256<ulong> half = ref _words.ItemUnchecked<Vector256<ulong>>(position >> (RankTable.LineShift - 1));
        long inSecondHalf = position << -RankTable.LineShift >> 63;
        long between = WordBits.CountToNearerEnd(half, position);
        return _counts.CountBefore(NearestLineStart(position)) - inSecondHalf + (between ^ inSecondHalf);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long CheckedRank(long rank)
    {
        IndexFormatException.ThrowIf((ulong)rank > (ulong)OneCount);
        return rank;
    }

    /// <summary>The first one at or after a position within a load's reach, or -1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long FindNearby(long from, ulong flip)
    {
        long offset = Math.Min(from >> 3, _words.Length - sizeof(ulong));
        ulong ones = (_words.Read<ulong>(offset) ^ flip) >> (int)(from - (8 * offset));
        long position = from + BitOperations.TrailingZeroCount(ones);
        return ones != 0 && position < Length ? position : -1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long SelectSingle(in SelectTable samples, long rank, bool zeros)
    {
        (long first, long last) = samples.LinesAround(rank);

        // Where the bits are evenly spread this guess is right, and the cache line loads at the same time as the counts.
        long guess = samples.Interpolate(rank, first * RankTable.LineBytes, last * RankTable.LineBytes);
        _words.Prefetch(guess);
        _words.Prefetch(guess + RankTable.LineBytes);
        return SelectInLine(_counts.FindLine(rank, first, last, zeros), rank, zeros);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long SelectInLine(long line, long rank, bool zeros)
    {
        // The slice refuses a line beyond the last before its count is read.
        ReadOnlySpan<ulong> words = _words.Slice(line * RankTable.LineBytes, RankTable.LineBytes).Words;
        long position = (line << RankTable.LineShift) + WordBits.SelectInLine(words, _counts.RankWithin(line, rank, zeros), zeros ? ulong.MaxValue : 0);
        IndexFormatException.ThrowIf(position >= Length);
        return position;
    }

    // A select is a chain of three reads: sample, counts, line. Each pass prefetches the next one's.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void SelectMany(in SelectTable samples, ReadOnlySpan<long> ranks, Span<long> positions, bool zeros)
    {
        using ReadScope scope = BeginRead();
        Require.RoomFor(ranks.Length, positions);
        Unsafe.SkipInit(out LineBatch lines);
        while (!ranks.IsEmpty)
        {
            ReadOnlySpan<long> batch = ranks[..Math.Min(ranks.Length, BatchSize)];
            foreach (long rank in batch)
            {
                Require.Below(rank, zeros ? ZeroCount : OneCount, nameof(ranks));
                samples.Prefetch(rank);
            }

            foreach (long rank in batch)
            {
                long first = samples.LinesAround(rank).First;
                _counts.Prefetch(first);
                _counts.Prefetch(first + RankTable.WindowLines);
            }

            for (int i = 0; i < batch.Length; i++)
            {
                (long first, long last) = samples.LinesAround(batch[i]);
                lines[i] = _counts.FindLine(batch[i], first, last, zeros);
                _words.Prefetch(lines[i] * RankTable.LineBytes);
            }

            for (int i = 0; i < batch.Length; i++)
            {
                positions[i] = SelectInLine(lines[i], batch[i], zeros);
            }

            ranks = ranks[batch.Length..];
            positions = positions[batch.Length..];
        }
    }

    [InlineArray(BatchSize)]
    private struct LineBatch
    {
        private long _first;
    }
}
