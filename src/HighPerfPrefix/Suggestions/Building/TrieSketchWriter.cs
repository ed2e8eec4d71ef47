using System.Text;
using HighPerfPrefix.Format;
using HighPerfPrefix.Memory;
using HighPerfPrefix.Stores.Packed;

namespace HighPerfPrefix.Suggestions;

/// <summary>Writes a <see cref="TrieSketch"/> of a suggester's keys.</summary>
internal sealed class TrieSketchWriter(PackedKeyStore keys, CancellationToken cancellationToken) : IDisposable
{
    /// <summary>A node with more keys gets children. Fewer keys have few enough characters for its classes to tell.</summary>
    private const int MostInLeaf = 32;

    private readonly NativeList<SketchNode> _nodes = new(TrieSketch.RootCount);
    private readonly NativeList<SketchRest> _rests = new(TrieSketch.RootCount);

    public void WriteTo(LayoutWriter layout)
    {
        for (long start = 0, end; start < keys.Count && keys[start][0] < TrieSketch.RootCount; start = end)
        {
            end = EndOfRun(start, length: 1);
            Fill(keys[start][0], new RankRange(start, end), length: 1, depth: 0);
        }

        layout.WriteArray(_nodes.Region);
        layout.WriteArray(_rests.Region);
    }

    public void Dispose()
    {
        _nodes.Dispose();
        _rests.Dispose();
    }

    /// <summary>Completes the node of some keys that share so many bytes.</summary>
    private void Fill(long node, RankRange ranks, int length, int depth)
    {
        cancellationToken.ThrowIfCancellationRequested();
        Span<uint> classes = [0, 0, 0];
        long firstChild = _nodes.Count;
        List<(RankRange Ranks, int Length)> children =
            depth == 0 || (ranks.Count > MostInLeaf && depth < TrieSketch.MaxDepth) ? AddChildren(ranks, length) : [];
        for (int i = 0; i < children.Count; i++)
        {
            Fill(firstChild + i, children[i].Ranks, children[i].Length, depth + 1);
            classes[0] |= TrieSketch.ClassOf(_nodes[firstChild + i].Character);
            classes[1] |= _nodes[firstChild + i].Next;
            classes[2] |= _rests[firstChild + i].Second;
        }

        for (long rank = ranks.Start; children is [] && rank < ranks.End; rank++)
        {
            ReadOnlySpan<byte> rest = keys[rank][length..];
            for (int place = 0, bytes; place < classes.Length && !rest.IsEmpty; place++, rest = rest[bytes..])
            {
                Rune.DecodeFromUtf8(rest, out Rune character, out bytes);
                classes[place] |= TrieSketch.ClassOf(character.Value);
            }
        }

        _nodes[node] = _nodes[node] with { Next = classes[0] };
        _rests[node] = new SketchRest(classes[1], classes[2], checked((int)firstChild), children.Count);
    }

    private List<(RankRange Ranks, int Length)> AddChildren(RankRange ranks, int length)
    {
        List<(RankRange, int)> children = [];
        for (long start = ranks.Start + (keys[ranks.Start].Length == length ? 1 : 0), end; start < ranks.End; start = end)
        {
            Rune.DecodeFromUtf8(keys[start][length..], out Rune character, out int bytes);
            end = EndOfRun(start, length + bytes);
            children.Add((new RankRange(start, end), length + bytes));
            _nodes.Add(new SketchNode(character.Value, Next: 0));
            _rests.Add(default);
        }

        return children;
    }

    private long EndOfRun(long start, int length)
    {
        long end = start + 1;
        while (end < keys.Count && keys.SharedBefore(end) >= length)
        {
            end++;
        }

        return end;
    }
}
