using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Engines.Automaton.Building;

/// <summary>
/// Makes the smallest automaton of sorted keys in one pass, as Daciuk, Mihov, Watson and Watson do. Only the trie's nodes above the
/// last key are open. A node that no later key can reach is closed, and becomes whichever state of the pool has the same arcs.
/// </summary>
/// <param name="pool">Takes the states.</param>
/// <param name="shortestLabel">A shorter run of single arcs stays as states.</param>
internal sealed class Minimizer(StatePool pool, int shortestLabel) : IDisposable
{
    // The nodes that branch or end a key, from the root down, and their arcs so far.
    private readonly NativeList<OpenNode> _path = new(1);
    private readonly NativeList<Arc> _arcs = new();
    private long _added;

    private ref OpenNode Deepest => ref _path[_path.Count - 1];

    /// <summary>Adds a key, given how many of its bytes the next one shares: 0 after the last.</summary>
    public void Add(ReadOnlySpan<byte> key, int sharedWithNext)
    {
        if (key.IsEmpty)
        {
            Deepest = Deepest with { EndsKey = true };
        }
        else
        {
            _path.Add(new OpenNode(key.Length, EndsKey: true, _arcs.Count, _added));
        }

        _added++;
        while (Deepest.Depth > sharedWithNext)
        {
            Close(key, sharedWithNext);
        }
    }

    /// <summary>The arc that leads to the first state.</summary>
    public Arc Finish() => Arc.Of(0, Deepest.EndsKey, (ulong)StateOf(Deepest));

    public void Dispose()
    {
        _path.Dispose();
        _arcs.Dispose();
    }

    private void Close(ReadOnlySpan<byte> key, int sharedWithNext)
    {
        OpenNode node = _path.Pop();
        var last = Arc.Of(0, node.EndsKey, (ulong)StateOf(node));
        _arcs.Truncate(node.FirstArc);
        if (Deepest.Depth < sharedWithNext)
        {
            _path.Add(new OpenNode(sharedWithNext, EndsKey: false, node.FirstArc, node.FirstRank));
        }

        _arcs.Add(Chain(key[Deepest.Depth..node.Depth], last, _added - node.FirstRank));
    }

    private long StateOf(OpenNode node) =>
        pool.AddBranching(_arcs.AsSpan(node.FirstArc, (int)(_arcs.Count - node.FirstArc)), _added - node.FirstRank - (node.EndsKey ? 1 : 0));

    /// <summary>The first arc of a path that spells a text and ends as the last one does. It is cut from its end, so that equal endings are shared.</summary>
    private Arc Chain(ReadOnlySpan<byte> text, Arc last, long keyCount)
    {
        while (text.Length > shortestLabel)
        {
            int length = Math.Min(text.Length - 1, Label.MaxLength);
            last = Arc.Of(0, endsKey: false, (ulong)pool.AddLabel(text[^length..], last, keyCount));
            text = text[..^length];
        }

        for (int i = text.Length - 1; i > 0; i--)
        {
            last = Arc.Of(0, endsKey: false, (ulong)pool.AddBranching([new Arc(last.Bits | text[i])], keyCount));
        }

        return new Arc(last.Bits | text[0]);
    }

    private readonly record struct OpenNode(int Depth, bool EndsKey, long FirstArc, long FirstRank);
}
