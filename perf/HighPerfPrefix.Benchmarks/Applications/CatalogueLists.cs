using System.Text;
using HighPerfPrefix.Benchmarks.Corpora;

namespace HighPerfPrefix.Benchmarks.Applications;

/// <summary>Two real catalogues, and a generated one of any size.</summary>
internal static class CatalogueLists
{
    public static IEnumerable<SuggesterEntry> Named(string name, string frequenciesFile, int generated) => name switch
    {
        "packages" => Packages(),
        "cities" => Cities(),
        _ => SuggestRace.Phrases(SuggestRace.Words(frequenciesFile), generated).Select(entry => new SuggesterEntry(entry.Text, entry.Weight)),
    };

    /// <summary>GeoNames' cities, weighted by population, with their other names.</summary>
    public static SuggesterEntry[] Cities() =>
    [
        .. from line in File.ReadLines(Corpus.Cities)
           let row = line.Split('\t')
           select new SuggesterEntry(row[1], int.Parse(row[14], null)) { Aliases = row[3].Split(',', StringSplitOptions.RemoveEmptyEntries) },
    ];

    /// <summary>The names of the packages that apt knows, weighted by installed size.</summary>
    public static SuggesterEntry[] Packages()
    {
        string[] records = Encoding.UTF8.GetString(Tool.Capture("apt-cache", "dumpavail").Output).Split("\n\n", StringSplitOptions.RemoveEmptyEntries);
        return Array.ConvertAll(records, record => new SuggesterEntry(Field(record, "Package: ")!, int.Parse(Field(record, "Installed-Size: ") ?? "0", null)));

        static string? Field(string record, string label) =>
            Array.Find(record.Split('\n'), line => line.StartsWith(label, StringComparison.Ordinal))?[label.Length..];
    }
}
