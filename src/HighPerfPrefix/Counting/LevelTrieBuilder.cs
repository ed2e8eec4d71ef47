using HighPerfPrefix.Bits;
using HighPerfPrefix.Building;
using HighPerfPrefix.Engines.Heavy;
using HighPerfPrefix.Memory;
using HighPerfPrefix.Stores.Packed;

namespace HighPerfPrefix.Counting;

/// <summary>
/// Gives heavy nodes a <see cref="LevelDirectory"/>, where <paramref name="levelKeys"/> counts make one level. Most
/// heavy nodes have no heavy child: those stay out of the trie, and their parents' directories describe them.
/// </summary>
internal sealed class LevelTrieBuilder(PackedKeyStore keys, long levelKeys, BuildContext context) : HeavyTrieBuilder(keys, levelKeys, context)
{
    // The heavy nodes whose parents are still to come, in order.
    private readonly NativeList<Subtree> _orphans = new();
    private readonly NativeList<byte> _directory = new();
    private readonly long _levelKeys = levelKeys;

    public override void Dispose()
    {
        _orphans.Dispose();
        _directory.Dispose();
        base.Dispose();
    }

    protected override void AddHeavyNode(ReadOnlySpan<long> childStarts, long end, int extentLength, int parentExtentLength)
    {
        var ranks = new RankRange(childStarts[0], end);
        int childCount = 0;
        while (childCount < _orphans.Count && _orphans[_orphans.Count - childCount - 1].Ranks.Start >= ranks.Start)
        {
            childCount++;
        }

        ReadOnlySpan<Subtree> children = _orphans.AsSpan(_orphans.Count - childCount, childCount);
        bool isRoot = parentExtentLength == NoParent;
        var node = new Subtree(ranks, extentLength, IsInTable: isRoot || childCount > 0);
        if (!isRoot && children is [Subtree child] && AddsOnlyItsExtent(node, child) && LevelOf(child) == LevelOf(node))
        {
            // No prefix of a key leaves the path here, so the child's skip interval can take in the node's.
            node = child with { Ranks = ranks };
            if (child.IsInTable)
            {
                Nodes.Last = Nodes.Last with { ParentExtentLength = parentExtentLength, Node = Nodes.Last.Node with { Ranks = ranks } };
            }
        }
        else if (node.IsInTable)
        {
            WriteDirectory(node, children);
            Enter(new HeavyNode(ranks, Records.Add(_directory.AsSpan()), extentLength), parentExtentLength);
        }

        _orphans.Truncate(_orphans.Count - childCount);
        _orphans.Add(node);
    }

    private bool AddsOnlyItsExtent(Subtree node, Subtree child) =>
        node.Ranks.Count == child.Ranks.Count + 1 && Keys[node.Ranks.Start].Length == node.ExtentLength;

    private ulong LevelOf(Subtree node) => (ulong)(Math.Max(node.Ranks.Count - 1, 0) / _levelKeys);

    private void WriteDirectory(Subtree node, ReadOnlySpan<Subtree> children)
    {
        int levelWidth = PackedBits.WidthOf(LevelOf(node));
        int reachWidth = 0;
        foreach (Subtree child in children)
        {
            reachWidth = Math.Max(reachWidth, PackedBits.WidthOf(child.ReachFrom(node)));
        }

        _directory.Truncate(0);
        var fields = new BitAppender(_directory);
        fields.Append(LevelDirectory.Header(children.Length, levelWidth, reachWidth), LevelDirectory.HeaderBits);
        foreach (Subtree child in children)
        {
            fields.Append(Keys[child.Ranks.Start][node.ExtentLength], width: 8);
        }

        foreach (Subtree child in children)
        {
            fields.Append(LevelOf(child), levelWidth);
            fields.Append(child.ReachFrom(node), reachWidth);
        }

        fields.Flush();
    }

    private readonly record struct Subtree(RankRange Ranks, int ExtentLength, bool IsInTable)
    {
        public ulong ReachFrom(Subtree parent) => IsInTable ? 0 : (ulong)(ExtentLength - parent.ExtentLength);
    }
}
