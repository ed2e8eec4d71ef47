using System.Net;
using System.Net.Http.Json;
using PuppeteerSharp;

namespace HighPerfPrefix.Browser.Tests;

/// <summary>How the sample learns from choices.</summary>
[Collection(Site.Browser)]
public sealed class ChoiceTests(Site site)
{
    [Fact]
    public async Task AChoiceLiftsThatCityAloneAndOutlastsAKilledServer()
    {
        using (SampleProcess first = site.Start("lifted"))
        {
            await using IPage page = await site.OpenPageAsync(await first.AddressAsync());
            Assert.Equal(["United Kingdom", "Canada", "South Africa"], await SearchAsync(page));
            Assert.Equal("London, Canada: population 346,765. Chosen once, so it ranks higher.", await ChooseAsync(page, 1));

            Assert.Equal(["Canada chosen once", "United Kingdom", "South Africa"], await SearchAsync(page));
            Assert.EndsWith("Chosen 2 times, so it ranks higher.", await ChooseAsync(page, 0));
        }

        using SampleProcess second = site.Start("lifted");
        await using IPage later = await site.OpenPageAsync(await second.AddressAsync());
        Assert.Equal(["Canada chosen 2 times", "United Kingdom", "South Africa"], await SearchAsync(later));

        await later.SetOfflineModeAsync(true);
        Assert.EndsWith("The server did not count this choice.", await ChooseAsync(later, 0));
    }

    [Fact]
    public async Task OnlyAKnownCityInJsonIsCounted()
    {
        using var client = new HttpClient(new HttpClientHandler { UseProxy = false }) { BaseAddress = new Uri(site.Address) };
        using var plainText = new StringContent("""{"id": 0}""");
        using HttpResponseMessage unknown = await client.PostAsJsonAsync("choose", new { id = 999 }, TestContext.Current.CancellationToken);
        using HttpResponseMessage notJson = await client.PostAsync("choose", plainText, TestContext.Current.CancellationToken);

        Assert.Equal((HttpStatusCode.NotFound, HttpStatusCode.UnsupportedMediaType), (unknown.StatusCode, notJson.StatusCode));
    }

    [Fact]
    public async Task ASecondServerOfTheSameChoicesIsRefused()
    {
        using SampleProcess second = site.Start(Site.SharedChoices);
        (int status, string error) = await second.ExitAsync();

        Assert.Equal(2, status);
        Assert.EndsWith("give this one another --folder.", error.TrimEnd());
    }

    /// <summary>Lists the country of each London, and how often it was chosen.</summary>
    private static async Task<string[]> SearchAsync(IPage page)
    {
        await page.EvaluateExpressionAsync("document.querySelector('[role=combobox]').select()");
        await page.Keyboard.SendCharacterAsync("londo");
        await page.WaitForSelectorAsync("[role=listbox][aria-busy=false] [role=option]");
        return await page.EvaluateExpressionAsync<string[]>("""
            [...document.querySelectorAll('[role=option]')]
                .map(city => [...city.querySelectorAll('.country, .chosen')].map(part => part.textContent).join(' '))
            """);
    }

    /// <summary>Returns the status once the server's answer has completed it.</summary>
    private static async Task<string> ChooseAsync(IPage page, int position)
    {
        const string Status = "document.querySelector('[role=status]').textContent";
        await page.ClickAsync($"#city-{position}");
        await page.WaitForExpressionAsync($"{Status}.endsWith('.')", new WaitForFunctionOptions { Polling = WaitForFunctionPollingOption.Mutation });
        return await page.EvaluateExpressionAsync<string>(Status);
    }
}
