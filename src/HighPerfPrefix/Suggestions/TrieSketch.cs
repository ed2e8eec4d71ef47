using System.Runtime.InteropServices;
using HighPerfPrefix.Format;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Suggestions;

/// <summary>What every scan of a node's siblings reads.</summary>
/// <param name="Character">The character that leads to it.</param>
/// <param name="Next">The classes of the characters that follow that in its keys.</param>
internal readonly record struct SketchNode(int Character, uint Next);

/// <summary>The rest of a node.</summary>
/// <param name="Second">The classes of the characters one place further.</param>
/// <param name="Third">And two places further.</param>
/// <param name="FirstChild">Its children are consecutive.</param>
/// <param name="ChildCount">It is 0 where the sketch ends.</param>
internal readonly record struct SketchRest(uint Second, uint Third, int FirstChild, int ChildCount);

/// <summary>
/// The top of a suggester's trie by characters, for searches with typos. Such a search tries thousands of starts, and nearly all fail
/// within a few characters. So each node says which characters lie one, two and three places below it, as a bit for each
/// <em>class</em> of characters, and only the few starts that pass are followed into the compressed trie.
/// </summary>
internal readonly struct TrieSketch
{
    /// <summary>In characters, after the byte of a key's kind. Few starts with typos get this far.</summary>
    public const int MaxDepth = 12;

    private readonly Region _nodes;
    private readonly Region _rests;

    public TrieSketch(LayoutReader layout)
    {
        (_nodes, _rests) = (layout.ReadArray(), layout.ReadArray());
        IndexFormatException.ThrowIf(_rests.Length != 2 * _nodes.Length);
    }

    /// <summary>The first nodes are the roots of the kinds of key that texts can match.</summary>
    public static int RootCount => (int)KeyKind.Filter;

    public long Count => _nodes.Length / Unsafe.SizeOf<SketchNode>();

    /// <summary>The letters of an alphabet are consecutive, so they mostly get classes of their own.</summary>
    public static uint ClassOf(int character) => 1u << character;

    public SketchRest RestOf(long node) => _rests.Read<SketchRest>(node * Unsafe.SizeOf<SketchRest>());

    public ReadOnlySpan<SketchNode> ChildrenOf(in SketchRest node) => MemoryMarshal.Cast<byte, SketchNode>(
        _nodes.Bytes((long)node.FirstChild * Unsafe.SizeOf<SketchNode>(), (long)node.ChildCount * Unsafe.SizeOf<SketchNode>()));
}
