using System.Runtime.InteropServices;
using HighPerfPrefix.Bits;
using HighPerfPrefix.Keys;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Engines.Blocked;

/// <summary>Writes each heavy node's <see cref="NodeDirectory"/> and the codes of its blocks.</summary>
internal sealed class BlockTrieBuilder(PackedKeyStore keys) : HeavyTrieBuilder(keys, BranchCode.BlockKeys)
{
    private readonly List<long> _bounds = [];
    private readonly List<int> _escapesBefore = [];
    private readonly List<uint> _escapes = [];

    public NativeList<byte> Codes { get; } = new(keys.Count + BranchCode.BlockKeys);

    public override int SharedWithPrevious(BuiltBlock block, long rank) => (Codes[rank - 1] - 1) / BranchCode.PerByte;

    public override void Dispose()
    {
        Codes.Dispose();
        base.Dispose();
    }

    protected override void AddHeavyNode(ReadOnlySpan<long> childStarts, long end, int extentLength, int parentExtentLength)
    {
        Enter(childStarts[0], extentLength, parentExtentLength);
        CutIntoSegments(childStarts, end);
        _escapesBefore.Clear();
        _escapes.Clear();
        for (int segment = 0; segment + 1 < _bounds.Count; segment++)
        {
            _escapesBefore.Add(_escapes.Count);
            long keyCount = _bounds[segment + 1] - _bounds[segment];
            if (keyCount is > 0 and <= BranchCode.BlockKeys)
            {
                AddBlock(new BuiltBlock(_bounds[segment], (int)keyCount, extentLength));
            }
        }

        WriteDirectory(extentLength);
    }

    // A child joins the segment before it if both fit one block, so a heavy child always stands alone.
    private void CutIntoSegments(ReadOnlySpan<long> childStarts, long end)
    {
        _bounds.Clear();
        _bounds.Add(childStarts[0]);
        for (int child = 1; child < childStarts.Length; child++)
        {
            long childEnd = child + 1 < childStarts.Length ? childStarts[child + 1] : end;
            if (childEnd - _bounds[^1] > BranchCode.BlockKeys)
            {
                _bounds.Add(childStarts[child]);
            }
        }

        _bounds.Add(end);
    }

    private void AddBlock(BuiltBlock block)
    {
        Blocks.Add(block);
        Span<byte> codes = Codes.AsSpan(block.FirstRank, block.KeyCount);
        ReadOnlySpan<byte> key = Keys[block.FirstRank][block.ExtentLength..];
        for (int i = 0; i + 1 < codes.Length; i++)
        {
            ReadOnlySpan<byte> next = Keys[block.FirstRank + i + 1][block.ExtentLength..];
            long code = BranchCode.Between(key, next, key.CommonPrefixLength(next));
            codes[i] = code <= BranchCode.MaxShort ? (byte)code : BranchCode.Escape;
            if (code > BranchCode.MaxShort)
            {
                _escapes.Add((uint)(code - BranchCode.MaxShort));
            }

            key = next;
        }

        codes[^1] = BranchCode.EndOfBlock;
    }

    private void WriteDirectory(int extentLength)
    {
        long firstRank = _bounds[0];
        int rankWidth = PackedBits.WidthOf((ulong)(_bounds[^1] - firstRank));
        int escapeWidth = _escapes.Count == 0 ? 0 : PackedBits.WidthOf(_escapes.Max());
        Directories.AddRange(MemoryMarshal.AsBytes<ulong>([NodeDirectory.Header(firstRank, _bounds.Count - 2, rankWidth, escapeWidth)]));
        for (int segment = 1; segment + 1 < _bounds.Count; segment++)
        {
            Directories.Add(Keys[_bounds[segment]][extentLength]);
        }

        var fields = new BitAppender(Directories);
        foreach (long bound in _bounds)
        {
            fields.Append((ulong)(bound - firstRank), rankWidth);
        }

        if (_escapes.Count > 0)
        {
            foreach (int count in _escapesBefore)
            {
                fields.Append((ulong)count, rankWidth);
            }

            foreach (uint escape in _escapes)
            {
                fields.Append(escape, escapeWidth);
            }
        }

        fields.Flush();
    }
}
