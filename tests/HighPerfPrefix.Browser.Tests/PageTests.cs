using PuppeteerSharp;
using PuppeteerSharp.Input;

namespace HighPerfPrefix.Browser.Tests;

[Collection(Site.Browser)]
public sealed class PageTests(Site site) : IAsyncLifetime
{
    private const string Box = "document.querySelector('[role=combobox]')";

    private IPage _page;

    public async ValueTask InitializeAsync()
    {
        _page = await site.OpenPageAsync(site.Address);

        // These tests share a server, whose order a choice would change. So none is sent.
        await _page.EvaluateFunctionAsync("""
            () => {
                const realFetch = window.fetch;
                window.fetch = (request, options) => options?.method === 'POST' ? new Promise(() => {}) : realFetch(request, options);
            }
            """);
    }

    public ValueTask DisposeAsync() => _page?.DisposeAsync() ?? ValueTask.CompletedTask;

    [Theory]
    [InlineData("sao", "São Paulo", "São")]
    [InlineData("PAU", "São Paulo", "Pau")]
    [InlineData("yosh", "𠮷田 Yoshida", "Yosh")]
    [InlineData("lizbon", "Lisbon", "Lisbon")]
    public async Task TheMatchIsHighlightedAsTheNameSpellsIt(string typed, string name, string highlighted)
    {
        await SearchAsync(typed);

        Assert.Equal(name, (await TextsAsync(".name"))[0]);
        Assert.Equal(highlighted, (await TextsAsync("mark"))[0]);
    }

    [Fact]
    public async Task CitiesOfOneNameAreListedByPopulationWithTheQuerysTime()
    {
        await SearchAsync("london");

        Assert.Equal(["London", "London", "East London"], await TextsAsync(".name"));
        Assert.Equal(["United Kingdom", "Canada", "South Africa"], await TextsAsync(".country"));
        Assert.Matches(@"^11 cities searched in [\d,]+ µs$", await StatusAsync());
    }

    [Fact]
    public async Task EveryWordIsHighlightedInAnyOrder()
    {
        await SearchAsync("lon eas");

        Assert.Equal("East London", (await TextsAsync(".name"))[0]);
        Assert.Equal(["Eas", "Lon"], await TextsAsync("#city-0 mark"));
    }

    [Theory]
    [InlineData("мюн", "Munich", "Мюнхен", "Мюн")]
    [InlineData("<b>Wick", Site.Markup, "<b>Wicked</b>", "<b>Wick")]
    public async Task AnotherNameThatMatchedIsShownBesideTheCitysOwn(string typed, string name, string alias, string highlighted)
    {
        await SearchAsync(typed);

        Assert.Equal([name], await TextsAsync(".name"));
        Assert.Equal([alias], await TextsAsync(".alias"));
        Assert.Equal([highlighted], await TextsAsync("mark"));
    }

    [Fact]
    public async Task TheRegionTellsCitiesOfOneCountryApart()
    {
        await SearchAsync("springfield");
        Assert.Equal(["Missouri, United States", "Illinois, United States", "OR, United States"], await TextsAsync(".place"));

        await SearchAsync(" ill");
        await _page.ClickAsync("[role=option]");
        Assert.Equal("Springfield, Illinois, United States: population 116,250", await StatusAsync());
    }

    [Fact]
    public async Task TheFilterKeepsToOneCountry()
    {
        await SearchAsync("london");
        await _page.WaitForSelectorAsync("option[value=CA]");
        await _page.Keyboard.PressAsync("Tab");
        Assert.Equal(("london", true), await BoxAsync());

        await _page.SelectAsync("select", "CA");
        await ReplyAsync();
        Assert.Equal(["Canada"], await TextsAsync(".country"));
        Assert.StartsWith("1 city searched", await StatusAsync());

        await _page.SelectAsync("select", "");
        await ReplyAsync();
        Assert.Equal(["United Kingdom", "Canada", "South Africa"], await TextsAsync(".country"));
    }

    [Fact]
    public async Task ArrowsMoveRoundTheListAndEnterChooses()
    {
        await SearchAsync("londo");
        Assert.Null(await ActiveCountryAsync());
        (string Key, string Country)[] steps =
            [("ArrowUp", "South Africa"), ("ArrowDown", "United Kingdom"), ("ArrowUp", "South Africa"), ("ArrowUp", "Canada")];
        foreach ((string key, string country) in steps)
        {
            await _page.Keyboard.PressAsync(key);
            Assert.Equal(country, await ActiveCountryAsync());
            Assert.Equal([country], await TextsAsync("[aria-selected=true] .country"));
        }

        await _page.Keyboard.PressAsync("Enter");

        Assert.Equal(("London", false), await BoxAsync());
        Assert.Equal("London, Canada: population 346,765", await StatusAsync());
    }

    [Fact]
    public async Task AClickChooses()
    {
        await SearchAsync("sao");
        await _page.ClickAsync("[role=option]");

        Assert.Equal(("São Paulo", false), await BoxAsync());
    }

    [Fact]
    public async Task EscapeClosesTheListAndThenClearsTheBox()
    {
        await SearchAsync("lon");
        Assert.Equal(("lon", true), await BoxAsync());

        await _page.Keyboard.PressAsync("Escape");
        Assert.Equal(("lon", false), await BoxAsync());

        await _page.Keyboard.PressAsync("Escape");
        Assert.Equal(("", false), await BoxAsync());
    }

    [Fact]
    public async Task AnInputMethodKeepsItsKeysWhileItComposes()
    {
        await _page.Client.SendAsync("Input.imeSetComposition", new { text = "lon", selectionStart = 3, selectionEnd = 3 });
        await ReplyAsync();

        await _page.Keyboard.PressAsync("ArrowDown");
        Assert.Null(await ActiveCountryAsync());

        await _page.Keyboard.PressAsync("Escape");
        Assert.Equal(("lon", true), await BoxAsync());
    }

    [Fact]
    public async Task MarkupInAnEntryStaysText()
    {
        await SearchAsync("evil");
        Assert.Equal([Site.Markup], await TextsAsync(".name"));
        Assert.Equal(["<i>"], await TextsAsync(".country"));
        Assert.Empty(await TextsAsync("img, b, i"));

        await _page.Keyboard.PressAsync("ArrowDown");
        await _page.Keyboard.PressAsync("Enter");
        Assert.StartsWith(Site.Markup, await StatusAsync());
        Assert.Empty(await TextsAsync("img, b, i"));
    }

    [Fact]
    public async Task ALateReplyDoesNotReplaceANewerOne()
    {
        await HoldNextReplyAsync();
        await SearchAsync("lis");

        Assert.Contains("London", await ReleaseHeldReplyAsync());
        Assert.Equal(["Lisbon"], await TextsAsync(".name"));
    }

    [Fact]
    public async Task ALateReplyDoesNotReopenAClosedList()
    {
        await HoldNextReplyAsync();
        await _page.Keyboard.TypeAsync("l");
        await _page.Keyboard.PressAsync("Escape");

        Assert.Contains("London", await ReleaseHeldReplyAsync());
        Assert.Equal(("l", false), await BoxAsync());
    }

    [Fact]
    public async Task TheChoiceStandsOutAndOutlastsTheFocus()
    {
        await SearchAsync("london");
        Look timing = await StatusLookAsync();
        await _page.ClickAsync("[role=option]");
        await _page.ClickAsync("#hint");

        Assert.False(await BoxHasFocusAsync());
        Assert.Equal("London, United Kingdom: population 7,556,900", await StatusAsync());
        AssertStandsOut(await StatusLookAsync(), timing);
    }

    [Fact]
    public async Task AnErrorStandsOutAndOutlastsTheFocus()
    {
        await SearchAsync("l");
        Look timing = await StatusLookAsync();
        await _page.SetOfflineModeAsync(true);
        await SearchAsync("o");
        await _page.ClickAsync("#hint");

        Assert.StartsWith("The server did not answer", await StatusAsync());
        AssertStandsOut(await StatusLookAsync(), timing);
    }

    [Theory]
    [InlineData(320)]
    [InlineData(360)]
    [InlineData(500)]
    public async Task NoNameBreaksWithinAWord(int width)
    {
        await _page.SetViewportAsync(new ViewPortOptions { Width = width, Height = 640 });
        await SearchAsync("lodnon");

        int[] linesOfEachWord = await _page.EvaluateExpressionAsync<int[]>(
            "[...document.querySelectorAll('mark')].map(word => word.getClientRects().length)");
        Assert.Equal([1, 1, 1], linesOfEachWord);
        Assert.Equal(width, await _page.EvaluateExpressionAsync<int>("document.documentElement.scrollWidth"));
    }

    [Fact]
    public async Task AStaleListCannotBeChosenFrom()
    {
        await SearchAsync("lond");
        await ReplaceTextAndHoldReplyAsync("sao");

        await _page.Keyboard.PressAsync("ArrowDown");
        Assert.Null(await ActiveCountryAsync());
        await _page.Keyboard.PressAsync("Enter");
        await _page.EvaluateExpressionAsync("document.querySelector('[role=option]')?.click()");

        Assert.Equal("sao", (await BoxAsync()).Text);
    }

    [Fact]
    public async Task AStalledServerIsReportedAndItsReplyStillCounts()
    {
        await SearchAsync("lond");
        await ReplaceTextAndHoldReplyAsync("sao");

        await _page.WaitForSelectorAsync("[role=status].error");
        Assert.StartsWith("The server is not answering", await StatusAsync());
        Assert.Equal(("sao", false), await BoxAsync());

        await ReleaseHeldReplyAsync();
        Assert.Equal(["São Paulo"], await TextsAsync(".name"));
        Assert.Contains("cities searched", await StatusAsync());
    }

    [Fact]
    public async Task ADoubleClickOnARowFollowsNoLinkThatTakesItsPlace()
    {
        // Links are counted, and never followed.
        await _page.EvaluateExpressionAsync("""
            window.followed = 0;
            addEventListener('click', event => {
                followed += event.target.matches('a') && !event.defaultPrevented;
                event.preventDefault();
            });
            """);
        BoundingBox link = await (await _page.QuerySelectorAsync("footer a")).BoundingBoxAsync();
        (decimal x, decimal y) = (link.X + (link.Width / 2), link.Y + (link.Height / 2));
        await SearchAsync("lond");

        await _page.Mouse.ClickAsync(x, y, new ClickOptions { Count = 2 });
        Assert.Equal(("London", false), await BoxAsync());
        Assert.True(await BoxHasFocusAsync());
        Assert.Equal(0, await _page.EvaluateExpressionAsync<int>("followed"));

        await _page.Mouse.ClickAsync(x, y);
        Assert.Equal(1, await _page.EvaluateExpressionAsync<int>("followed"));
    }

    private static void AssertStandsOut(Look line, Look timing)
    {
        Assert.NotEqual(timing.Colour, line.Colour);
        Assert.True(line.Size > timing.Size && line.Weight > timing.Weight, $"{line} is no larger or no bolder than {timing}.");
    }

    private async Task ReplaceTextAndHoldReplyAsync(string text)
    {
        await HoldNextReplyAsync();
        await _page.EvaluateExpressionAsync($"{Box}.select()");
        await _page.Keyboard.SendCharacterAsync(text);
    }

    private Task<Look> StatusLookAsync() => _page.EvaluateFunctionAsync<Look>("""
        () => {
            const style = getComputedStyle(document.querySelector('[role=status]'));
            return { colour: style.color, size: parseFloat(style.fontSize), weight: Number(style.fontWeight) };
        }
        """);

    private Task<bool> BoxHasFocusAsync() => _page.EvaluateExpressionAsync<bool>($"document.activeElement === {Box}");

    private async Task SearchAsync(string text)
    {
        await _page.Keyboard.TypeAsync(text);
        await ReplyAsync();
    }

    private Task<IElementHandle> ReplyAsync() => _page.WaitForSelectorAsync("[role=listbox][aria-busy=false]");

    // The held reply is already parsed, so the page has dealt with it before the timer fires.
    private Task HoldNextReplyAsync() => _page.EvaluateFunctionAsync("""
        () => {
            const realFetch = window.fetch;
            window.fetch = request => new Promise(deliver => {
                window.fetch = realFetch;
                const parsed = realFetch(request).then(response => response.json());
                window.releaseHeldReply = async () => {
                    const reply = await parsed;
                    deliver({ ok: true, json: async () => reply });
                    await new Promise(resume => setTimeout(resume));
                    return reply.cities.map(city => city.name);
                };
            });
        }
        """);

    private Task<string[]> ReleaseHeldReplyAsync() => _page.EvaluateExpressionAsync<string[]>("releaseHeldReply()");

    private Task<string[]> TextsAsync(string selector) =>
        _page.EvaluateFunctionAsync<string[]>("selector => [...document.querySelectorAll(selector)].map(found => found.textContent)", selector);

    private async Task<string> StatusAsync() => Assert.Single(await TextsAsync("[role=status]"));

    private Task<string> ActiveCountryAsync() => _page.EvaluateExpressionAsync<string>(
        $"document.getElementById({Box}.getAttribute('aria-activedescendant'))?.querySelector('.country').textContent ?? null");

    private async Task<(string Text, bool IsExpanded)> BoxAsync() =>
        (await _page.EvaluateExpressionAsync<string>($"{Box}.value"), await _page.EvaluateExpressionAsync<bool>($"{Box}.ariaExpanded === 'true'"));

    private sealed record Look(string Colour, double Size, int Weight);
}
