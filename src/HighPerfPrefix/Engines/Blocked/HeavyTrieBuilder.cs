using HighPerfPrefix.Bits;
using HighPerfPrefix.Building;
using HighPerfPrefix.Format;
using HighPerfPrefix.Keys;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Engines.Blocked;

/// <summary>A heavy node below the root. Its skip interval runs from above its parent's extent to its own.</summary>
internal readonly record struct BuiltNode(int ParentExtentLength, HeavyNode Node)
{
    public int HandleLength => FatNumbers.Fattest(ParentExtentLength, Node.ExtentLength);
}

/// <summary>A run of keys whose searches all end at one node, with that node's extent length.</summary>
internal readonly record struct BuiltBlock(long FirstRank, int KeyCount, int ExtentLength);

/// <summary>
/// Walks the keys' compacted trie bottom-up, in one pass and without recursion, and gathers what a
/// <see cref="HandleTable"/> is built from. A node is heavy if it is the root or has more than
/// <paramref name="threshold"/> keys. A subclass says what each one's record holds.
/// </summary>
internal abstract class HeavyTrieBuilder(PackedKeyStore keys, long threshold, BuildContext context) : IDisposable
{
    protected const int NoParent = -1;

    public PackedKeyStore Keys { get; } = keys;

    public HeavyNode Root { get; private set; }

    public Spool<BuiltNode> Nodes { get; } = new(context.ScratchFolder);

    public Spool<BuiltBlock> Blocks { get; } = new(context.ScratchFolder);

    public Spool<byte> Records { get; } = new(context.ScratchFolder);

    public void Build()
    {
        if (Keys.Count < 2)
        {
            AddHeavyNode([0], Keys.Count, extentLength: 0, NoParent);
        }
        else
        {
            Walk();
        }

        Records.AddRange(new byte[NodeRecord.PaddingBytes]);
        Records.Finish();
        Nodes.Finish();
        Blocks.Finish();
        context.Report(BuildPhase.Indexing, Keys.Count, Keys.Count);
    }

    public virtual void Dispose()
    {
        Nodes.Dispose();
        Blocks.Dispose();
        Records.Dispose();
    }

    /// <summary>Takes each heavy node after all that lie under it. A key that ends at the extent is the first child.</summary>
    protected abstract void AddHeavyNode(ReadOnlySpan<long> childStarts, long end, int extentLength, int parentExtentLength);

    /// <summary>Enters a node in the table. Its record is the next to be written.</summary>
    protected void Enter(RankRange ranks, int extentLength, int parentExtentLength)
    {
        Records.SpillIfFull();
        var node = new HeavyNode(ranks, Records.Count, extentLength);
        if (parentExtentLength == NoParent)
        {
            Root = node;
        }
        else
        {
            Nodes.Add(new BuiltNode(parentExtentLength, node));
        }
    }

    // The path from the root to the previous key is open. What that key shares with the next one closes the deeper nodes.
    private void Walk()
    {
        using var path = new NativeList<(int ExtentLength, long FirstChild)>();
        using var childStarts = new NativeList<long>();
        (int ExtentLength, long FirstChild) deepest = (NoParent, 0);
        for (long rank = 1; rank <= Keys.Count; rank++)
        {
            int shared = rank < Keys.Count ? Keys.SharedBefore(rank) : NoParent;
            childStarts.Add(rank - 1);
            while (deepest.ExtentLength > shared)
            {
                (int extentLength, long firstChild) = deepest;
                deepest = path.Pop();
                int parentExtentLength = Math.Max(deepest.ExtentLength, shared);
                if (rank - childStarts[firstChild] > threshold || parentExtentLength == NoParent)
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
                context.Report(BuildPhase.Indexing, rank, Keys.Count);
            }
        }
    }
}
