using System.Numerics;
using HighPerfPrefix.Engines;
using HighPerfPrefix.Keys;
using HighPerfPrefix.Keys.Http;

namespace HighPerfPrefix;

// Batches: groups of queries move through each stage together, so that their cache misses overlap.
public sealed partial class PrefixIndex
{
    /// <summary>Stack room for a group of queries that are encoded or folded first.</summary>
    private const int GroupStackBytes = 8192;

    private delegate void BatchQuery<TResult>(PrefixIndex index, KeyBatch queries, Span<TResult> results);

    /// <summary>How one kind of query gets from a weak range to its answer.</summary>
    private interface IBatchQuery<TResult>
    {
        static abstract long RankToRead(RankRange weak);

        /// <summary>The answer if the range is known to be exact.</summary>
        static abstract TResult FromExact(RankRange exact);

        static abstract TResult Finish(PrefixIndex index, KeyStore keys, ReadOnlySpan<byte> query, RankRange weak);
    }

    /// <summary>Answers <see cref="LocateWeak(ReadOnlySpan{byte})"/> for many prefixes, faster than one at a time.</summary>
    public void LocateWeak(KeyBatch prefixes, Span<RankRange> results) => AnswerBatch(prefixes, results, static (index, batch, answers) => index.AnswerWeakly(batch, answers));

    /// <summary>Answers <see cref="Locate(ReadOnlySpan{byte})"/> for many prefixes, faster than one at a time.</summary>
    public void Locate(KeyBatch prefixes, Span<RankRange> results) => AnswerBatch(prefixes, results, static (index, batch, answers) => index.Answer<LocateQuery, RankRange>(batch, answers));

    /// <summary>Answers <see cref="Count(ReadOnlySpan{byte})"/> for many prefixes, faster than one at a time.</summary>
    public void Count(KeyBatch prefixes, Span<long> results) => AnswerBatch(prefixes, results, static (index, batch, answers) => index.Answer<CountQuery, long>(batch, answers));

    /// <summary>Answers <see cref="Rank(ReadOnlySpan{byte})"/> for many strings, faster than one at a time.</summary>
    public void Rank(KeyBatch keys, Span<long> results) => AnswerBatch(keys, results, static (index, batch, answers) => index.Answer<RankQuery, long>(batch, answers));

    private static void RequireRoom(int queries, int results, string parameter)
    {
        if (results < queries)
        {
            throw new ArgumentException($"The batch has {queries} queries, but there is room for only {results} results.", parameter);
        }
    }

    private void AnswerWeakly(in KeyBatch prefixes, Span<RankRange> results)
    {
        for (int first = 0, count; first < prefixes.Count; first += count)
        {
            count = Math.Min(Engine.GroupSize, prefixes.Count - first);
            _engine.LocateWeak(prefixes, first, results.Slice(first, count));
        }
    }

    private void Answer<TQuery, TResult>(in KeyBatch queries, Span<TResult> results)
        where TQuery : struct, IBatchQuery<TResult>
    {
        KeyStore keys = Keys;
        if (keys is HttpKeyStore remote)
        {
            AnswerRemotely<TQuery, TResult>(remote, queries, results);
            return;
        }

        Span<RankRange> weak = stackalloc RankRange[Engine.GroupSize];
        Span<long> ranks = stackalloc long[Engine.GroupSize];
        for (int first = 0; first < queries.Count; first += weak.Length)
        {
            weak = weak[..Math.Min(weak.Length, queries.Count - first)];
            ulong unproven = ~_engine.LocateWeak(queries, first, weak) & (ulong.MaxValue >> -weak.Length);
            Span<TResult> answers = results.Slice(first, weak.Length);
            for (int i = 0; i < answers.Length; i++)
            {
                answers[i] = TQuery.FromExact(weak[i]);
            }

            int reads = 0;
            for (ulong rest = unproven; rest != 0; rest &= rest - 1)
            {
                ranks[reads++] = TQuery.RankToRead(weak[BitOperations.TrailingZeroCount(rest)]);
            }

            keys.Prefetch(ranks[..reads]);
            for (ulong rest = unproven; rest != 0; rest &= rest - 1)
            {
                int i = BitOperations.TrailingZeroCount(rest);
                answers[i] = TQuery.Finish(this, keys, queries[first + i], weak[i]);
            }
        }
    }

    private readonly struct LocateQuery : IBatchQuery<RankRange>
    {
        public static long RankToRead(RankRange weak) => weak.IsEmpty ? weak.Start : weak.Witness;

        public static RankRange FromExact(RankRange exact) => exact;

        public static RankRange Finish(PrefixIndex index, KeyStore keys, ReadOnlySpan<byte> query, RankRange weak) => keys.Confirm(query, weak);
    }

    private readonly struct CountQuery : IBatchQuery<long>
    {
        public static long RankToRead(RankRange weak) => weak.IsEmpty ? weak.Start : weak.Witness;

        public static long FromExact(RankRange exact) => exact.Count;

        public static long Finish(PrefixIndex index, KeyStore keys, ReadOnlySpan<byte> query, RankRange weak) => keys.Confirm(query, weak).Count;
    }

    private readonly struct RankQuery : IBatchQuery<long>
    {
        public static long RankToRead(RankRange weak) => weak.Start;

        public static long FromExact(RankRange exact) => exact.Start;

        public static long Finish(PrefixIndex index, KeyStore keys, ReadOnlySpan<byte> query, RankRange weak) => index._engine.Place(query, weak, keys).Rank;
    }
}
