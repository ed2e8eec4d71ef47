using HighPerfPrefix.Tests.Support;
using static HighPerfPrefix.Tests.Suggestions.SuggesterModel;

namespace HighPerfPrefix.Tests.Suggestions;

public sealed class SuggesterOrderTests
{
    // They take one to four bytes. The sketch of the trie gives a and ա the same class.
    private static readonly string[] Letters = ["a", "a", "A", "á", "b", "b", "b", "c", "Ж", "ա", "ⴀ", "𐐨"];
    private static readonly string[] Breaks = [" ", " ", " ", " - ", ".", "'"];
    private static readonly string[] Fields = ["size", "tag"];

    private readonly Random _random = new(1);

    [Theory]
    [InlineData("", 1)]
    [InlineData("later filters", 2)]
    [InlineData("exact", 2)]
    [InlineData("exact later stem", 3)]
    [InlineData("any", 3)]
    [InlineData("aliases", 4)]
    [InlineData("keywords filters", 4)]
    [InlineData("later aliases keywords filters summed", 7)]
    public void SuggestionsAreThoseOfAScan(string features, int waysToMatch)
    {
        bool Has(string feature) => features.Split().Contains(feature);
        IEnumerable<T> Some<T>(string feature, Func<T> make) => Enumerable.Range(0, Has(feature) ? _random.Next(3) : 0).Select(_ => make());

        // A stem that most entries share makes the sketch as deep as it gets.
        SuggesterEntry[] entries =
        [
            .. Enumerable.Range(0, 200).Select(number => new SuggesterEntry((Has("stem") && number % 4 > 0 ? "abcabЖab 𐐨bca" : "") + Text(), _random.Next(20))
            {
                Value = BitConverter.GetBytes(number),
                Aliases = [.. Some("aliases", Text)],
                Keywords = [.. Some("keywords", Text)],
                Filters = [.. Some("filters", () => ("size", Value())), .. Some("filters", () => ("tag", Value()))],
            }),
        ];
        var options = new SuggesterOptions
        {
            LaterWords = Has("later"),
            ExactFirst = Has("exact"),
            AnyOrder = Has("any"),
            SumDuplicates = Has("summed"),
            FilterFields = Has("filters") ? Fields : [],
            Values = ValueMode.First,
        };
        using Suggester suggester = Catalogues.Build(entries, options);
        var model = new SuggesterModel(entries, options);
        HashSet<Way> met = [];
        for (int round = 0; round < 28; round++)
        {
            string query = round == 0 ? "" : round % 5 == 0 ? Text() : Near(entries[_random.Next(entries.Length)]);
            int? typos = round % 4 == 3 ? null : round % 4;
            Match[] ranked = model.Rank(query, typos);
            met.UnionWith(ranked.Select(match => match.Way));
            for (int page = 0; page < 4; page++)
            {
                SuggestFilter[] filters = [.. Some("filters", Filter), .. Some("filters", Filter)];
                SuggestOptions asked = page == 0
                    ? new() { Typos = typos, Limit = int.MaxValue }
                    : new() { Typos = typos, Offset = _random.Next(3) * _random.Next(25), Limit = _random.Next(12), Where = filters };
                Match[] expected = [.. ranked.Where(match => Passes(match.Entry, asked.Where ?? [])).Skip(asked.Offset).Take(asked.Limit)];
                IReadOnlyList<Suggestion> found = suggester.Suggest(query, asked, Indexes.Token);
                Assert.Equal(
                    expected.Select(match => (query, match.Entry.Text, match.Entry.Weight, Number(match.Entry.Value), match.Typos, match.Alias)),
                    found.Select(each => (query, each.Text, each.Weight, Number(each.Value), each.Typos, each.Alias)));
                Assert.All(expected.Zip(found), pair => AssertHighlights(query, pair.First, pair.Second));
            }
        }

        Assert.Equal(waysToMatch, met.Count);
    }

    private static int Number(ReadOnlyMemory<byte> value) => BitConverter.ToInt32(value.Span);

    private static void AssertHighlights(string query, Match match, Suggestion found)
    {
        Range first = found is { Alias: null, Matches: [Range part, ..] } ? part : 0..0;
        Assert.Equal(first, found.MatchStart..(found.MatchStart + found.MatchLength));
        if (match.Way < Way.AnyOrder)
        {
            Assert.Equal(PartOf(match, query), found.Matches);
            return;
        }

        // Several pairings of the words may be equally good, so this checks what they all have in common.
        static string Joined(string text) => string.Concat(Fold(text).Where(letter => letter != ' ').Select(char.ConvertFromUtf32));
        string name = found.Alias ?? found.Text, shown = $"'{query}' gave {Catalogues.Show(found)}";
        string[] typed = [.. query.Split([' ', '-', '.']).Select(Joined).Where(word => word != "")], parts =
            [.. found.Matches.Select(at => Joined(name[at]))];
        Assert.True(found.Matches.Zip(found.Matches.Skip(1)).All(pair => pair.First.End.Value <= pair.Second.Start.Value), shown);
        Assert.True(found.Matches.All(at => $" {name}"[at.Start] is ' ' or '.' or '\''), shown);
        Assert.True(parts.Length <= typed.Length && parts.Sum(each => Fold(each).Length) <= typed.Sum(word => Fold(word).Length) + match.Typos, shown);
        Assert.True(
            match.Way == Way.WithKeywords || typed.Count(word => !parts.Any(each => each.Contains(word, StringComparison.Ordinal))) <= match.Typos, shown);
    }

    private string Text() => string.Concat(Enumerable.Range(0, _random.Next(1, 5)).Select(word =>
        (word > 0 ? Breaks[_random.Next(Breaks.Length)] : "") + string.Concat(_random.GetItems(Letters, _random.Next(2) == 0 ? 1 : _random.Next(7)))));

    /// <summary>Some values are rare, so that a search goes through their entries instead of the query's.</summary>
    private string Value() => $"{_random.Next(1 << _random.Next(5))}";

    private SuggestFilter Filter() => new(Fields[_random.Next(Fields.Length)], _random.Next(20) == 0 ? "unused" : Value(), Excludes: _random.Next(4) == 0);

    /// <summary>One of an entry's names and perhaps a keyword, whole or cut short, in order or shuffled, and with typos or none.</summary>
    private string Near(SuggesterEntry entry)
    {
        string[] words =
            [.. _random.GetItems([entry.Text, .. entry.Aliases], 1)[0].Split(), .. entry.Keywords.Take(_random.Next(2)).Select(text => text.Split()[0])];
        _random.Shuffle(words.AsSpan(0, _random.Next(2) * words.Length));
        List<string> letters = [.. string.Join(' ', words).EnumerateRunes().Select(rune => $"{rune}")];
        for (int typos = _random.Next(3); typos > 0 && letters.Count > 1; typos--)
        {
            letters.RemoveRange(_random.Next(letters.Count), _random.Next(2));
            letters.InsertRange(_random.Next(letters.Count), _random.GetItems(Letters, _random.Next(2)));
        }

        return string.Concat(letters.SkipLast(_random.Next(2) * _random.Next(4)));
    }
}
