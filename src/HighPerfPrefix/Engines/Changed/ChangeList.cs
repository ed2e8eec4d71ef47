using HighPerfPrefix.Stores;

namespace HighPerfPrefix.Engines.Changed;

/// <summary>The keys of all changes as a set of their own, in which a change's rank is its number. Removed keys are among them.</summary>
internal sealed class ChangeList(ChangeTree changes) : Engine(changes.Total.Changes)
{
    public KeyStore Keys { get; } = new Store(changes);

    public override RankRange LocateWeak(ReadOnlySpan<byte> prefix) =>
        new(changes.GapAt(prefix, pastPrefix: false).Before.Changes, changes.GapAt(prefix, pastPrefix: true).Before.Changes);

    public override Placement Place(ReadOnlySpan<byte> text, RankRange weak, KeyStore keys) => Place(text, keys);

    public override Placement Place(ReadOnlySpan<byte> text, KeyStore keys)
    {
        Gap gap = changes.GapAt(text, pastPrefix: false);
        return new Placement(gap.Before.Changes, gap.Next.Exists && gap.Next.Key.SequenceEqual(text));
    }

    private sealed class Store(ChangeTree changes) : KeyStore
    {
        public override ReadOnlySpan<byte> Read(long rank, Span<byte> scratch) => changes.GapAt(rank).Next.Key;
    }
}
