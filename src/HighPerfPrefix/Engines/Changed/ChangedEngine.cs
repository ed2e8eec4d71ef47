using HighPerfPrefix.Stores;

namespace HighPerfPrefix.Engines.Changed;

/// <summary>
/// A base and its changes as one engine, so that every query works on both. The base answers first. Its ranks then lead through the
/// <see cref="ChangeTree"/>, which so compares numbers and hardly ever a key. Every answer is exact, since a weak one could not be shifted.
/// </summary>
internal sealed class ChangedEngine(BaseSet origin, ChangeTree changes) : Engine(origin.Count + changes.Total.Keys)
{
    private readonly ChangeMarks _marks = changes.Marks;

    public BaseSet Base => origin;

    public ChangeTree Changes => changes;

    /// <summary>The keys of the changes alone, for a walk.</summary>
    public ChangeList List { get; } = new(changes);

    public override RankRange LocateWeak(ReadOnlySpan<byte> prefix) => changes.Shift(origin.Locate(prefix), prefix, needsRanks: true);

    public override RankRange LocateWeak(ReadOnlySpan<byte> prefix, out bool isProven)
    {
        isProven = true;
        return LocateWeak(prefix);
    }

    public override ulong LocateWeak(in KeyBatch prefixes, int first, Span<RankRange> ranges, bool wantsProofs)
    {
        ulong proven = origin.Engine.LocateWeak(prefixes, first, ranges, wantsProofs: true);
        for (int i = 0; i < ranges.Length; i++)
        {
            ReadOnlySpan<byte> prefix = prefixes[first + i];
            ranges[i] = changes.Shift(((proven >> i) & 1) != 0 ? ranges[i] : origin.Settle(prefix, ranges[i]), prefix, needsRanks: true);
        }

        return ulong.MaxValue;
    }

    public override RankRange Locate(ReadOnlySpan<byte> prefix, KeyStore keys) => LocateWeak(prefix) is { IsEmpty: false } ranks ? ranks : default;

    public override long Count(ReadOnlySpan<byte> prefix, KeyStore keys) =>
        origin.Locate(prefix) is var inBase && _marks.RuleOut(inBase) ? inBase.Count : changes.Shift(inBase, prefix, needsRanks: false).Count;

    public override long? Find(ReadOnlySpan<byte> key, KeyStore keys) => Place(key, keys) is { IsKey: true } place ? place.Rank : null;

    public override Placement Place(ReadOnlySpan<byte> text, RankRange weak, KeyStore keys) => Place(text, keys);

    public override Placement Place(ReadOnlySpan<byte> text, KeyStore keys)
    {
        Placement inBase = origin.Place(text);
        (Difference before, Change own) = changes.Find(Change.PositionOf(inBase), text);
        return new Placement(inBase.Rank + before.Keys, own.Exists ? own.IsPresent : inBase.IsKey);
    }

    public override ReadOnlySpan<byte> KnownStartOfKey(long rank, Span<byte> room) =>
        changes.StretchAt(rank) is var stretch && stretch.Change.Exists ? stretch.Change.Key : origin.Engine.KnownStartOfKey(stretch.InBase(rank), room);

    public override bool Walk<TAutomaton, TState>(ReadOnlySpan<byte> prefix, in TAutomaton automaton, KeyStore keys, ref WalkSlice<TState> slice) =>
        new ChangedWalk<TAutomaton, TState>(this, prefix, automaton).Run(ref slice);

    /// <summary>Checks what the changes say about the base, which opening takes on trust.</summary>
    public bool AgreesWithBase(CancellationToken cancellationToken) => changes.All().All(change =>
    {
        Checkpoint.Pass(cancellationToken);
        Placement inBase = origin.Place(change.Key);
        return change.Position == Change.PositionOf(inBase) && change.BaseWeight == origin.WeightAt(inBase);
    });
}
