using System.Runtime.InteropServices;
using HighPerfPrefix.Bits;
using HighPerfPrefix.Building;
using HighPerfPrefix.Engines.Heavy;
using HighPerfPrefix.Keys;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Engines.Blocked;

/// <summary>Writes each heavy node's <see cref="NodeRecord"/>, with the codes of each <see cref="Block"/>.</summary>
internal class BlockTrieBuilder(PackedKeyStore keys, BuildContext context) : HeavyTrieBuilder(keys, Block.MaxKeys, context)
{
    // The node in hand: where its segments start among the keys and among its codes, and the codes.
    private readonly List<long> _bounds = [];
    private readonly List<int> _offsets = [];
    private readonly NativeList<byte> _codes = new();

    public override void Dispose()
    {
        _codes.Dispose();
        base.Dispose();
    }

    protected override void AddHeavyNode(ReadOnlySpan<long> childStarts, long end, int extentLength, int parentExtentLength)
    {
        Enter(new RankRange(childStarts[0], end), extentLength, parentExtentLength);
        WriteRecord(Records.Tail, childStarts, end, extentLength);
    }

    protected void WriteRecord(NativeList<byte> record, ReadOnlySpan<long> childStarts, long end, int extentLength)
    {
        CutIntoSegments(childStarts, end);
        _offsets.Clear();
        _codes.Truncate(0);
        for (int segment = 0; segment + 1 < _bounds.Count; segment++)
        {
            _offsets.Add((int)_codes.Count);
            WriteSegment(_codes, new RankRange(_bounds[segment], _bounds[segment + 1]), extentLength);
        }

        WriteDirectory(record, extentLength);
        record.AddRange(_codes.AsSpan());
    }

    /// <summary>Appends what the record holds for a segment: a block's codes, and nothing for a heavy child.</summary>
    protected virtual void WriteSegment(NativeList<byte> content, RankRange ranks, int extentLength)
    {
        if (ranks.Count is > 0 and <= Block.MaxKeys)
        {
            WriteBlock(content, ranks.Start, (int)ranks.Count, extentLength);
        }
    }

    // A child joins the segment before it if both fit one block, so a heavy child always stands alone.
    private void CutIntoSegments(ReadOnlySpan<long> childStarts, long end)
    {
        _bounds.Clear();
        _bounds.Add(childStarts[0]);
        for (int child = 1; child < childStarts.Length; child++)
        {
            long childEnd = child + 1 < childStarts.Length ? childStarts[child + 1] : end;
            if (childEnd - _bounds[^1] > Block.MaxKeys)
            {
                _bounds.Add(childStarts[child]);
            }
        }

        _bounds.Add(end);
    }

    private void WriteBlock(NativeList<byte> content, long firstRank, int keyCount, int extentLength)
    {
        Span<uint> codes = (stackalloc uint[Block.MaxKeys])[..(keyCount - 1)];
        uint decided = (uint)extentLength * BranchCode.PerByte;
        for (int i = 0; i < codes.Length; i++)
        {
            codes[i] = Keys.BranchBefore(firstRank + i + 1) - decided;
        }

        for (int level = 0; level < Block.ByteLevels; level++)
        {
            int escapes = 0;
            foreach (uint code in codes)
            {
                content.Add(code <= Block.MaxShort ? (byte)code : Block.Escape);
                if (code > Block.MaxShort)
                {
                    codes[escapes++] = code - Block.MaxShort;
                }
            }

            codes = codes[..escapes];
        }

        content.AddRange(MemoryMarshal.AsBytes(codes));
    }

    private void WriteDirectory(NativeList<byte> record, int extentLength)
    {
        int rankWidth = PackedBits.WidthOf((ulong)(_bounds[^1] - _bounds[0]));
        int offsetWidth = PackedBits.WidthOf((ulong)_offsets[^1]);
        var fields = new BitAppender(record);
        fields.Append(NodeRecord.Header(_offsets.Count - 1, offsetWidth), NodeRecord.HeaderBits);
        for (int segment = 1; segment < _offsets.Count; segment++)
        {
            fields.Append(Keys[_bounds[segment]][extentLength], width: 8);
        }

        for (int segment = 1; segment < _offsets.Count; segment++)
        {
            fields.Append((ulong)(_bounds[segment] - _bounds[0]), rankWidth);
            fields.Append((ulong)_offsets[segment], offsetWidth);
        }

        fields.Flush();
    }
}
