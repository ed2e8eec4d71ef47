using System.Buffers.Binary;
using HighPerfPrefix.Bits;
using HighPerfPrefix.Format;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Suggestions;

/// <summary>Takes texts in order, and writes a <see cref="TextStore"/>.</summary>
internal sealed class TextStoreWriter : IDisposable
{
    private readonly NativeList<byte> _bytes = new();
    private readonly NativeList<long> _groupStarts = new();
    private readonly NativeList<byte> _previous = new();

    public long Count { get; private set; }

    public void Add(ReadOnlySpan<byte> text)
    {
        if (Count++ % (1 << TextStore.GroupShift) == 0)
        {
            _groupStarts.Add(_bytes.Count);
            _previous.Truncate(0);
        }

        int shared = Math.Min(text.CommonPrefixLength(_previous.AsSpan()), byte.MaxValue), rest = text.Length - shared;
        _bytes.AddRange([(byte)shared, (byte)Math.Min(rest, TextStore.LongRest)]);
        if (rest >= TextStore.LongRest)
        {
            BinaryPrimitives.WriteUInt16LittleEndian(_bytes.Extend(sizeof(ushort)), (ushort)rest);
        }

        _bytes.AddRange(text[shared..]);
        _previous.Truncate(0);
        _previous.AddRange(text);
    }

    public void WriteTo(LayoutWriter layout)
    {
        layout.WriteCount(Count);
        PackedArrayBuilder.Write(layout, _groupStarts.Region, PackedArrayBuilder.LeastWidth(_groupStarts.Region));
        layout.WriteArray(_bytes.Region);
    }

    public void Dispose()
    {
        _bytes.Dispose();
        _groupStarts.Dispose();
        _previous.Dispose();
    }
}
