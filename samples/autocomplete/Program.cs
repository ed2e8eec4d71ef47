using System.Net;
using Autocomplete;
using HighPerfPrefix;

const string DebianCities = "/usr/share/libtimezonemap/ui/cities15000.txt";
const ushort DefaultPort = 5080;

ushort port = DefaultPort;
string? citiesPath = null;
string folder = AppContext.BaseDirectory;
for (var rest = new Queue<string>(args); rest.TryDequeue(out string? argument);)
{
    if (citiesPath is null && argument is [not '-', ..])
    {
        citiesPath = argument;
    }
    else if (argument == "--folder" && rest.TryDequeue(out string? given) && given != "")
    {
        folder = given;
    }
    else if (argument != "--port" || !rest.TryDequeue(out string? number) || !ushort.TryParse(number, out port))
    {
        return Fail($"""
            Usage: Autocomplete [CITIES_FILE] [--port NUMBER] [--folder FOLDER]
            The port is {DefaultPort} by default, and 0 picks a free one. The folder keeps the choices, and is the program's own by default.
            """);
    }
}

citiesPath ??= DebianCities;
if (!File.Exists(citiesPath))
{
    return Fail($"There is no file {citiesPath}. Install Debian's libtimezonemap-data, or give the path of GeoNames' cities15000.txt.");
}

try
{
    using var cities = new Cities(GeoNames.Read(citiesPath), folder);

    // First queries of each kind compile the search, which would otherwise count in a visitor's time.
    cities.Suggest("amstredam");
    cities.Suggest("yrok new", "US");

    // The empty builder reads no settings, so none can open the server to other machines.
    var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory });
    builder.WebHost.UseKestrelCore().ConfigureKestrel(server => server.Listen(IPAddress.Loopback, port));
    builder.Services.AddRoutingCore();

    // The host would log a failure to start, such as a port in use, with a stack trace. It is reported below.
    builder.Logging.AddSimpleConsole().SetMinimumLevel(LogLevel.Warning).AddFilter("Microsoft.Extensions.Hosting", LogLevel.None);

    await using WebApplication app = builder.Build();
    app.UseFileServer();
    app.MapGet("/suggest", (string text, string? country) => cities.Suggest(text, country));
    app.MapGet("/countries", () => cities.Countries);

    // It takes only JSON, which a browser does not let another site's page send here.
    app.MapPost("/choose", (Choice choice) => cities.TryChoose(choice.Id) ? Results.NoContent() : Results.NotFound());

    await app.StartAsync();
    Console.WriteLine($"Search {cities.Count:N0} cities at {app.Urls.Single()} (Ctrl+C stops the server).");
    Console.WriteLine($"Choices are kept in {cities.FilePath}. Delete it to forget them.");
    await app.WaitForShutdownAsync();
    return 0;
}
catch (FileBusyException)
{
    return Fail($"Another server keeps its choices in {folder}. Stop that one, or give this one another --folder.");
}
catch (Exception error) when (error is IOException or InvalidDataException or UnauthorizedAccessException)
{
    return Fail(error.Message);
}

static int Fail(string message)
{
    Console.Error.WriteLine(message);
    return 2;
}
