using System.Numerics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using HighPerfPrefix.Bits;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Engines.Paged;

// Turning a page's stream of strings into the list.
internal readonly partial struct FrontCodedList
{
    private const int BlockStrings = 16;

    /// <summary>A sample waits until the stream has gone on by a quarter of its length. So long strings cannot make the samples outgrow the page.</summary>
    private const int SampleBytesPerStreamByte = 4;

    /// <param name="stream">It has <see cref="PageReader.Padding"/> after it.</param>
    /// <param name="count">The strings in it.</param>
    public FrontCodedList(ReadOnlySpan<byte> stream, int count)
    {
        IndexFormatException.ThrowIf(count > stream.Length);
        _shared = GC.AllocateUninitializedArray<int>(count);
        _suffixStarts = GC.AllocateUninitializedArray<int>(count + 1);
        _suffixes = GC.AllocateUninitializedArray<byte>(stream.Length - count + Vector128<byte>.Count);
        _leastShared = new int[(count + BlockStrings - 1) / BlockStrings];
        List<Sample> samples = new(_leastShared.Length);
        var texts = new Scratch<byte>([]);
        var lastString = new Scratch<byte>([]);
        var decoder = new Decoder(stream, _suffixes, lastString.Reserve(_suffixes.Length));
        _suffixStarts[0] = 0;
        for (int index = 0, sampledAt = 0; index < count; index += BlockStrings)
        {
            int length = Math.Min(BlockStrings, count - index);
            _leastShared[index / BlockStrings] = decoder.Decode(_shared.AsSpan(index, length), _suffixStarts.AsSpan(index + 1, length));
            if (decoder.Last.Length / SampleBytesPerStreamByte <= decoder.Position - sampledAt)
            {
                texts.Append(decoder.Last);
                samples.Add(new Sample(index + length - 1, texts.Length));
                sampledAt = decoder.Position;
            }
        }

        IndexFormatException.ThrowIf(decoder.Position != stream.Length);
        _samples = new Samples([.. samples], texts.Written.ToArray());
        texts.Dispose();
        lastString.Dispose();
    }

    /// <summary>Moves sixteen bytes at a time, to the suffixes and to the string that is being spelled, and then finds the marker among them.</summary>
    private ref struct Decoder(ReadOnlySpan<byte> stream, Span<byte> suffixes, Span<byte> last)
    {
        private readonly ReadOnlySpan<byte> _stream = stream;
        private readonly Span<byte> _suffixes = suffixes;
        private readonly Span<byte> _last = last;
        private int _written;
        private int _length;

        public int Position { get; private set; }

        public readonly ReadOnlySpan<byte> Last => _last[.._length];

        /// <summary>Returns the least that a string shares.</summary>
        public int Decode(Span<int> shared, Span<int> suffixEnds)
        {
            // The zeros after the stream are markers, so a run stops there. No string is longer than all the suffixes, and both have room for a vector.
            ref byte source = ref MemoryMarshal.GetReference(_stream);
            (int position, int written, int length, int least) = (Position, _written, _length, int.MaxValue);
            for (int i = 0; i < shared.Length; i++)
            {
                IndexFormatException.ThrowIf(position >= _stream.Length);
                int drop = Unsafe.Add(ref source, position++);
                (drop, position) = drop < PageFormat.LongDrop ? (drop, position) : ReadLongDrop(position);
                IndexFormatException.ThrowIf(drop > length);
                shared[i] = length -= drop;
                least = Branchless.Select(length < least, length, least);
                while (true)
                {
                    IndexFormatException.ThrowIf(written > _suffixes.Length - Vector128<byte>.Count);
                    Vector128<byte> bytes = Vector128.LoadUnsafe(ref source, (uint)position);
                    bytes.StoreUnsafe(ref MemoryMarshal.GetReference(_suffixes), (uint)written);
                    bytes.StoreUnsafe(ref MemoryMarshal.GetReference(_last), (uint)length);
                    uint markers = Vector128.LessThanOrEqual(bytes, Vector128.Create(PageFormat.Escape)).ExtractMostSignificantBits();
                    int run = BitOperations.TrailingZeroCount(markers | (1u << Vector128<byte>.Count));
                    (position, written, length) = (position + run, written + run, length + run);
                    if (markers != 0 && Unsafe.Add(ref source, position) != PageFormat.Escape)
                    {
                        break;
                    }

                    if (markers != 0)
                    {
                        _suffixes[written++] = _last[length++] = Unsafe.Add(ref source, position + 1);
                        position += 2;
                    }
                }

                suffixEnds[i] = written;
            }

            (Position, _written, _length) = (position, written, length);
            return least;
        }

        private readonly (int Drop, int Position) ReadLongDrop(int position)
        {
            IndexFormatException.ThrowIf(_stream[position - 1] != PageFormat.LongDrop);
            var reader = new PageReader(_stream[position..]);
            return (PageFormat.LongDrop + (int)reader.ReadNumber(int.MaxValue - PageFormat.LongDrop), _stream.Length - reader.Remaining);
        }
    }
}
