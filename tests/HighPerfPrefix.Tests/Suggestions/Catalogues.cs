namespace HighPerfPrefix.Tests.Suggestions;

internal static class Catalogues
{
    public static Suggester Build(IEnumerable<SuggesterEntry> entries, SuggesterOptions options = null)
    {
        using var builder = new SuggesterBuilder(options);
        foreach (SuggesterEntry entry in entries)
        {
            builder.Add(entry);
        }

        return builder.Build();
    }

    /// <summary>The name that matched, with its matched parts in brackets. An alias follows its entry's text.</summary>
    public static string Show(Suggestion found)
    {
        string marked =
            found.Matches.Reverse().Aggregate(found.Alias ?? found.Text, (name, part) => name.Insert(part.End.Value, "]").Insert(part.Start.Value, "["));
        return found.Alias is null ? marked : $"{found.Text} = {marked}";
    }

    public static string Ask(this Suggester suggester, string query, SuggestOptions options = default) =>
        string.Join(" | ", suggester.Suggest(query, options).Select(Show));
}
