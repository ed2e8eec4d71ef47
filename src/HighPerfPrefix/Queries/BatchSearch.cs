using System.Diagnostics;
using System.Numerics;
using HighPerfPrefix.Engines;
using HighPerfPrefix.Stores;

namespace HighPerfPrefix.Queries;

/// <summary>Answers many queries at once. A group of them moves through each stage together, so that their cache misses and disk reads overlap.</summary>
internal static class BatchSearch
{
    /// <summary>The queries of a batch whose remote keys are fetched together.</summary>
    private const int RemoteGroupSize = 256;

    public static void LocateWeak(Engine engine, in KeyBatch prefixes, Span<RankRange> results)
    {
        for (int first = 0, count; first < prefixes.Count; first += count)
        {
            Checkpoint.Pass(CancellationToken.None);
            count = Math.Min(Engine.GroupSize, prefixes.Count - first);
            engine.LocateWeak(prefixes, first, results.Slice(first, count), wantsProofs: false);
        }
    }

    public static void Count(Engine engine, KeyStore keys, in KeyBatch prefixes, Span<long> counts)
    {
        for (int first = 0; first < prefixes.Count; first += Engine.GroupSize)
        {
            Checkpoint.Pass(CancellationToken.None);
            if (!engine.TryCount(prefixes, first, counts.Slice(first, Math.Min(Engine.GroupSize, prefixes.Count - first)), keys))
            {
                Answer<CountQuery, long>(engine, keys, prefixes, counts);
                return;
            }
        }
    }

    public static void Answer<TQuery, TResult>(Engine engine, KeyStore keys, in KeyBatch queries, Span<TResult> results)
        where TQuery : struct, IBatchQuery<TResult>
    {
        if (keys.IsRemote)
        {
            AnswerRemotely<TQuery, TResult>(engine, keys, queries, results);
            return;
        }

        Span<RankRange> weak = stackalloc RankRange[Engine.GroupSize];
        Span<long> ranks = stackalloc long[Engine.GroupSize];
        DiskWatch? disk = keys.Disk;
        for (int first = 0; first < queries.Count; first += weak.Length)
        {
            Checkpoint.Pass(CancellationToken.None);
            weak = weak[..Math.Min(weak.Length, queries.Count - first)];
            ulong unproven = ~engine.LocateWeak(queries, first, weak, wantsProofs: true) & (ulong.MaxValue >> -weak.Length);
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

            long began = disk is null ? 0 : Stopwatch.GetTimestamp();
            if (disk is { HasWaitedLately: true })
            {
                keys.Announce(ranks[..reads]);
            }

            keys.Prefetch(ranks[..reads]);
            for (ulong rest = unproven; rest != 0; rest &= rest - 1)
            {
                int i = BitOperations.TrailingZeroCount(rest);
                answers[i] = TQuery.Finish(engine, keys, queries[first + i], weak[i]);
            }

            disk?.RecordGroup(reads, Stopwatch.GetElapsedTime(began));
        }
    }

    /// <summary>Answers a batch in rounds, each of which fetches the next key of every unfinished query. Most need one round.</summary>
    private static void AnswerRemotely<TQuery, TResult>(Engine engine, KeyStore remote, in KeyBatch queries, Span<TResult> results)
        where TQuery : struct, IBatchQuery<TResult>
    {
        for (int first = 0, count; first < queries.Count; first += count)
        {
            count = Math.Min(RemoteGroupSize, queries.Count - first);
            KeyFetcher fetched = remote.StartFetching();
            var group = new Func<KeyStore, TResult>[count];
            for (int i = 0; i < count; i++)
            {
                byte[] text = queries[first + i].ToArray();
                RankRange weak = engine.LocateWeak(text, out bool isProven);
                group[i] = keys => isProven ? TQuery.FromExact(weak) : TQuery.Finish(engine, keys, text, weak);
            }

            while (!fetched.TryAnswerAll(group, results[first..]))
            {
                Checkpoint.Pass(CancellationToken.None);
                fetched.FetchWantedAsync(CancellationToken.None).GetAwaiter().GetResult();
            }
        }
    }
}
