using System.Globalization;

namespace Autocomplete;

/// <summary>A city as its file describes it.</summary>
internal sealed record Place(long Id, string Name, string[] OtherNames, string Country, string Region, long Population);

/// <summary>Reads GeoNames' files of cities.</summary>
internal static class GeoNames
{
    private const int IdColumn = 0, NameColumn = 1, OtherNamesColumn = 3, CountryColumn = 8, RegionColumn = 10, PopulationColumn = 14;

    // GeoNames gives the first name to its list of regions, and Debian the second.
    private static readonly string[] RegionFiles = ["admin1CodesASCII.txt", "admin1Codes.txt"];

    /// <summary>The cities by their ids.</summary>
    public static Dictionary<long, Place> Read(string path)
    {
        Dictionary<string, string> regions = RegionsBeside(path);
        Dictionary<long, Place> places = [];
        foreach ((int index, string line) in File.ReadLines(path).Index())
        {
            string[] columns = line.Split('\t');
            if (columns.Length <= PopulationColumn || !TryParse(columns[PopulationColumn], out long population))
            {
                throw new InvalidDataException($"{path} line {index + 1} has no population in column {PopulationColumn + 1}. Use a GeoNames file of cities.");
            }

            // A region with no name shows its code, unless that is a mere number.
            (string country, string code) = (columns[CountryColumn], columns[RegionColumn]);
            string region = regions.GetValueOrDefault($"{country}.{code}", code.All(char.IsAsciiLetter) ? code : "");
            string[] otherNames = [.. columns[OtherNamesColumn].Split(',', StringSplitOptions.TrimEntries).Where(name => !IsAirportCode(name))];
            if (!TryParse(columns[IdColumn], out long id) || !places.TryAdd(id, new Place(id, columns[NameColumn], otherNames, country, region, population)))
            {
                throw new InvalidDataException($"{path} line {index + 1} has no id of its own in column {IdColumn + 1}. Give each city another number.");
            }
        }

        return places;
    }

    private static bool TryParse(string text, out long number) => long.TryParse(text, CultureInfo.InvariantCulture, out number);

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
}
