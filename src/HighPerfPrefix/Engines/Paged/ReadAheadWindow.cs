namespace HighPerfPrefix.Engines.Paged;

/// <summary>
/// Gathers the pages that a listing or a walk will need next. It looks three times as far ahead as that has come, so one that ends
/// early reads little in vain, and a long one makes few reads.
/// </summary>
/// <param name="tree">The pages.</param>
/// <param name="rank">The key that is needed now.</param>
/// <param name="travelled">The keys that have been passed since the first that was needed.</param>
internal sealed class ReadAheadWindow(PageTree tree, long rank, long travelled)
{
    private const int Growth = 3;

    private readonly List<PagePlace> _places = [];
    private long _bytes;

    /// <summary>Whether an entry is still near enough.</summary>
    public bool Reaches(Page page, int entry) =>
        _bytes < PageFetcher.MaxWindowBytes && Math.Max(page.RankAt(entry) - rank, rank + 1 - page.RankAt(entry + 1)) <= Growth * travelled;

    public void Add(Page page, int entry)
    {
        if ((_places is not [.., PagePlace last] || last.Number != page.ChildNumberOf(entry)) && tree.IsMissing(page, entry))
        {
            _places.Add(page.ChildOf(entry));
            _bytes += _places[^1].Length;
        }
    }

    public void Start() => tree.ReadAhead(_places);
}
