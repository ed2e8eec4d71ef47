using System.Runtime.InteropServices;

namespace HighPerfPrefix.Suggestions;

/// <summary>Some keys of a suggester's trie, as ascending runs of ranks.</summary>
internal sealed class KeySet
{
    private readonly List<RankRange> _runs = [];

    public KeySet(params ReadOnlySpan<RankRange> runs)
    {
        foreach (RankRange run in runs)
        {
            Add(run);
        }
    }

    /// <summary>Nothing is ever added to it.</summary>
    public static KeySet None { get; } = new();

    public ReadOnlySpan<RankRange> Runs => CollectionsMarshal.AsSpan(_runs);

    /// <summary>Adds a run that starts no earlier than the last.</summary>
    public void Add(RankRange run)
    {
        if (!run.IsEmpty && _runs is [.., RankRange last] && last.End >= run.Start)
        {
            _runs[^1] = last with { End = Math.Max(last.End, run.End) };
        }
        else if (!run.IsEmpty)
        {
            _runs.Add(run);
        }
    }

    /// <summary>These keys and some that all come after them.</summary>
    public KeySet Then(KeySet later) => later.Runs.IsEmpty ? this : new([.. Runs, .. later.Runs]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Contains(long key)
    {
        ReadOnlySpan<RankRange> runs = Runs;
        while (runs.Length > 1)
        {
            runs = key < runs[runs.Length / 2].Start ? runs[..(runs.Length / 2)] : runs[(runs.Length / 2)..];
        }

        return runs is [RankRange only] && only.Contains(key);
    }
}
