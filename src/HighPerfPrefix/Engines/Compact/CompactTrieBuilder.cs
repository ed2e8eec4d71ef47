using System.IO.Hashing;
using HighPerfPrefix.Building;
using HighPerfPrefix.Engines.Blocked;
using HighPerfPrefix.Engines.Heavy;
using HighPerfPrefix.Keys;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Engines.Compact;

/// <summary>
/// Writes the records of a <see cref="CompactEngine"/>. A heavy node with at most <paramref name="linkedKeys"/> keys
/// gets a <see cref="Link"/>, unless it is the root.
/// </summary>
internal sealed class CompactTrieBuilder(PackedKeyStore keys, BlockEncoder encoder, int linkedKeys, BuildContext context) : BlockTrieBuilder(keys, context)
{
    // Records are forgotten whenever they take this much, so that memory does not grow with the keys.
    private const int MaxRememberedBytes = 32 << 20;
    private const int OverheadBytesPerRecord = 96;

    private readonly Dictionary<ulong, (byte[] Bytes, long Offset)> _recordsByHash = [];
    private long _rememberedBytes;

    // The linked nodes whose parents are still to come, by their first ranks.
    private readonly Dictionary<long, Link> _links = [];
    private readonly NativeList<byte> _record = new();
    private readonly NativeList<byte> _levels = new();

    /// <summary>Lets go of the remembered records too.</summary>
    public override void Dispose()
    {
        _recordsByHash.Clear();
        _record.Dispose();
        _levels.Dispose();
        base.Dispose();
    }

    protected override void AddHeavyNode(ReadOnlySpan<long> childStarts, long end, int extentLength, int parentExtentLength)
    {
        _record.Truncate(0);
        WriteRecord(_record, childStarts, end, extentLength);
        var node = new HeavyNode(new RankRange(childStarts[0], end), Store(_record.AsSpan()), extentLength);
        if (parentExtentLength == NoParent)
        {
            Enter(node, parentExtentLength);
            Records.AddRange(new byte[CodedBlocks.ReachBytes - RecordPaddingBytes]);
        }
        else if (node.Ranks.Count > linkedKeys)
        {
            Enter(node, parentExtentLength);
        }
        else
        {
            _links.Add(node.Ranks.Start, new Link(node.Record, extentLength - parentExtentLength));
        }
    }

    protected override void WriteSegment(NativeList<byte> content, RankRange ranks, int extentLength)
    {
        if (ranks.Count <= Block.MaxKeys)
        {
            _levels.Truncate(0);
            base.WriteSegment(_levels, ranks, extentLength);
            encoder.Write(content, _levels.AsSpan(), (int)ranks.Count - 1);
        }
        else if (_links.Remove(ranks.Start, out Link link))
        {
            link.Write(content);
        }
    }

    /// <summary>The offset of a record, which is written only if it is new. Folders repeat their lists of files, and words their endings.</summary>
    private long Store(ReadOnlySpan<byte> record)
    {
        ulong hash = XxHash3.HashToUInt64(record);
        if (_recordsByHash.TryGetValue(hash, out (byte[] Bytes, long Offset) known) && record.SequenceEqual(known.Bytes))
        {
            return known.Offset;
        }

        if (_rememberedBytes > MaxRememberedBytes)
        {
            _recordsByHash.Clear();
            _rememberedBytes = 0;
        }

        long offset = Records.Count;
        _recordsByHash[hash] = (record.ToArray(), offset);
        _rememberedBytes += record.Length + OverheadBytesPerRecord;
        Records.AddRange(record);
        return offset;
    }
}
