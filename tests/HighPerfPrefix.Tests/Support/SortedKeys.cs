using System.Collections;

namespace HighPerfPrefix.Tests.Support;

/// <summary>The naive model of an index: a sorted list, and a linear scan for every question.</summary>
internal sealed class SortedKeys(IEnumerable<byte[]> keys) : IReadOnlyList<byte[]>
{
    private readonly byte[][] _keys = [.. new SortedSet<byte[]>(keys, Comparer<byte[]>.Create(Compare))];

    public int Count => _keys.Length;

    public byte[] this[int rank] => _keys[rank];

    public Probe Answer(byte[] text)
    {
        int smaller = 0, matches = 0;
        bool isKey = false;
        foreach (byte[] key in _keys)
        {
            int order = Compare(key, text);
            smaller += order < 0 ? 1 : 0;
            matches += key.AsSpan().StartsWith(text) ? 1 : 0;
            isKey |= order == 0;
        }

        return new Probe(text, smaller, matches, isKey);
    }

    public Interval Answer(byte[] from, byte[] to, RangeEnds ends)
    {
        bool IsInside(byte[] key) =>
            (ends.HasFlag(RangeEnds.ExcludeFrom) ? Compare(key, from) > 0 : Compare(key, from) >= 0)
            && (ends.HasFlag(RangeEnds.ExcludeTo) ? Compare(key, to) < 0 : Compare(key, to) <= 0);

        return new Interval(from, to, ends, [.. Enumerable.Range(0, Count).Where(rank => IsInside(_keys[rank]))]);
    }

    public IEnumerator<byte[]> GetEnumerator() => _keys.AsEnumerable().GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private static int Compare(byte[] left, byte[] right) => left.AsSpan().SequenceCompareTo(right);
}

/// <summary>A query string with the model's answers: its rank, how many keys start with it, and whether it is one.</summary>
internal sealed record Probe(byte[] Text, int Rank, int Count, bool IsKey)
{
    public RankRange Range => Count > 0 ? new RankRange(Rank, Rank + Count) : default;

    public IEnumerable<int> Ranks => Enumerable.Range(Rank, Count);

    public override string ToString() => Show(Text);

    public static string Show(byte[] text) => $"{text.Length} bytes ending in {Convert.ToHexString(text.AsSpan(Math.Max(0, text.Length - 40)))}";
}

/// <summary>A range query with the ranks of the keys that the model finds in it.</summary>
internal sealed record Interval(byte[] From, byte[] To, RangeEnds Ends, int[] Ranks)
{
    public override string ToString() => $"{Ends} from {Probe.Show(From)} to {Probe.Show(To)}";
}
