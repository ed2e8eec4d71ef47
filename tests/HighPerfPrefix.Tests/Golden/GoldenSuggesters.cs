using HighPerfPrefix.Tests.Suggestions;
using static HighPerfPrefix.Tests.Golden.GoldenKeys;

namespace HighPerfPrefix.Tests.Golden;

/// <summary>The golden files of a suggester's rules: one that is older than their record, and one with every ability.</summary>
internal static class GoldenSuggesters
{
    public static readonly SuggesterOptions Everything = new() { LaterWords = true, FilterFields = ["length", "letter"] };

    public static readonly SuggesterEntry[] Catalogue =
    [
        .. Few.Select((word, i) => new SuggesterEntry(i % 3 == 0 ? word : $"{word} {(i % 3 == 1 ? "d'" : "Á.b. ")}{Few[7 * i % Few.Length]}", Values[i])
        {
            Aliases = i % 2 == 0 ? [$"ж{word} {Few[11 * i % Few.Length]}"] : [],
            Keywords = i % 5 < 2 ? [Few[13 * i % Few.Length]] : [],
            Filters = [("length", $"{word.Length}"), ("letter", word[..1]), ("letter", word[^1..])],
        }),
    ];

    private static readonly string[] Names =
    [
        "Go! Team", "Go Team", "Why? Not", "צה\"ל", "น\u0E49\u0E34ง", "น\u0E34\u0E49ง", "R.E.M.", "Valle d'Aosta", "Acme™ Rocket", "Bar", "Barcelona", "北京大学",
        "كيش",
    ];

    /// <summary>Today's rules answer most of these otherwise, so only a writer of the first edition could make this sheet's file again.</summary>
    private static readonly AnswerSheet OfFirstEdition = new("suggestions-first-edition.tsv", () =>
    [
        "go t\t[Go T]eam | [Go! T]eam", "go!\t[Go!] Team", "why?\t[Why?] Not", "why n\t[Why? N]ot", "not\tWhy? [Not]", "צה\"ל\t[צה\"ל]", "צהל\t",
        "ל\tצה\"[ל]", "น\u0E49\t[น\u0E49\u0E34]ง", "น\u0E34\t[น\u0E34\u0E49]ง", "rem\t", "r e m\t[R.E.M].", "aos\t", "acme r\t", "acmetm\t[Acme™] Rocket",
        "bar\t[Bar]celona | [Bar]", "北京大字\t[北京大学]", "کیش\t", "barcleona\t[Barcelona]",
    ]);

    public static readonly AnswerSheet OfCatalogue = new("suggestions-catalogue.tsv", () =>
    {
        var model = new SuggesterModel(Catalogue, Everything);
        return
            from entry in Catalogue.Where((_, i) => i % 5 == 0)
            let words = entry.Aliases.Prepend(entry.Text).Last().Split()
            from query in (string[])[words[0], words[^1], $"{words[^1]} {words[0]}", $"{entry.Keywords[0]} {words[0][..2]}", $"x{entry.Text[1..]}"]
            let ranked = model.Rank(query, typos: null)
            from letter in (string[])["", entry.Text[..1]]
            select $"{query},{letter}\t" + string.Join(
                " | ", ranked.Where(match => SuggesterModel.Passes(match.Entry, Where(letter))).Take(4).Select(m => $"{m.Entry.Text}:{m.Typos}:{m.Alias}"));
    });

    public static GoldenFile[] All =>
    [
        GoldenFile.Of(
            "suggester-first-edition",
            OfFirstEdition,
            _ => Suggester.Build(Names.Select((name, i) => (name, i + 1.0)), new() { LaterWords = true }),
            path => Suggester.Open(path),
            (suggester, query) => suggester.Ask(query)),
        GoldenFile.Of("suggester-catalogue", OfCatalogue, _ => Catalogues.Build(Catalogue, Everything), path => Suggester.Open(path), AskCatalogue),
    ];

    private static SuggestFilter[] Where(string letter) => letter == "" ? [] : [new("letter", letter), new("length", "4", Excludes: true)];

    public static string AskCatalogue(Suggester suggester, string question) => string.Join(
        " | ",
        from found in suggester.Suggest(question.Split(',')[0], new() { Limit = 4, Where = Where(question.Split(',')[1]) })
        select $"{found.Text}:{found.Typos}:{found.Alias}");
}
