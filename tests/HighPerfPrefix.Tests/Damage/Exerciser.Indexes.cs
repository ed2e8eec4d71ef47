using System.Runtime.InteropServices;
using System.Text;
using HighPerfPrefix.Engines.Paged;
using HighPerfPrefix.Format;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Tests.Damage;

// The queries of indexes, of bytes, tokens and bits.
internal sealed partial class Exerciser
{
    private static readonly SearchOptions FirstFew = new() { Limit = 3 };

    // A forged file may hold billions of keys, so each pattern rules out all but a few branches.
    private static readonly KeyPattern[] Patterns = [KeyPattern.Glob("ab[1-3]?"), KeyPattern.Regex("cx{0,200}y|ż.łw"), KeyPattern.Fuzzy("ab55", 1)];

    // One key has this end, and the walk is long enough to give way to the reversed keys.
    private static readonly KeyPattern[] PatternsForBothEnds = [.. Patterns, KeyPattern.Regex("(ab[0-9]{1,2}|cx{0,200}|żó)łw")];

    /// <summary>Asks every query that the index says it offers.</summary>
    public void Ask(PrefixIndex index) => Ask(index, index.Info, index.Info.KeyStorage != KeyStorage.None);

    private static T Wait<T>(ValueTask<T> query) => query.AsTask().GetAwaiter().GetResult();

    private static void Read(ReadOnlySpan<byte> bytes)
    {
        // A page's stream is the longest thing that so small a file can hold.
        Within(bytes.Length, 0, PageFormat.MaxInflated);
        _ = bytes.Count((byte)0);
    }

    private static void List(KeyCursor keys, long keyCount)
    {
        while (keys.MoveNext())
        {
            Within(keys.Rank, 0, keyCount - 1);
            Read(keys.Current);
        }
    }

    private void OpenAsIndex(IndexFile file, ReadOnlyMemory<byte> content, string path)
    {
        PrefixIndex Open(IKeyStore keys) => PrefixIndex.Open(IndexFile.Open(new PinnedMemory(content), path), keys);

        if (file.Has(SectionType.Alphabet))
        {
            With(() => TokenIndex.Open<ushort>(content), AskTokens);
            With(() => BitPrefixIndex.Open(content), AskBits);
        }

        With(() => Open(keys: null), index =>
        {
            Ask(index);
            Try(() => index.Verify());
        });
        if (!file.Sections.Any(section => section.Type.HoldsKeys()) && path is null && file.Commits is null)
        {
            With(() => Open(new UnrelatedKeys(file.Header.KeyCount)), index => Ask(index, index.Info, hasKeys: true));
        }
    }

    private void Ask(PrefixIndex index, IndexInfo info, bool hasKeys)
    {
        long count = index.KeyCount;
        Within(Math.Min(info.TrieBits ?? 0, info.HollowTrieBits ?? 0), 0, long.MaxValue);
        EachProbe(text => Within(index.LocateWeak(text), count));
        AskBatch<RankRange>(index.LocateWeak, ranks => Within(ranks, count));
        if (hasKeys)
        {
            AskExactly(index, count);
            AskForKeys(index, count, info.HasBothEnds ? PatternsForBothEnds : Patterns);
        }

        if (info.HasWeights)
        {
            Each(Spread(count), rank => Within(index.GetWeight(rank), 0, long.MaxValue));
            Each(hasKeys ? Probes.Texts : [], text => Within(index.Sum(text), 0, long.MaxValue));
            Each(hasKeys ? Probes.Texts : [], text => AskTop(index, text));
        }

        if (info.HasValues)
        {
            Each(Spread(count), rank => Read(index.GetValue(rank)));
            Each(Spread(count), rank => Within(index.CopyValue(rank, new byte[2]), 0, PageFormat.MaxInflated));
            Each(hasKeys ? Probes.Texts : [], text => Read(index.TryGetValue(text, out ReadOnlySpan<byte> value) ? value : []));
        }
    }

    private void AskExactly(PrefixIndex index, long count)
    {
        EachProbe(text =>
        {
            Within(index.Count(text), 0, count);
            Within(index.Locate(text), count);
            Within(index.Contains(text) ? 1 : 0, 0, count);
        });
        EachProbe(text => Within(index.Rank(text), 0, count));
        AskBatch<RankRange>(index.Locate, ranks => Within(ranks, count));
        AskBatch<long>(index.Count, keys => Within(keys, 0, count));
        AskBatch<long>(index.Rank, rank => Within(rank, 0, count));
        Try(() =>
        {
            Within(index.Predecessor("ab5", inclusive: true) ?? -1, -1, count - 1);
            Within(index.Successor("ab5") ?? -1, -1, count - 1);
            Within(Wait(index.LocateRangeAsync("ab2", "cx")), count);
            Within(Wait(index.CountAsync("ab3")), 0, count);
        });
        Try(() =>
        {
            long[] ranks = new long[5];
            Array.ForEach(ranks[..index.Sample("ab"u8, ranks, seed: 1)], rank => Within(rank, 0, count - 1));
        });
    }

    private void AskForKeys(PrefixIndex index, long count, KeyPattern[] patterns)
    {
        Each(Spread(count), rank => Read(index.GetKey(rank)));
        Try(() => List(index.Search(""u8, new SearchOptions { Limit = 100 }), count));
        Try(() => List(index.SearchRange("ab5"u8, "e"u8, options: FirstFew with { Descending = true }), count));
        Try(() => _ = index.SearchAsync("c"u8, FirstFew).ToBlockingEnumerable().Count());
        EachProbe(text =>
        {
            foreach (KeyMatch match in index.PrefixesOf(text))
            {
                Within(match.Rank, 0, count - 1);
                Within(match.Length, 0, text.Length);
            }
        });
        Each(patterns, pattern => Within(index.CountMatches(pattern), 0, count));
        Each(patterns, pattern =>
        {
            for (MatchCursor matches = index.Match(pattern, FirstFew); matches.MoveNext();)
            {
                Within(matches.Rank, 0, count - 1);
                Read(matches.Current);
            }
        });
        Try(() => index.Closest("azc", k: 2, typos: 1).ToList().ForEach(key => Within(key.Rank, 0, count - 1)));
        Each(["", "ab", "cx"],
            prefix => index.Children(prefix, prefix.AsSpan(0, prefix.Length / 2), FirstFew).ToList().ForEach(child => Within(child.Count, 1, count)));
        EachProbe(text => Within(index.LongestPrefixOf(Encoding.UTF8.GetString(text))?.Rank ?? -1, -1, count - 1));
    }

    private void AskBatch<T>(BatchQuery<T> query, Action<T> check) => Try(() =>
    {
        var answers = new T[Probes.Texts.Length];
        query(Probes.BatchOf(Probes.Texts), answers);
        Array.ForEach(answers, check);
    });

    private static void AskTop(PrefixIndex index, byte[] prefix)
    {
        var best = new WeightedRank[5];
        RankRange ranks = index.Locate(prefix);
        foreach ((long rank, long weight) in best.AsSpan(0, index.Top(prefix, best)))
        {
            Within(rank, ranks.Start, ranks.End - 1);
            Within(weight, 0, long.MaxValue);
        }
    }

    private void AskTokens(TokenIndex<ushort> index) => EachProbe(text =>
    {
        ushort[] tokens = Array.ConvertAll(text, letter => (ushort)letter);
        Within(index.LocateWeak(tokens), index.KeyCount);
        if (index.Info.KeyStorage is KeyStorage.Embedded or KeyStorage.Compressed)
        {
            Within(index.Contains(tokens) ? 1 : 0, 0, index.KeyCount);
            Within(index.NextTokens(tokens, new ushort[3]), 0, index.KeyCount);
            index.Search(tokens, FirstFew).ToList().ForEach(key => Read(MemoryMarshal.AsBytes(key.AsSpan())));
        }
    });

    private void AskBits(BitPrefixIndex index)
    {
        EachProbe(text => Within(index.LocateWeak(text, 7 * text.Length), index.KeyCount));
        if (index.Info.KeyStorage != KeyStorage.None)
        {
            EachProbe(text => Within(index.Locate(text, 7 * text.Length), index.KeyCount));
            EachProbe(text => Within(index.Contains(text, 7 * text.Length) ? 1 : 0, 0, index.KeyCount));
            EachProbe(text => Within(index.LongestPrefixOf(text, 7 * text.Length)?.Rank ?? -1, -1, index.KeyCount - 1));
            Each(index.Info.HasValues ? Spread(index.KeyCount) : [], rank => Read(index.GetValue(rank)));
            Try(() => Within(index.ScanRange("ab6"u8, 24, "cy"u8, 15), index.KeyCount));
            Each(Spread(index.KeyCount), rank => Within(8L * index.GetKey(rank, out int bits).Length, bits, bits + 7));
        }
    }

    private delegate void BatchQuery<T>(KeyBatch queries, Span<T> answers);

    /// <summary>A caller's own store, which must never be asked for a rank that it lacks.</summary>
    private sealed class UnrelatedKeys(long count) : IKeyStore
    {
        public long Count => count;

        public ReadOnlySpan<byte> Read(long rank, Span<byte> scratch)
        {
            Within(rank, 0, count - 1);
            return Probes.Texts[rank % Probes.Texts.Length];
        }
    }
}
