using System.Runtime.InteropServices;
using HighPerfPrefix.Bits;
using HighPerfPrefix.Format;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Keys;

/// <summary>Streams sorted keys into the two sections of a <see cref="PackedKeyStore"/>, at the start of a new file.</summary>
internal sealed class PackedKeyWriter(string? path) : IDisposable
{
    private const int FlushBytes = 1 << 20;
    private const int GroupMask = (1 << PackedKeyStore.GroupShift) - 1;

    private readonly NativeList<byte> _pending = new();
    private readonly NativeList<int> _lengths = new();
    private readonly KeySetHasher _hasher = new();
    private readonly TrieMeter _meter = new();
    private long _flushedKeys;
    private MemoryOwner? _view;

    /// <summary>The file, for the sections that follow the keys.</summary>
    public IndexFileWriter File { get; } = new(path);

    /// <summary>The keys' identity, once they are finished.</summary>
    public UInt128 KeySetId => _hasher.GetId();

    /// <summary>The key added last. It is still pending, since a flush comes before an addition.</summary>
    public ReadOnlySpan<byte> LastKey
    {
        get
        {
            int length = _lengths[_lengths.Count - 1];
            return _pending.AsSpan(_pending.Count - length, length);
        }
    }

    /// <summary>Adds a key, or drops it if it repeats the last one. Returns false if it is smaller.</summary>
    public bool TryAdd(ReadOnlySpan<byte> key)
    {
        if (_lengths.Count == 0)
        {
            _meter.AddFirst(key);
        }
        else
        {
            ReadOnlySpan<byte> last = LastKey;
            int shared = key.CommonPrefixLength(last);
            if (shared == key.Length || (shared < last.Length && key[shared] < last[shared]))
            {
                return shared == last.Length;
            }

            _meter.AddNext(last, key, shared);
        }

        if (_pending.Count >= FlushBytes)
        {
            Flush();
        }

        _pending.AddRange(key);
        _lengths.Add(key.Length);
        return true;
    }

    /// <summary>Ends the keys and returns them, readable until the next write to <see cref="File"/>.</summary>
    public PackedKeyStore Finish()
    {
        Flush();
        Section bytes = File.EndSection(SectionType.KeyBytes);
        Section offsets = WriteOffsets();
        long count = _lengths.Count;
        _lengths.Dispose();
        _view = File.View();
        return new PackedKeyStore(count, _view.Region.Slice(bytes.Offset, bytes.Length), _view.Region.Slice(offsets.Offset, offsets.Length));
    }

    /// <summary>Adds the finished keys' <see cref="TrieMeasures"/> to a file, this one or another.</summary>
    public void WriteMeasures(IndexFileWriter file)
    {
        file.Append(MemoryMarshal.AsBytes([_meter.Finish()]));
        file.EndSection(SectionType.TrieMeasures, Section.OptionalFlag);
    }

    public void Dispose()
    {
        _view?.Dispose();
        _meter.Dispose();
        _pending.Dispose();
        _lengths.Dispose();
        File.Dispose();
    }

    private void Flush()
    {
        _hasher.Append(_pending.AsSpan(), _lengths.AsSpan(_flushedKeys, (int)(_lengths.Count - _flushedKeys)));
        File.Append(_pending.AsSpan());
        _pending.Resize(0);
        _flushedKeys = _lengths.Count;
    }

    private Section WriteOffsets()
    {
        using var bases = new NativeList<long>();
        bases.Add(0);
        long largestRemainder = 0;
        long offset = 0;
        for (long rank = 1; rank <= _lengths.Count; rank++)
        {
            offset += _lengths[rank - 1];
            if ((rank & GroupMask) == 0)
            {
                bases.Add(offset);
            }

            largestRemainder = Math.Max(largestRemainder, offset - bases[bases.Count - 1]);
        }

        int width = PackedBits.WidthOf((ulong)largestRemainder);
        using var remainders = new NativeList<byte>();
        var packer = new BitAppender(remainders);
        packer.Append(0, width);
        offset = 0;
        for (long rank = 1; rank <= _lengths.Count; rank++)
        {
            offset += _lengths[rank - 1];
            packer.Append((ulong)(offset - bases[rank >> PackedKeyStore.GroupShift]), width);
        }

        packer.Flush();
        remainders.Resize(remainders.Count + PackedBits.PaddingBytes);

        using var layout = new LayoutWriter();
        layout.WriteCount(width);
        layout.WriteArray(bases.Region);
        layout.WriteArray(remainders.Region);
        return File.AddSection(SectionType.KeyOffsets, layout.Region);
    }
}
