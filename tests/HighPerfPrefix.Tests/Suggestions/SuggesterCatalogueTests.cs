using HighPerfPrefix.Tests.Support;

namespace HighPerfPrefix.Tests.Suggestions;

public sealed class SuggesterCatalogueTests
{
    private static readonly SuggestOptions NoTypos = new() { Typos = 0 };

    [Theory]
    [InlineData("Acme™ Rocket Skates", "acme ro", "[Acme™ Ro]cket Skates")]
    [InlineData("Lego® City", "lego c", "[Lego® C]ity")]
    [InlineData("Go! Team", "go t", "[Go! T]eam")]
    [InlineData("Why? Not", "why n", "[Why? N]ot")]
    [InlineData("Valle d'Aosta", "aos", "Valle d'[Aos]ta")]
    [InlineData("Valle d’Aosta", "daos", "Valle [d’Aos]ta")]
    [InlineData("McDonald's", "mcdonalds", "[McDonald's]")]
    [InlineData("McDonald's", "s", "")]
    [InlineData("We'll", "ll", "")]
    [InlineData("R.E.M.", "rem", "[R.E.M].")]
    [InlineData("R.E.M.", "r e m", "[R.E.M].")]
    [InlineData("J. R. R. Tolkien", "tolk jrr", "[J. R. R]. [Tolk]ien")]
    [InlineData("E\u0301.U. Open", "open eu", "[E\u0301.U]. [Open]")]
    [InlineData("A.B. ß.", "ss ss", "")]
    [InlineData("كيش", "کیش", "[كيش]")]
    [InlineData("مكة", "مكه", "[مكة]")]
    [InlineData("۲۲ بهمن", "22", "[۲۲] بهمن")]
    [InlineData("צה״ל", "צהל", "[צה״ל]")]
    [InlineData("צה״ל", "צה\"ל", "[צה״ל]")]
    [InlineData("ab\u200Bcd\u2060e\u00ADf", "abcdef", "[ab\u200Bcd\u2060e\u00ADf]")]
    [InlineData("ab\u200Bcd", "cd", "ab\u200B[cd]")]
    [InlineData("ท\u0E48\u0E35", "ท\u0E35\u0E48", "[ท\u0E48\u0E35]")]
    [InlineData("น\u0E49\u0E33", "น\u0E33\u0E49", "[น\u0E49\u0E33]")]
    [InlineData("น\u0E33\u0E49", "น\u0E49", "[น\u0E33\u0E49]")]
    [InlineData("Eʋegbe Kabɩyɛ Tamaziɣt", "evegbe kabiye tamazigt", "[Eʋegbe Kabɩyɛ Tamaziɣt]")]
    [InlineData("Ɠoɗ ᴛᴏᴋʏᴏ", "god tokyo", "[Ɠoɗ ᴛᴏᴋʏᴏ]")]
    [InlineData("Meꞌphaa ❷ ⓬", "me'phaa 2 12", "[Meꞌphaa ❷ ⓬]")]
    [InlineData("python3-httpx", "http python", "[python]3-[http]x")]
    [InlineData("python perl", "p py", "[py]thon [p]erl")]
    [InlineData("python", "py py", "")]
    public void ANameIsFoundAsPeopleTypeIt(string text, string query, string expected)
    {
        using Suggester suggester = Catalogues.Build([new(text)], new() { LaterWords = true, AnyOrder = true });
        Assert.Equal(expected, suggester.Ask(query, NoTypos));
    }

    [Theory]
    [InlineData(false, "[Bar]celona | [Bar]i", "[addition]al | [addition]")]
    [InlineData(true, "[Bar] | [Bar]celona", "[addition] | [addition]al")]
    public void AWholeNameComesFirstOnlyOnRequest(bool exactFirst, string bars, string additions)
    {
        using Suggester suggester = Catalogues.Build(
            [new("Bar", 1), new("Barcelona", 90), new("Bari", 50), new("addition", 1), new("additional", 2)], new() { ExactFirst = exactFirst });
        Assert.Equal(bars, suggester.Ask("bar", new() { Limit = 2 }));
        Assert.Equal(additions, suggester.Ask("addtion"));
    }

    [Theory]
    [InlineData(false, null, 1)]
    [InlineData(true, null, 0)]
    [InlineData(true, 1, 1)]
    public void ACatalogueAllowsTyposAmongIdeographsOnlyOnRequest(bool exactFirst, int? typos, int found)
    {
        using Suggester suggester = Catalogues.Build([new("北京大学")], new() { ExactFirst = exactFirst });
        Assert.Equal(found, suggester.Suggest("北京大字", new() { Typos = typos }, Indexes.Token).Count);
    }

    [Theory]
    [InlineData("munchen", "Munich = [München]")]
    [InlineData("mun", "[Mun]ich")]
    [InlineData("Москва", "Moscow = [Москва]")]
    [InlineData("bavaria mu", "[Mu]nich")]
    [InlineData("bavaira", "Munich")]
    [InlineData("baviera monaco bav", "Munich = [Monaco] di [Baviera]")]
    [InlineData("munich monaco", "")]
    public void OtherNamesAndKeywordsFindAnEntryOnce(string query, string expected)
    {
        using Suggester suggester = Catalogues.Build(
            [new("Munich") { Aliases = ["München", "Monaco di Baviera"], Keywords = ["Bavaria"] }, new("Moscow") { Aliases = ["Москва"] }]);
        Assert.Equal(expected, suggester.Ask(query));
    }

    [Fact]
    public void AnUnknownFieldIsRefusedWithTheKnownOnes()
    {
        using var builder = new SuggesterBuilder(new SuggesterOptions { FilterFields = ["country", "kind"] }, Indexes.Token);
        Assert.Contains(
            "'country', 'kind'", Assert.Throws<ArgumentException>(() => builder.Add(new SuggesterEntry("a") { Filters = [("land", "x")] })).Message);
        builder.Add("b");
        using Suggester suggester = builder.Build(), plain = Catalogues.Build([]);
        Assert.Equal(["country", "kind"], suggester.FilterFields);
        Assert.Equal("b", suggester.Ask("", new() { Where = [new("kind", "x", Excludes: true)] }));
        Assert.Contains("'country', 'kind'", Assert.Throws<ArgumentException>(() => suggester.Ask("", new() { Where = [new("land", "x")] })).Message);
        Assert.Contains("has none", Assert.Throws<ArgumentException>(() => plain.Ask("", new() { Where = [new("land", "x")] })).Message);
        Assert.Throws<ArgumentException>(() => Catalogues.Build([], new() { FilterFields = ["kind", "kind"] }));
    }

    [Fact]
    public void TheLimitsOfFieldsValuesAndWordsAreReached()
    {
        string[] fields = [.. Enumerable.Range(0, 64).Select(number => $"f{number}")];
        string value = new('v', SuggesterBuilder.MaxTextLength), word = new('w', 300);
        using Suggester suggester = Catalogues.Build(
            [new(string.Join(' ', fields)) { Filters = [.. fields.Select(field => (field, "")), ("f63", value)] }, new($"{word} x") { Filters = [("f0", "")] }],
            new() { AnyOrder = true, FilterFields = fields });
        Assert.Single(suggester.Suggest("", new() { Where = [.. fields.Select(field => new SuggestFilter(field, ""))] }, Indexes.Token));
        Assert.Single(suggester.Suggest("", new() { Where = [new("f63", value)] }, Indexes.Token));
        Assert.Equal(32, Assert.Single(suggester.Suggest(string.Join(' ', Enumerable.Repeat("f", 32)), default, Indexes.Token)).Matches.Count);
        Assert.Empty(suggester.Suggest(string.Join(' ', Enumerable.Repeat("f", 33)), default, Indexes.Token));
        Assert.Equal(1, Assert.Single(suggester.Suggest($"x z{word}", default, Indexes.Token)).Typos);
        Assert.Throws<ArgumentException>(() => Catalogues.Build([], new() { FilterFields = [.. fields, "more"] }));
        Assert.Throws<ArgumentException>(() => Catalogues.Build([new("a") { Aliases = [$"{value}v"] }]));
    }

    [Fact]
    public void AHugeOffsetStopsInEveryKindOfSearch()
    {
        const int Passes = 3;
        using Suggester suggester = Catalogues.Build(
            Enumerable.Range(100_000, 20_000).Select(number => new SuggesterEntry($"{number} x") { Filters = [("kind", $"{number % 8 / 7}")] }),
            new() { AnyOrder = true, FilterFields = ["kind"] });
        foreach (
            (string query, SuggestFilter[] filters) in ((string, SuggestFilter[])[])[("x 1", []), ("1", [new("kind", "0")]), ("1", [new("kind", "0", true)])])
        {
            using var cancellation = new CancellationTokenSource();
            int passes = 0;
            Checkpoint.Callback = () =>
            {
                if (++passes == Passes)
                {
                    cancellation.Cancel();
                }
            };
            Exception error = Record.Exception(() => suggester.Suggest(query, new() { Offset = int.MaxValue, Where = filters }, cancellation.Token));
            Checkpoint.Callback = null;
            Assert.IsType<OperationCanceledException>(error);
            Assert.Equal(Passes, passes);
        }
    }
}
