using System.Runtime.InteropServices;
using HighPerfPrefix.Bits;
using HighPerfPrefix.Building;
using HighPerfPrefix.Keys;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Engines.Blocked;

/// <summary>A heavy node below the root. Its skip interval runs from above its parent's extent to its own.</summary>
internal readonly record struct BuiltNode(long FirstRank, int ParentExtentLength, HeavyNode Node)
{
    public int HandleLength => FatNumbers.Fattest(ParentExtentLength, Node.ExtentLength);
}

/// <summary>A block, with the extent length of the heavy node above it.</summary>
internal readonly record struct BuiltBlock(long FirstRank, int KeyCount, int ExtentLength);

/// <summary>
/// Walks the keys' compacted trie bottom-up, in one pass and without recursion, and writes each heavy node's
/// <see cref="NodeDirectory"/> and the codes of its blocks.
/// </summary>
internal sealed class HeavyTrieBuilder(PackedKeyStore keys) : IDisposable
{
    private const int NoParent = -1;

    private readonly List<long> _bounds = [];
    private readonly List<int> _escapesBefore = [];
    private readonly List<uint> _escapes = [];

    public HeavyNode Root { get; private set; }

    public NativeList<BuiltNode> Nodes { get; } = new();

    public NativeList<BuiltBlock> Blocks { get; } = new();

    public NativeList<byte> Directories { get; } = new();

    public NativeList<byte> Codes { get; } = new(keys.Count + BranchCode.BlockKeys);

    public void Build(BuildContext context)
    {
        if (keys.Count < 2)
        {
            AddHeavyNode([0], keys.Count, extentLength: 0, NoParent);
        }
        else
        {
            Walk(context);
        }

        Directories.Resize(Directories.Count + NodeDirectory.PaddingBytes);
        context.Report(BuildPhase.Indexing, keys.Count, keys.Count);
    }

    public void Dispose()
    {
        Nodes.Dispose();
        Blocks.Dispose();
        Directories.Dispose();
        Codes.Dispose();
    }

    // The path from the root to the previous key is open. What that key shares with the next one closes the deeper nodes.
    private void Walk(BuildContext context)
    {
        using var path = new NativeList<(int ExtentLength, long FirstChild)>();
        using var childStarts = new NativeList<long>();
        (int ExtentLength, long FirstChild) deepest = (NoParent, 0);
        ReadOnlySpan<byte> previous = keys[0];
        for (long rank = 1; rank <= keys.Count; rank++)
        {
            ReadOnlySpan<byte> key = rank < keys.Count ? keys[rank] : default;
            int shared = rank < keys.Count ? previous.CommonPrefixLength(key) : NoParent;
            previous = key;
            childStarts.Add(rank - 1);
            while (deepest.ExtentLength > shared)
            {
                (int extentLength, long firstChild) = deepest;
                deepest = path.Pop();
                int parentExtentLength = Math.Max(deepest.ExtentLength, shared);
                if (rank - childStarts[firstChild] > BranchCode.BlockKeys || parentExtentLength == NoParent)
                {
                    AddHeavyNode(childStarts.AsSpan(firstChild, (int)(childStarts.Count - firstChild)), rank, extentLength, parentExtentLength);
                }

                // The closed node starts where its first child does, and is now a child itself.
                childStarts.Truncate(firstChild + 1);
            }

            if (deepest.ExtentLength < shared)
            {
                path.Add(deepest);
                deepest = (shared, childStarts.Count - 1);
            }

            if ((rank & (BuildContext.KeysPerReport - 1)) == 0)
            {
                context.Report(BuildPhase.Indexing, rank, keys.Count);
            }
        }
    }

    private void AddHeavyNode(ReadOnlySpan<long> childStarts, long end, int extentLength, int parentExtentLength)
    {
        var node = new HeavyNode(Directories.Count, extentLength);
        if (parentExtentLength == NoParent)
        {
            Root = node;
        }
        else
        {
            Nodes.Add(new BuiltNode(childStarts[0], parentExtentLength, node));
        }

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
        ReadOnlySpan<byte> key = keys[block.FirstRank][block.ExtentLength..];
        for (int i = 0; i + 1 < codes.Length; i++)
        {
            ReadOnlySpan<byte> next = keys[block.FirstRank + i + 1][block.ExtentLength..];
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
            Directories.Add(keys[_bounds[segment]][extentLength]);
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
