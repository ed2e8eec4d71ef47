using PuppeteerSharp;

[assembly: AssemblyFixture(typeof(HighPerfPrefix.Browser.Tests.Site))]

namespace HighPerfPrefix.Browser.Tests;

/// <summary>The sample over a few cities, and one browser that all tests share.</summary>
public sealed class Site : IAsyncLifetime
{
    public const string Markup = "<img src=x onerror=alert(1)> Evil <b>Town</b>";
    public const string SharedChoices = "shared";

    /// <summary>Classes that open pages take turns, since only one page has the focus.</summary>
    public const string Browser = "browser";

    private static readonly (string Name, string OtherNames, string Country, string Region, int Population)[] Cities =
    [
        ("London", "", "CA", "08", 346_765),
        ("London", "", "GB", "", 7_556_900),
        ("East London", "", "ZA", "", 278_676),
        ("Lisbon", "", "PT", "", 517_802),
        ("São Paulo", "SAO", "BR", "", 10_021_295),
        ("𠮷田 Yoshida", "", "JP", "", 20_000),
        ("Munich", "Muenchen,München,Мюнхен", "DE", "", 1_260_391),
        ("Springfield", "", "US", "IL", 116_250),
        ("Springfield", "", "US", "MO", 159_498),
        ("Springfield", "", "US", "OR", 59_403),
        (Markup, "<b>Wicked</b>", "<i>", "", 15_000),
    ];

    private readonly string _folder = Directory.CreateTempSubdirectory("hpprefix-test-").FullName;
    private SampleProcess _sample;
    private IBrowser _browser;

    public string Address { get; private set; }

    private string CitiesFile => Path.Join(_folder, "cities.txt");

    public async ValueTask InitializeAsync()
    {
        await File.WriteAllLinesAsync(
            CitiesFile,
            Cities.Select((city, id) => $"{id}\t{city.Name}\t\t{city.OtherNames}\t\t\t\t\t{city.Country}\t\t{city.Region}\t\t\t\t{city.Population}"));
        await File.WriteAllLinesAsync(Path.Join(_folder, "admin1Codes.txt"), ["US.IL\tIllinois", "US.MO\tMissouri"]);
        _sample = Start(SharedChoices);
        Address = await _sample.AddressAsync();
    }

    public async Task<IPage> OpenPageAsync(string address)
    {
        _browser ??= await LaunchAsync();
        IPage page = await _browser.NewPageAsync();
        await page.GoToAsync(address);
        await page.FocusAsync("[role=combobox]");
        return page;
    }

    public async ValueTask DisposeAsync()
    {
        _sample?.Dispose();
        Directory.Delete(_folder, recursive: true);
        if (_browser is not null)
        {
            await _browser.DisposeAsync();
        }
    }

    /// <summary>Starts a server that keeps its choices under this name.</summary>
    internal SampleProcess Start(string choices) => new(CitiesFile, "--port", "0", "--folder", Path.Join(_folder, choices));

    private static Task<IBrowser> LaunchAsync()
    {
        string[] folders = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator);
        string chromium = folders.Select(folder => Path.Combine(folder, "chromium")).FirstOrDefault(File.Exists);
        Assert.SkipWhen(chromium is null, "chromium is not on the PATH.");

        string[] offline =
        [
            "--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic", "--no-first-run",
            "--no-proxy-server", "--host-resolver-rules=\"MAP * ~NOTFOUND, EXCLUDE 127.0.0.1\"",
        ];

        // Chromium's sandbox does not start as root.
        string[] sandbox = Environment.IsPrivilegedProcess ? ["--no-sandbox"] : [];
        return Puppeteer.LaunchAsync(new LaunchOptions { ExecutablePath = chromium, Args = ["--disable-gpu", .. offline, .. sandbox] });
    }
}
