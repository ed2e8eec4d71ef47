using HighPerfPrefix.Cli.Input.Json;
using HighPerfPrefix.Cli.Output;

namespace HighPerfPrefix.Cli.Input;

/// <summary>Warns where whole lines become keys, though the input looks like a table, JSON or a frequency list.</summary>
internal static class WholeLineCheck
{
    private const int SampleLines = 100;

    private static readonly string[] TableEndings = [".csv", ".tsv"];
    private static readonly string[] JsonEndings = [".json", ".jsonl", ".ndjson"];

    /// <summary>Looks at the first lines of an input that is read with no option about its shape.</summary>
    public static void OfPlainLines(LineBatch lines, Warnings warnings)
    {
        // Many honest keys start or end with a number, so only the padded counts of uniq -c are suspect here.
        if (IsNamed(lines, JsonEndings) || StartsWithJson(lines))
        {
            Warn(lines, "looks like JSON", "add --column to take the keys from one field", warnings);
        }
        else if (IsNamed(lines, TableEndings))
        {
            Warn(lines, "is named like a table", "add --column to take the keys from one column", warnings);
        }
        else if (Sample(lines).Any(line => lines[line] is [(byte)' ', ..]) && AllHaveCounts(lines, CountPlace.First))
        {
            Warn(lines, "looks like the output of uniq -c", "add --counts first to take the numbers as weights", warnings);
        }
    }

    /// <summary>Looks at the first rows of an input in which <c>--column 1</c> has found no delimiter.</summary>
    public static void OfOnlyColumn(LineBatch lines, Warnings warnings)
    {
        string[] options = [.. Enum.GetValues<CountPlace>().Where(place => AllHaveCounts(lines, place)).Select(CountedLine.OptionFor)];
        if (options.Length > 0)
        {
            Warn(lines, "looks like a list with counts", $"give {string.Join(" or ", options)} in place of --column", warnings);
        }
    }

    private static bool IsNamed(LineBatch lines, string[] endings) => Array.Exists(endings, ending => FileEndings.Has(lines.Source!, ending));

    // A batch holds its lines without their ends, which JSON does not need.
    private static bool StartsWithJson(LineBatch lines) =>
        JsonSample.MayStart(lines.Bytes) && JsonSample.Of(lines.Bytes, titleLines: 0) is { Fields.All: [_, ..] } or { BrokenLine: null };

    private static IEnumerable<int> Sample(LineBatch lines) =>
        Enumerable.Range(0, lines.Count).Where(line => !Padding.Trim(lines[line]).IsEmpty).Take(SampleLines);

    private static bool AllHaveCounts(LineBatch lines, CountPlace place) =>
        Sample(lines).All(line => new CountedLine(lines[line], place).HasCount)
        && Sample(lines).Any(line => !new CountedLine(lines[line], place).Key.IsEmpty);

    private static void Warn(LineBatch lines, string sign, string remedy, Warnings warnings) =>
        warnings.Add(Doubt.WholeLines, $"{lines.Source} {sign}, but its whole lines became keys; {remedy}.");
}
