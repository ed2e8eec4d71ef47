namespace HighPerfPrefix;

/// <summary>An entry of a catalogue, with other names, keywords or values to filter by.</summary>
/// <param name="Text">What a suggestion shows. Several entries may have the same.</param>
/// <param name="Weight">Any finite number. The heavier comes first.</param>
/// <example>
/// <code>
/// using var builder = new SuggesterBuilder(new SuggesterOptions { FilterFields = ["country"] });
/// builder.Add(new SuggesterEntry("Munich", 1.5e6) { Aliases = ["München"], Keywords = ["Bavaria"], Filters = [("country", "DE")] });
/// using Suggester cities = builder.Build();
/// Console.WriteLine(cities.Suggest("munchen")[0].Alias);  // München
/// Console.WriteLine(cities.Suggest("bavaria mu")[0].Text); // Munich
/// </code>
/// </example>
public sealed record SuggesterEntry(string Text, double Weight = 1)
{
    /// <summary>Any bytes, if <see cref="SuggesterOptions.Values"/> is set.</summary>
    public ReadOnlyMemory<byte> Value { get; init; }

    /// <summary>Other names that find the entry. If any entry has one, the suggester is built with <see cref="SuggesterOptions.ExactFirst"/>.</summary>
    public IReadOnlyList<string> Aliases { get; init; } = [];

    /// <summary>
    /// Texts whose words find the entry but are not shown, such as a description. If any entry has one, the suggester is built with
    /// <see cref="SuggesterOptions.AnyOrder"/>.
    /// </summary>
    public IReadOnlyList<string> Keywords { get; init; } = [];

    /// <summary>Its values in <see cref="SuggesterOptions.FilterFields"/>, any number in each. They are compared exactly as written.</summary>
    public IReadOnlyList<(string Field, string Value)> Filters { get; init; } = [];
}
