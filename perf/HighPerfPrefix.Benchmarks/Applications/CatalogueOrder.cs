using HighPerfPrefix.Benchmarks.Reports;

namespace HighPerfPrefix.Benchmarks.Applications;

/// <summary>Judges the order of suggestions on real lists. It tries every entry, so nothing here is a sample or a time.</summary>
internal static class CatalogueOrder
{
    private const int Shown = 5;

    public static void Run(SuggesterEntry[] packages, SuggesterEntry[] cities)
    {
        SuggesterEntry[] names = Array.ConvertAll(cities, city => city with { Aliases = [] });
        (string Name, SuggesterOptions Options)[] orders = [("by weight", new()), ("exact first", new() { ExactFirst = true })];
        List<string[]> rows = [["", "typed in full is first", $"keystrokes to the top {Shown}", "an alias in full is shown"]];
        foreach ((string name, SuggesterOptions options) in orders)
        {
            using Suggester suggester = Build(packages, options);
            rows.Add([$"packages, {name}", $"{ShareFirst(suggester, packages):P2}", "", ""]);
        }

        rows.AddRange(orders.Select(order => JudgeCities($"cities, {order.Name}", names, order.Options)));
        rows.Add(JudgeCities("cities with aliases", cities, new()));
        MarkdownReport.PrintTable("The order", [.. rows]);
    }

    private static Suggester Build(SuggesterEntry[] entries, SuggesterOptions options)
    {
        using var builder = new SuggesterBuilder(options);
        Array.ForEach(entries, builder.Add);
        return builder.Build();
    }

    /// <summary>Each city counts by its population. One that is never shown costs its whole name and one keystroke more.</summary>
    private static string[] JudgeCities(string name, SuggesterEntry[] cities, SuggesterOptions options)
    {
        using Suggester suggester = Build(cities, options);
        SuggesterEntry[] aliased = Array.FindAll(cities, city => city.Aliases.Count > 0);
        double keystrokes = ByWeight(cities, city => 1 + Enumerable.Range(1, city.Text.Length).TakeWhile(typed => !Shows(city.Text[..typed], city)).Count());
        string byAlias = aliased is [] ? "" : $"{ByWeight(aliased, city => city.Aliases.Average(alias => Shows(alias, city) ? 1 : 0)):P2}";
        return [name, $"{ShareFirst(suggester, cities):P2}", $"{keystrokes:F3}", byAlias];

        // A correction never comes before a match as typed, so leaving typos out only saves time.
        bool Shows(string typed, SuggesterEntry city) =>
            suggester.Suggest(typed, new() { Limit = Shown, Typos = 0 }).Any(found => (found.Text, found.Weight) == (city.Text, city.Weight));
    }

    private static double ByWeight(SuggesterEntry[] entries, Func<SuggesterEntry, double> figure) =>
        entries.Sum(entry => entry.Weight * figure(entry)) / entries.Sum(entry => entry.Weight);

    private static double ShareFirst(Suggester suggester, SuggesterEntry[] entries) =>
        entries.Average(entry => suggester.Suggest(entry.Text, new() { Limit = 1 }) is [Suggestion first] && first.Text == entry.Text ? 1 : 0);
}
