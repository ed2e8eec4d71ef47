using HighPerfPrefix.Automata;
using HighPerfPrefix.Bits;
using HighPerfPrefix.Memory;
using HighPerfPrefix.Stores;

namespace HighPerfPrefix.Engines;

/// <summary>Where a string falls among the keys.</summary>
/// <param name="Rank">The number of smaller keys.</param>
/// <param name="IsKey">Whether the key with that rank is the string itself.</param>
internal readonly record struct Placement(long Rank, bool IsKey)
{
    /// <summary>The number of keys that are smaller or equal.</summary>
    public long RankAfter => IsKey ? Rank + 1 : Rank;
}

/// <summary>One way to turn a prefix into a rank range without reading a key.</summary>
internal abstract class Engine(long keyCount)
{
    /// <inheritdoc cref="PerQuery.Length"/>
    public const int GroupSize = PerQuery.Length;

    public long KeyCount { get; } = keyCount;

    /// <summary>The keys that start with the prefix, if there is one. Otherwise any range within the keys.</summary>
    public abstract RankRange LocateWeak(ReadOnlySpan<byte> prefix);

    /// <summary>The same, when a key of the answer is read next. An engine may tell the store early where that key lies.</summary>
    public virtual RankRange LocateWeak(ReadOnlySpan<byte> prefix, KeyStore keys) => LocateWeak(prefix);

    /// <summary>
    /// The same, and whether the answer is known to be exact, so that no key need be read. If so, even an empty one starts at the
    /// prefix's rank.
    /// </summary>
    public virtual RankRange LocateWeak(ReadOnlySpan<byte> prefix, out bool isProven)
    {
        isProven = false;
        return LocateWeak(prefix);
    }

    /// <summary>The keys that start with any string, in at most one read.</summary>
    public virtual RankRange Locate(ReadOnlySpan<byte> prefix, KeyStore keys) => keys.Confirm(prefix, LocateWeak(prefix, keys));

    /// <summary>The number of keys that start with any string. An engine may find it sooner than their ranks.</summary>
    public virtual long Count(ReadOnlySpan<byte> prefix, KeyStore keys) => Locate(prefix, keys).Count;

    /// <summary>Counts up to <see cref="GroupSize"/> prefixes, from number <paramref name="first"/> on, if it needs neither ranks nor keys for that.</summary>
    public virtual bool TryCount(in KeyBatch prefixes, int first, Span<long> counts, KeyStore keys) => false;

    /// <summary>Answers up to <see cref="GroupSize"/> prefixes, from number <paramref name="first"/> on.</summary>
    /// <returns>A bit for each answer that the engine knows to be exact, so that no key need be read. Unless wanted, it may leave any out.</returns>
    public virtual ulong LocateWeak(in KeyBatch prefixes, int first, Span<RankRange> ranges, bool wantsProofs)
    {
        ulong proven = 0;
        for (int i = 0; i < ranges.Length; i++)
        {
            bool isProven = false;
            ranges[i] = wantsProofs ? LocateWeak(prefixes[first + i], out isProven) : LocateWeak(prefixes[first + i]);
            proven |= (ulong)Branchless.Bit(isProven) << i;
        }

        return proven;
    }

    /// <summary>As much of the start of a key as the engine can tell without a read. It takes microseconds, so it is for costly stores.</summary>
    public virtual ReadOnlySpan<byte> KnownStartOfKey(long rank, Span<byte> room) => [];

    /// <summary>The rank of a string, if it is a key.</summary>
    public virtual long? Find(ReadOnlySpan<byte> key, KeyStore keys)
    {
        RankRange weak = LocateWeak(key, keys);
        return !weak.IsEmpty && keys.Compare(weak.Start, key).AreEqual ? weak.Start : null;
    }

    /// <summary>Finds where any string falls among the keys.</summary>
    public virtual Placement Place(ReadOnlySpan<byte> text, KeyStore keys) => Place(text, LocateWeak(text, keys), keys);

    /// <summary>Places any string, given its weak answer.</summary>
    public abstract Placement Place(ReadOnlySpan<byte> text, RankRange weak, KeyStore keys);

    /// <summary>
    /// Steps an automaton over what follows a prefix in its keys, and gives one slice the matches, in order.
    /// Returns false if the slice ended before the walk did.
    /// </summary>
    public virtual bool Walk<TAutomaton, TState>(ReadOnlySpan<byte> prefix, in TAutomaton automaton, KeyStore keys, ref WalkSlice<TState> slice)
        where TAutomaton : struct, IByteAutomaton<TState>
    {
        Unsafe.SkipInit(out Few<TState> states);
        using var walk = new KeyWalk<TAutomaton, TState>(this, keys, automaton, stackalloc byte[Few<TState>.Length], states);
        return walk.Run(prefix, ref slice);
    }

    /// <summary>Places any string without the index's help, in about log n reads.</summary>
    protected Placement PlaceByBinarySearch(ReadOnlySpan<byte> text, KeyStore keys, long first = 0)
    {
        (long low, long high) = (first, KeyCount);
        while (low < high)
        {
            long middle = low + ((high - low) >> 1);
            Mismatch mismatch = keys.Compare(middle, text);
            if (mismatch.AreEqual)
            {
                return new Placement(middle, IsKey: true);
            }

            (low, high) = mismatch.TextIsBefore ? (low, middle) : (middle + 1, high);
        }

        return new Placement(low, IsKey: false);
    }
}
