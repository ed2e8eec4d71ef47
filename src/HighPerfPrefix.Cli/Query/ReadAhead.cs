using HighPerfPrefix.Cli.Input;
using HighPerfPrefix.Engines.Paged;

namespace HighPerfPrefix.Cli.Query;

/// <summary>
/// Lets queries that have no batch form share their requests to a remote paged index. A batch of weak searches brings their pages
/// into the cache, where each query then finds its own.
/// </summary>
internal sealed class ReadAhead(PrefixIndex index)
{
    private const int MostQueries = 256;

    // A decoded page is larger than its nominal size, and a group's pages must not push each other out.
    private const int RoomPerPage = 4;

    private readonly RankRange[] _group = new RankRange[GroupSizeFor(index)];

    /// <summary>Call it before each query of a batch.</summary>
    public void Prepare(LineBatch batch, int line)
    {
        if (_group.Length > 1 && line % _group.Length == 0 && Math.Min(_group.Length, batch.Count - line) is > 1 and int count)
        {
            index.LocateWeak(new KeyBatch(batch.Bytes, batch.Offsets.Slice(line, count + 1)), _group);
        }
    }

    private static long GroupSizeFor(PrefixIndex index) =>
        index is { File.Origin: not null, BuiltEngine: PagedEngine } && index.Describe().PageSize is int pageSize
            ? Math.Min((index.File.Options.CacheBytes ?? PageCache.DefaultLimit) / (RoomPerPage * pageSize), MostQueries)
            : 0;
}
