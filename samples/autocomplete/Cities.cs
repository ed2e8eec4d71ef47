using System.Diagnostics;
using System.Globalization;
using System.Text;
using HighPerfPrefix;

namespace Autocomplete;

/// <summary>The cities of a GeoNames file. A city's weight is its population, and its value is its country's code and its region.</summary>
internal sealed class Cities(Suggester suggester, string[] countries) : IDisposable
{
    private const int NameColumn = 1, OtherNamesColumn = 3, CountryColumn = 8, RegionColumn = 10, PopulationColumn = 14;
    private const string CountryField = "country";

    // GeoNames gives the first name to its list of regions, and Debian the second.
    private static readonly string[] RegionFiles = ["admin1CodesASCII.txt", "admin1Codes.txt"];

    public long Count => suggester.EntryCount;

    /// <summary>The codes of the countries that have a city.</summary>
    public string[] Countries => countries;

    public static Cities Read(string path)
    {
        Dictionary<string, string> regions = RegionsBeside(path);
        HashSet<string> countries = [];

        // With later words, "york" finds New York too, and with any order so does "york new".
        using var builder = new SuggesterBuilder(new SuggesterOptions
        {
            ExactFirst = true,
            LaterWords = true,
            AnyOrder = true,
            FilterFields = [CountryField],
            Values = ValueMode.Unique,
        });
        foreach ((int index, string line) in File.ReadLines(path).Index())
        {
            string[] columns = line.Split('\t');
            if (columns.Length <= PopulationColumn || !long.TryParse(columns[PopulationColumn], CultureInfo.InvariantCulture, out long population))
            {
                throw new InvalidDataException($"{path} line {index + 1} has no population in column {PopulationColumn + 1}. Use a GeoNames file of cities.");
            }

            // A region with no name shows its code, unless that is a mere number.
            (string country, string code) = (columns[CountryColumn], columns[RegionColumn]);
            string region = regions.GetValueOrDefault($"{country}.{code}", code.All(char.IsAsciiLetter) ? code : "");
            countries.Add(country);
            builder.Add(new SuggesterEntry(columns[NameColumn], population)
            {
                Aliases = [.. columns[OtherNamesColumn].Split(',', StringSplitOptions.TrimEntries).Where(name => !IsAirportCode(name))],
                Keywords = [region],
                Filters = [(CountryField, country)],
                Value = Encoding.UTF8.GetBytes($"{country}\t{region}"),
            });
        }

        return new Cities(builder.Build(), [.. countries]);
    }

    /// <summary>With no country, it searches them all.</summary>
    public Reply Suggest(string typed, string? country = null)
    {
        var options = new SuggestOptions { Limit = 10, Where = string.IsNullOrEmpty(country) ? null : [new SuggestFilter(CountryField, country)] };
        long start = Stopwatch.GetTimestamp();
        IReadOnlyList<Suggestion> found = suggester.Suggest(typed, options);
        TimeSpan elapsed = Stopwatch.GetElapsedTime(start);
        return new Reply([.. found.Select(ToCity)], Count, elapsed.TotalMicroseconds);
    }

    public void Dispose() => suggester.Dispose();

    /// <summary>The names of regions, by codes such as US.IL.</summary>
    private static Dictionary<string, string> RegionsBeside(string citiesPath)
    {
        Dictionary<string, string> names = [];
        string? path = RegionFiles.Select(name => Path.Join(Path.GetDirectoryName(citiesPath), name)).FirstOrDefault(File.Exists);
        foreach (string line in path is null ? [] : File.ReadLines(path))
        {
            if (line.Split('\t') is [string code, string name, ..])
            {
                names[code] = name;
            }
        }

        return names;
    }

    // As a whole alias, a code would put its airport's town first after three letters of any other name.
    private static bool IsAirportCode(string name) => name.Length == 3 && name.All(char.IsAsciiLetterUpper);

    private static City ToCity(Suggestion found)
    {
        string[] place = Encoding.UTF8.GetString(found.Value.Span).Split('\t');
        Part[] matches = [.. found.Matches.Select(part => new Part(part.Start.Value, part.End.Value))];
        return new City(found.Text, found.Alias, Country: place[0], Region: place[1], (long)found.Weight, found.Typos, matches);
    }
}

/// <summary>A suggestion as the page gets it. The matches lie in the alias if there is one, and else in the name.</summary>
internal sealed record City(string Name, string? Alias, string Country, string Region, long Population, int Typos, Part[] Matches);

/// <summary>It counts UTF-16 units, as JavaScript's strings do.</summary>
internal sealed record Part(int Start, int End);

internal sealed record Reply(City[] Cities, long Searched, double Microseconds);
