using HighPerfPrefix.Tests.Engines.Paper;
using HighPerfPrefix.Tests.Payloads;
using HighPerfPrefix.Tests.Support;
using static HighPerfPrefix.Tests.Golden.GoldenKeys;

namespace HighPerfPrefix.Tests.Golden;

/// <summary>A file of lines "question TAB answer". The answers come from linear scans, and never from the library.</summary>
internal sealed record AnswerSheet(string FileName, Func<IEnumerable<string>> Lines)
{
    public static readonly AnswerSheet OfNoKeys = Probes("empty", new SortedKeys([]), others: 4);
    public static readonly AnswerSheet OfWords = Probes("words", Words, others: 400);
    public static readonly AnswerSheet OfDeepKeys = Probes("deep", Deep, others: 200);

    public static readonly AnswerSheet OfRanges = Of("ranges", BitText.Prefixes(Few), prefix => BitText.RangeOf(Few, prefix));
    public static readonly AnswerSheet OfBitRanges = Of("bit-ranges", BitText.Prefixes(BitStrings), prefix => BitText.RangeOf(BitStrings, prefix));
    public static readonly AnswerSheet OfNameLengths = Of("name-lengths", BitText.Prefixes(Few), prefix => NameLength(prefix));
    public static readonly AnswerSheet OfNames =
        Of("names", BitText.Prefixes(Few).Where(prefix => NameLength(prefix) == prefix.Length), name => BitText.RangeOf(Few, name));
    public static readonly AnswerSheet OfDeepRanks = Of("deep-ranks", Deep.Select(Convert.ToHexString), key => Deep.Answer(Convert.FromHexString(key)).Rank);
    public static readonly AnswerSheet OfEstimates = Of("estimates", BitText.Prefixes(Few), prefix => MiddleOfLevel(BitText.RangeOf(Few, prefix).Count));

    public static readonly AnswerSheet OfFoldedKeys = Of("folded", BitText.Prefixes(Unfolded), prefix =>
        string.Join(' ', Unfolded.Select(Fold).Distinct().Where(key => Starts(key, Fold(prefix))).Order(StringComparer.Ordinal)));

    /// <summary>A typo in the first letter leaves a key to the reversed ones.</summary>
    public static readonly AnswerSheet OfTypos = Of("typos", Few.Select(key => $"x{key[1..]}"), text =>
        string.Join(' ', Few.Where(key => Typos.ToPrefixes([.. text], [.. key])[^1] <= 1)));

    public static readonly AnswerSheet OfPayloads = Of(
        "payloads",
        BitText.Prefixes(Weighted.Where((_, rank) => rank % 20 == 0).Select(row => row.Key)),
        prefix =>
        {
            Row[] rows = [.. Weighted.Where(row => Starts(row.Key, prefix))];
            return Show(rows.Sum(row => row.Weight), rows.OrderByDescending(row => row.Weight).Take(3));
        });

    public static readonly AnswerSheet OfSuggestions = Of("suggestions", BitText.Prefixes(Few[..40]), prefix => Show(0,
        Weighted.Where(row => Starts(row.Key, prefix)).OrderByDescending(row => row.Weight)
            .Concat(Weighted.Where(row => !Starts(row.Key, prefix) && Starts(row.Key[1..], prefix)).OrderByDescending(row => row.Weight)).Take(3)));

    public static readonly AnswerSheet OfRowCounts = Of(
        "row-counts",
        from row in Table[..40] from cut in (int[])[0, 1, 2] select $"{row[0][..cut]},{row[1][..1]}",
        prefixes =>
            Table.Count(row => row.Zip(prefixes.Split(','), Starts).All(met => met)));

    public static readonly AnswerSheet OfFlags =
        ByNumber("flags", Flags.Length, step: 97, position => (Flags[position], Flags.Take(position).Count(flag => flag), position));
    public static readonly AnswerSheet OfValues = ByNumber("values", Values.Length, step: 1, i => Values[i]);
    public static readonly AnswerSheet OfAscendingValues =
        ByNumber("ascending-values", Ascending.Length, step: 1, i => (Ascending[i], Ascending.Count(value => value < Ascending[i])));
    public static readonly AnswerSheet OfKeyedValues = Of("keyed-values", Few, key => Values[Array.IndexOf(Few, key)]);
    public static readonly AnswerSheet OfSkewedValues = Of("skewed-values", Few, key => Skewed[Array.IndexOf(Few, key)]);
    public static readonly AnswerSheet OfMembers = Of("members", Few, key => Flags[Array.IndexOf(Few, key)]);

    /// <summary>No model knows which key gets which slot, only that together they fill them all.</summary>
    public static readonly AnswerSheet OfSlots = Of("slots", [string.Join(' ', Few)], _ => string.Join(' ', Enumerable.Range(0, Few.Length)));

    public static string Show(Probe probe) => $"{probe.Rank} {probe.Count} {(probe.IsKey ? 1 : 0)}";

    public static string Show(long sum, IEnumerable<Row> heaviest) =>
        $"{sum} {string.Join(' ', heaviest.Select(row => $"{row.Key}:{row.Weight}:{row.Value}"))}";

    private static AnswerSheet Of(string name, IEnumerable<string> questions, Func<string, object> answer) =>
        new($"{name}.tsv", () => questions.Distinct().Select(question => $"{question}\t{answer(question)}"));

    private static AnswerSheet ByNumber(string name, int count, int step, Func<int, object> answer) =>
        new($"{name}.tsv", () => Enumerable.Range(0, count).Where(i => i % step == 0).Select(i => $"{i}\t{answer(i)}"));

    /// <summary>Every key and some strings near them, in hexadecimal, each with its rank, its count and whether it is a key.</summary>
    private static AnswerSheet Probes(string name, SortedKeys keys, int others) => new($"{name}.tsv", () =>
        keys.Select(keys.Answer).Concat(new Scenario(keys, others).Probes).Select(probe => $"{Convert.ToHexString(probe.Text)}\t{Show(probe)}").Distinct());

    private static bool Starts(string text, string prefix) => text.StartsWith(prefix, StringComparison.Ordinal);

    private static int NameLength(string prefix) =>
        Enumerable.Range(0, prefix.Length + 1).First(length => BitText.RangeOf(Few, prefix[..length]) == BitText.RangeOf(Few, prefix));

    private static long MiddleOfLevel(long count) => Math.Min(count - ((count - 1) % ((2 * ErrorBound) - 1)) - 1 + ErrorBound, Few.Length);

    private static string Fold(string text) =>
        text.ToLowerInvariant().Replace("ß", "ss", StringComparison.Ordinal).Replace("e\u0301", "\u00E9", StringComparison.Ordinal);
}
