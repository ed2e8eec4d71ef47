using System.Runtime.CompilerServices;

namespace HighPerfPrefix.Tests.Support;

/// <summary>Compares an index's answers with the model's. A failure names the call and the query.</summary>
internal static class Agreement
{
    public static void AssertAnswers(this PrefixIndex index, Scenario scenario)
    {
        Assert.Equal(scenario.Keys.Count, index.KeyCount);
        foreach (Probe probe in scenario.Probes)
        {
            index.AssertAnswers(probe, probe.Text);
            AssertLists(index.Search(probe.Text), probe.Ranks, scenario.Keys, probe, longest: 4);
        }

        foreach (Interval interval in scenario.Intervals)
        {
            index.AssertAnswers(interval, scenario.Keys);
        }

        index.AssertBatchAnswers(scenario.Probes, new PackedQueries(scenario.Probes).Batch);
    }

    /// <summary>Asks every query that takes one string, with <paramref name="text"/> as the probe's bytes.</summary>
    public static void AssertAnswers(this PrefixIndex index, Probe probe, ReadOnlySpan<byte> text)
    {
        long? RankOrNull(long rank) => rank >= 0 && rank < index.KeyCount ? rank : null;

        index.AssertWeakAnswer(probe, index.LocateWeak(text));
        Expect(probe.Range, index.Locate(text), probe);
        Expect(probe.Count, index.Count(text), probe);
        Expect(probe.IsKey, index.Contains(text), probe);
        Expect(probe.Rank, index.Rank(text), probe);
        Expect(RankOrNull(probe.Rank - 1), index.Predecessor(text), probe);
        Expect(RankOrNull(probe.IsKey ? probe.Rank : probe.Rank - 1), index.Predecessor(text, inclusive: true), probe);
        Expect(RankOrNull(probe.IsKey ? probe.Rank + 1 : probe.Rank), index.Successor(text), probe);
        Expect(RankOrNull(probe.Rank), index.Successor(text, inclusive: true), probe);
    }

    public static void AssertBatchAnswers(this PrefixIndex index, ReadOnlySpan<Probe> probes, KeyBatch batch)
    {
        RankRange[] weak = new RankRange[probes.Length], exact = new RankRange[probes.Length];
        long[] counts = new long[probes.Length], ranks = new long[probes.Length];
        index.LocateWeak(batch, weak);
        index.Locate(batch, exact);
        index.Count(batch, counts);
        index.Rank(batch, ranks);
        for (int i = 0; i < probes.Length; i++)
        {
            index.AssertWeakAnswer(probes[i], weak[i]);
            Expect(probes[i].Range, exact[i], probes[i]);
            Expect(probes[i].Count, counts[i], probes[i]);
            Expect(probes[i].Rank, ranks[i], probes[i]);
        }
    }

    public static void AssertWeakAnswer(this PrefixIndex index, Probe probe, RankRange weak)
    {
        index.AssertWithinKeys(weak);
        if (probe.Count > 0)
        {
            Expect(probe.Range, weak, probe);
        }
    }

    public static void AssertWithinKeys(this PrefixIndex index, RankRange range)
    {
        if (range.Start < 0 || range.Start > range.End || range.End > index.KeyCount)
        {
            Assert.Fail($"{range} is no range of {index.KeyCount} keys.");
        }
    }

    /// <summary>Checks that the cursor lists the keys with these ranks and no more, but gives up after <paramref name="longest"/>.</summary>
    public static void AssertLists(KeyCursor cursor, IEnumerable<int> ranks, SortedKeys keys, object query, int longest = int.MaxValue)
    {
        foreach (int rank in ranks)
        {
            if (longest-- == 0)
            {
                return;
            }

            Expect(true, cursor.MoveNext(), query);
            Expect(rank, cursor.Rank, query);
            Expect(true, cursor.Current.SequenceEqual(keys[rank]), query);
        }

        Expect(false, cursor.MoveNext(), query);
    }

    public static void Expect<T>(T expected, T actual, object query, [CallerArgumentExpression(nameof(actual))] string call = null)
    {
        if (!EqualityComparer<T>.Default.Equals(expected, actual))
        {
            Assert.Fail($"{call} is {actual} and should be {expected}, for {query}.");
        }
    }

    private static void AssertAnswers(this PrefixIndex index, Interval interval, SortedKeys keys)
    {
        (byte[] from, byte[] to, RangeEnds ends, int[] ranks) = interval;
        RankRange range = index.LocateRange(from, to, ends);
        index.AssertWithinKeys(range);
        Expect(ranks.Length > 0 ? new RankRange(ranks[0], ranks[^1] + 1) : new RankRange(range.Start, range.Start), range, interval);
        Expect(ranks.Length, index.CountRange(from, to, ends), interval);
        Expect(ranks.Length > 0, index.AnyInRange(from, to, ends), interval);
        AssertLists(index.SearchRange(from, to, ends), ranks, keys, interval, longest: 4);
    }
}
