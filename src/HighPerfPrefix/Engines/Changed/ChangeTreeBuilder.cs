using System.Runtime.InteropServices;
using HighPerfPrefix.Format;

namespace HighPerfPrefix.Engines.Changed;

/// <summary>Makes the <see cref="ChangeTree"/> that follows from another and some commits. It copies each node that they reach, once.</summary>
internal sealed class ChangeTreeBuilder
{
    // The entries that have no node yet, from the root's down to those of the node that is being copied.
    private readonly List<Loose> _loose = [];

    public static ChangeTree Apply(ChangeTree earlier, IEnumerable<ArraySegment<byte>> commits, long baseCount)
    {
        List<Change> changes = [];
        foreach (ArraySegment<byte> content in commits)
        {
            for (var commit = new RecordReader(content); commit.Rest.Count > 0;)
            {
                changes.Add(Change.Read(ref commit, baseCount));
            }
        }

        if (changes is [])
        {
            return earlier;
        }

        ChangeMarks marks = earlier.Marks.Exist ? earlier.Marks : new ChangeMarks(baseCount);
        changes.ForEach(change => marks.Add(change.BaseRank));
        var builder = new ChangeTreeBuilder();
        builder.Merge(earlier.Root, LatestInOrder(changes));
        while (builder._loose.Count > 1)
        {
            builder.Gather(first: 0);
        }

        return new ChangeTree(builder._loose[0].Entry.Below!, earlier.LoggedCount + changes.Count, marks);
    }

    private static ReadOnlySpan<Change> LatestInOrder(List<Change> changes)
    {
        long[] positions = [.. changes.Select(change => change.Position)];
        int[] order = [.. Enumerable.Range(0, changes.Count)];
        Array.Sort(positions, order);
        Comparison<int> byKeyAndAge = (one, other) => changes[one].CompareAtSamePosition(changes[other]) is not 0 and int sign ? sign : one - other;
        (Change[] latest, int count) = (new Change[changes.Count], 0);
        for (int start = 0, end = 0; start < order.Length; start = end)
        {
            while (end < order.Length && positions[end] == positions[start])
            {
                end++;
            }

            order.AsSpan(start..end).Sort(byKeyAndAge);
            for (int i = start; i < end; i++)
            {
                count -= i > start && latest[count - 1].CompareAtSamePosition(changes[order[i]]) == 0 ? 1 : 0;
                latest[count++] = changes[order[i]];
            }
        }

        return latest.AsSpan(0, count);
    }

    private static int Compare(Change change, ChangeNode node, int entry) =>
        change.Position.CompareTo(node.Positions[entry]) is not 0 and int sign ? sign : change.CompareAtSamePosition(node.Entries[entry].First);

    private static Loose NodeOf(ReadOnlySpan<Loose> entries)
    {
        Span<long> positions = stackalloc long[entries.Length];
        (Difference[] before, ChangeEntry[] held, long heaviest) = (new Difference[entries.Length + 1], new ChangeEntry[entries.Length], -1);
        for (int i = 0; i < entries.Length; i++)
        {
            (positions[i], before[i + 1], held[i]) = (entries[i].Position, before[i] + entries[i].Sum, entries[i].Entry);
            heaviest = Math.Max(heaviest, held[i].Heaviest);
        }

        return new Loose(positions[0], before[^1], new ChangeEntry(held[0].First, new ChangeNode(positions, before, held), heaviest));
    }

    /// <summary>Appends the nodes that take one's place.</summary>
    private void Merge(ChangeNode node, ReadOnlySpan<Change> changes)
    {
        int first = _loose.Count;
        if (node.IsLeaf)
        {
            MergeIntoLeaf(node, changes);
        }
        else
        {
            MergeIntoChildren(node, changes);
        }

        Gather(first);
    }

    private void MergeIntoChildren(ChangeNode node, ReadOnlySpan<Change> changes)
    {
        for (int entry = 0, count = 0; entry < node.Entries.Length; entry++, changes = changes[count..], count = 0)
        {
            while (count < changes.Length && Compare(changes[count], node, entry + 1) < 0)
            {
                count++;
            }

            if (count > 0)
            {
                Merge(node.Entries[entry].Below!, changes[..count]);
            }
            else
            {
                Keep(node, entry);
            }
        }
    }

    private void MergeIntoLeaf(ChangeNode leaf, ReadOnlySpan<Change> changes)
    {
        int entry = 0;
        foreach (Change change in changes)
        {
            for (int order; (order = Compare(change, leaf, entry)) >= 0; entry++)
            {
                if (order > 0)
                {
                    Keep(leaf, entry);
                }
            }

            _loose.Add(new Loose(change.Position, change.Difference, new ChangeEntry(change, Below: null, change.IsPresent ? change.Weight : -1)));
        }

        for (; entry < leaf.Entries.Length; entry++)
        {
            Keep(leaf, entry);
        }
    }

    private void Keep(ChangeNode node, int entry) =>
        _loose.Add(new Loose(node.Positions[entry], node.Before[entry + 1] - node.Before[entry], node.Entries[entry]));

    /// <summary>Replaces the last entries by as few nodes as hold them, all about equally full.</summary>
    private void Gather(int first)
    {
        Span<Loose> entries = CollectionsMarshal.AsSpan(_loose)[first..];
        int nodes = (entries.Length + ChangeNode.MaxEntries - 1) / ChangeNode.MaxEntries;
        for (long node = 0; node < nodes; node++)
        {
            entries[(int)node] = NodeOf(entries[(int)(node * entries.Length / nodes)..(int)((node + 1) * entries.Length / nodes)]);
        }

        CollectionsMarshal.SetCount(_loose, first + nodes);
    }

    private readonly record struct Loose(long Position, Difference Sum, ChangeEntry Entry);
}
