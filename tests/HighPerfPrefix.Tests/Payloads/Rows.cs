using HighPerfPrefix.Tests.Support;

namespace HighPerfPrefix.Tests.Payloads;

/// <summary>One addition to a build.</summary>
internal sealed record Row(string Key, long Weight, string Value = "");

/// <summary>Builds from rows, and the naive model of the result: a sorted list with a row for each key.</summary>
internal static class Rows
{
    public static readonly BuildOptions Weighted = new() { Weighted = true };

    /// <summary>Short keys over a few letters, the empty one included, so that most repeat. Values tell the input order.</summary>
    public static Row[] Random(int count, int seed = 1)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, count).Select(i =>
            new Row(new string(random.GetItems<char>("abcd", random.Next(8))), random.NextInt64(1L << random.Next(45)), i % 7 == 0 ? "" : $"v{i}"))];
    }

    public static Row[] Sorted(this IEnumerable<Row> rows) => [.. rows.OrderBy(row => row.Key, StringComparer.Ordinal)];

    public static Row[] Model(this IEnumerable<Row> rows, ValueMode mode = ValueMode.First) => rows
        .GroupBy(row => row.Key, (key, same) => new Row(key, same.Sum(row => row.Weight), (mode == ValueMode.Last ? same.Last() : same.First()).Value))
        .Sorted();

    public static PrefixIndex Build(this IEnumerable<Row> rows, BuildOptions options, string path = null)
    {
        using PrefixIndexBuilder builder = path is null ? new(options, Indexes.Token) : new(path, options, Indexes.Token);
        foreach ((string key, long weight, string value) in rows)
        {
            if (options.Values == ValueMode.None)
            {
                builder.Add(key, weight);
            }
            else if (options.Weighted)
            {
                builder.Add(key, weight, KeySets.Utf8(value));
            }
            else
            {
                builder.Add(key, KeySets.Utf8(value));
            }
        }

        return builder.Build();
    }

    public static WeightedRank[] Top(this PrefixIndex index, string prefix, int count)
    {
        var results = new WeightedRank[count];
        return results[..index.Top(prefix, results)];
    }

    public static void AssertWeights(this PrefixIndex index, Row[] model, params string[] prefixes)
    {
        Assert.True(model.Select(row => row.Weight).SequenceEqual(model.Select((_, rank) => index.GetWeight(rank))));
        foreach (string prefix in prefixes)
        {
            WeightedRank[] matches = [.. model.Select((row, rank) => new WeightedRank(rank, row.Weight))
                .Where(match => model[match.Rank].Key.StartsWith(prefix, StringComparison.Ordinal)).OrderByDescending(match => match.Weight)];
            Assert.Equal(matches.Sum(match => match.Weight), index.Sum(prefix));
            Assert.All(
                [0, 1, 2, 10, 100, matches.Length + 1],
                count => Assert.True(matches.Take(count).SequenceEqual(index.Top(prefix, count)), $"top {count} of '{prefix}'"));
        }
    }

    public static void AssertValues(this PrefixIndex index, Row[] model)
    {
        Assert.Equal(model.Length, index.KeyCount);
        for (int rank = 0; rank < model.Length; rank++)
        {
            byte[] expected = KeySets.Utf8(model[rank].Value);
            Assert.True(index.GetValue(rank).SequenceEqual(expected));
            Assert.True(index.TryGetValue(model[rank].Key, out ReadOnlySpan<byte> value) && value.SequenceEqual(expected));
            Assert.False(index.TryGetValue(model[rank].Key + "!", out _));
            Assert.True(index.LendValue(rank).SequenceEqual(expected));

            // A copy writes nothing past the value, and nothing at all if that does not fit.
            byte[] room = new byte[expected.Length + 1];
            Assert.Equal(expected.Length, index.CopyValue(rank, room.AsSpan(0, Math.Max(expected.Length - 1, 0))));
            Assert.False(room.AsSpan().ContainsAnyExcept((byte)0));
            Assert.Equal(expected.Length, index.CopyValue(rank, room.AsSpan(0, expected.Length + (rank % 2))));
            Assert.True(room.AsSpan().SequenceEqual([.. expected, (byte)0]));
        }
    }
}
