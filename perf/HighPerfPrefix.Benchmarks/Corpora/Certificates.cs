using System.Text;

namespace HighPerfPrefix.Benchmarks.Corpora;

/// <summary>Proves an answer from the sorted keys at its edges, with no search that could share a contender's fault.</summary>
internal static class Certificates
{
    public static bool HasRank(this PackedStrings keys, ReadOnlySpan<byte> query, long rank) =>
        rank >= 0 && rank <= keys.Count
        && (rank == 0 || keys[(int)rank - 1].SequenceCompareTo(query) < 0)
        && (rank == keys.Count || keys[(int)rank].SequenceCompareTo(query) >= 0);

    /// <summary>Whether the range starts at the prefix's rank and holds all its keys, which may be none.</summary>
    public static bool HasRange(this PackedStrings keys, ReadOnlySpan<byte> prefix, RankRange range) =>
        keys.HasRank(prefix, range.Start) && range.End >= range.Start && range.End <= keys.Count
        && (range.IsEmpty || keys[(int)range.End - 1].StartsWith(prefix))
        && (range.End == keys.Count || !keys[(int)range.End].StartsWith(prefix));

    public static BenchmarkException WrongAnswer<T>(string operation, ReadOnlySpan<byte> query, T answer) =>
        new($"{operation} is wrong for \"{Encoding.UTF8.GetString(query)}\" (hex {Convert.ToHexString(query)}): it answers {answer}.");
}
