namespace HighPerfPrefix;

/// <summary>
/// Keeps suggestions to the entries that have a value in a field, or to those that do not. Values of one field are alternatives,
/// and different fields must all hold.
/// </summary>
/// <param name="Field">One of <see cref="Suggester.FilterFields"/>.</param>
/// <param name="Value">It is compared exactly as written.</param>
/// <param name="Excludes">Whether an entry that has the value is left out.</param>
/// <example>
/// <code>
/// using var builder = new SuggesterBuilder(new SuggesterOptions { FilterFields = ["country"] });
/// builder.Add(new SuggesterEntry("London", 8.9e6) { Filters = [("country", "GB")] });
/// builder.Add(new SuggesterEntry("Londrina", 5.8e5) { Filters = [("country", "BR")] });
/// using Suggester cities = builder.Build();
/// Console.WriteLine(cities.Suggest("lon", new SuggestOptions { Where = [new SuggestFilter("country", "BR")] })[0]); // Londrina
/// </code>
/// </example>
public readonly record struct SuggestFilter(string Field, string Value, bool Excludes = false);
