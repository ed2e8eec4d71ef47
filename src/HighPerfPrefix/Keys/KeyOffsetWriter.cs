using HighPerfPrefix.Bits;
using HighPerfPrefix.Format;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Keys;

/// <summary>Writes the offsets of a <see cref="PackedKeyStore"/>. Their width depends on every key, so the lengths wait in a spool.</summary>
internal sealed class KeyOffsetWriter : IDisposable
{
    private const int GroupMask = PackedKeyStore.GroupKeys - 1;
    private const int KeysPerWrite = 1 << 16;

    private readonly Spool<int> _lengths;
    private readonly Spool<long> _bases;
    private long _remainder;
    private long _largestRemainder;

    public KeyOffsetWriter(string? scratchFolder)
    {
        _lengths = new Spool<int>(scratchFolder);
        _bases = new Spool<long>(scratchFolder);
        _bases.Add(0);
    }

    public void Add(ReadOnlySpan<int> lengths)
    {
        (long rank, long remainder, long largest) = (_lengths.Count, _remainder, _largestRemainder);
        foreach (int length in lengths)
        {
            remainder += length;
            largest = Math.Max(largest, remainder);
            if ((++rank & GroupMask) == 0)
            {
                _bases.Add(_bases.Last + remainder);
                remainder = 0;
            }
        }

        (_remainder, _largestRemainder) = (remainder, largest);
        _lengths.AddRange(lengths);
    }

    public Section WriteTo(IndexFileWriter file)
    {
        _lengths.Finish();
        _bases.Add(_bases.Last + _remainder);
        _bases.Finish();
        int width = PackedBits.WidthOf((ulong)_largestRemainder);
        file.AppendCount(width);
        file.AppendArray(_bases.Region);
        file.BeginArray(PackedBits.BytesFor(PackedKeyStore.RemainderOf(_lengths.Count) + 1, width) + PackedBits.PaddingBytes);
        WriteRemainders(file, width);
        file.EndArray();
        return file.EndSection(SectionType.KeyOffsets);
    }

    public void Dispose()
    {
        _lengths.Dispose();
        _bases.Dispose();
    }

    private void WriteRemainders(IndexFileWriter file, int width)
    {
        using var packed = new NativeList<byte>();
        var packer = new BitAppender(packed);
        packer.Append(0, width);
        long remainder = 0;
        for (long rank = 1, count = _lengths.Count; rank <= count; rank++)
        {
            packer.Append((ulong)(remainder += _lengths[rank - 1]), width);
            if ((rank & GroupMask) == 0)
            {
                packer.Append((ulong)(remainder = 0), width);
            }

            if (rank % KeysPerWrite == 0)
            {
                file.Append(packed.AsSpan());
                packed.Truncate(0);
            }
        }

        packer.Flush();
        packed.Resize(packed.Count + PackedBits.PaddingBytes);
        file.Append(packed.AsSpan());
    }
}
