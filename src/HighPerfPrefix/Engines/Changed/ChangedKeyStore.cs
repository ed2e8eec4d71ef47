using HighPerfPrefix.Stores;

namespace HighPerfPrefix.Engines.Changed;

/// <summary>The keys of a <see cref="ChangedEngine"/> by rank.</summary>
internal sealed class ChangedKeyStore(KeyStore origin, ChangeTree changes) : KeyStore
{
    public override bool ListsThroughReader => origin.ListsThroughReader;

    public override bool IsCostly => origin.IsCostly;

    public override ReadOnlySpan<byte> Read(long rank, Span<byte> scratch) =>
        changes.StretchAt(rank) is var stretch && stretch.Change.Exists ? stretch.Change.Key : origin.Read(stretch.InBase(rank), scratch);

    public override bool StartsWith(long rank, ReadOnlySpan<byte> prefix) => Compare(rank, prefix).KeyStartsWithText;

    public override Mismatch Compare(long rank, ReadOnlySpan<byte> text) =>
        changes.StretchAt(rank) is var stretch && stretch.Change.Exists ? Mismatch.Of(stretch.Change.Key, text) : origin.Compare(stretch.InBase(rank), text);

    public override KeyReader OpenReader(RankRange page, bool descending) => new Reader(origin, changes, page, descending);

    /// <summary>Keeps its stretch, so most keys cost what they do in the base.</summary>
    private sealed class Reader(KeyStore origin, ChangeTree changes, RankRange page, bool descending) : KeyReader
    {
        private KeyReader? _inBase;
        private Stretch _stretch;

        public override ReadOnlySpan<byte> Read(long rank)
        {
            if (!_stretch.Ranks.Contains(rank))
            {
                _stretch = changes.StretchAt(rank);
            }

            return _stretch.Change.Exists
                ? _stretch.Change.Key
                : (_inBase ??= origin.OpenReader(changes.InBase(page), descending)).Read(_stretch.InBase(rank));
        }
    }
}
