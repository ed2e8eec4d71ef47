using HighPerfPrefix.Engines;
using HighPerfPrefix.Queries;
using HighPerfPrefix.Stores;

namespace HighPerfPrefix.Tests.Support;

/// <summary>What one search costs: its slices, their units of work, and the reversed keys that it reads.</summary>
internal sealed class WalkMeter
{
    public WalkMeter(PrefixIndex index, KeyPattern pattern, bool usesBothEnds = true)
    {
        TrieWalker walker = index.Walker(progress: null, Indexes.Token);
        Matches = index.MatcherOf(pattern).Count(walker with
        {
            Engine = new MeteredEngine(walker.Engine, walker.Keys, this),
            Reversed = [.. from own in usesBothEnds ? walker.Reversed : [] select Metered(own)],
        });
    }

    public long Matches { get; }

    public int Slices { get; private set; }

    public long Work { get; private set; }

    public int ReversedReads { get; private set; }

    private ReversedKeys Metered(ReversedKeys own) => new(new MeteredEngine(own.Engine, own.Keys, this), new MeteredKeys(own.Keys, this));

    private sealed class MeteredEngine(Engine engine, KeyStore own, WalkMeter meter) : Engine(engine.KeyCount)
    {
        public override RankRange LocateWeak(ReadOnlySpan<byte> prefix) => engine.LocateWeak(prefix);

        public override RankRange Locate(ReadOnlySpan<byte> prefix, KeyStore keys) => engine.Locate(prefix, own);

        public override Placement Place(ReadOnlySpan<byte> text, RankRange weak, KeyStore keys) => engine.Place(text, weak, own);

        public override bool Walk<TAutomaton, TState>(ReadOnlySpan<byte> prefix, in TAutomaton automaton, KeyStore keys, ref WalkSlice<TState> slice)
        {
            bool isDone = engine.Walk(prefix, automaton, own, ref slice);
            meter.Slices++;
            meter.Work += slice.Work;
            return isDone;
        }
    }

    private sealed class MeteredKeys(KeyStore keys, WalkMeter meter) : KeyStore
    {
        public override ReadOnlySpan<byte> Read(long rank, Span<byte> scratch)
        {
            meter.ReversedReads++;
            return keys.Read(rank, scratch);
        }
    }
}
