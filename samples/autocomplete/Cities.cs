using System.Diagnostics;
using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using HighPerfPrefix;

namespace Autocomplete;

/// <summary>
/// A suggester of cities that learns from choices. A city's weight starts as its population, and each choice adds to it in the suggester's
/// file. Its value is its id, since a change names an entry by its text and its value, and many cities share a name.
/// </summary>
internal sealed class Cities : IDisposable
{
    private const string CountryField = "country";

    // More than any population, so that one choice shows. A busy site would take far less.
    private const double ChoiceWeight = 100_000_000;

    private readonly Dictionary<long, Place> _places;
    private readonly Dictionary<string, int> _countByCountry;

    // An editor serves one thread at a time. Searches have a lock of their own, so they never wait for the disk.
    private readonly Lock _editing = new(), _searching = new();
    private readonly SuggesterEditor _editor;
    private Suggester _latest;

    /// <summary>Opens the suggester of these cities in a folder, and builds it if this is the first time.</summary>
    public Cities(Dictionary<long, Place> places, string folder)
    {
        _places = places;
        _countByCountry = places.Values.CountBy(place => place.Country).ToDictionary();

        // Another list of cities gets another file.
        string fingerprint = Convert.ToHexStringLower(SHA256.HashData(JsonSerializer.SerializeToUtf8Bytes(places)), 0, 4);
        FilePath = Path.Join(Directory.CreateDirectory(folder).FullName, $"cities-{fingerprint}.hpx");
        if (!File.Exists(FilePath))
        {
            Build(places.Values, FilePath);
        }

        _editor = SuggesterEditor.Open(FilePath, new EditOptions { Timeout = TimeSpan.Zero });
        _latest = _editor.Snapshot();
    }

    public string FilePath { get; }

    public int Count => _places.Count;

    /// <summary>The codes of the countries that have a city.</summary>
    public IEnumerable<string> Countries => _countByCountry.Keys;

    /// <summary>With no country, it searches them all.</summary>
    public Reply Suggest(string typed, string? country = null)
    {
        var options = new SuggestOptions { Limit = 10, Where = string.IsNullOrEmpty(country) ? null : [new SuggestFilter(CountryField, country)] };
        int searched = string.IsNullOrEmpty(country) ? Count : _countByCountry.GetValueOrDefault(country);
        lock (_searching)
        {
            long start = Stopwatch.GetTimestamp();
            IReadOnlyList<Suggestion> found = _latest.Suggest(typed, options);
            TimeSpan elapsed = Stopwatch.GetElapsedTime(start);
            return new Reply([.. found.Select(ToCity)], searched, elapsed.TotalMicroseconds);
        }
    }

    /// <summary>Counts a choice, which is on disk when this returns. It returns false if there is no such city.</summary>
    public bool TryChoose(long id)
    {
        if (!_places.TryGetValue(id, out Place? place))
        {
            return false;
        }

        lock (_editing)
        {
            try
            {
                _editor.Increment(place.Name, ChoiceWeight, ValueOf(place));
                _editor.Commit();
            }
            catch
            {
                // Otherwise it would count with the next choice, though the page has reported it lost.
                _editor.Rollback();
                throw;
            }

            // The first search of a file with changes compiles more code, which would otherwise count in a visitor's time.
            Suggester after = _editor.Snapshot();
            after.Suggest(place.Name);
            using Suggester before = _latest;
            lock (_searching)
            {
                _latest = after;
            }
        }

        return true;
    }

    public void Dispose()
    {
        _latest.Dispose();
        _editor.Dispose();
    }

    private static void Build(IEnumerable<Place> places, string path)
    {
        // With later words, "york" finds New York too, and with any order so does "york new".
        using var builder = new SuggesterBuilder(path, new SuggesterOptions
        {
            ExactFirst = true,
            LaterWords = true,
            AnyOrder = true,
            FilterFields = [CountryField],
            Values = ValueMode.Unique,
        });
        foreach (Place place in places)
        {
            builder.Add(new SuggesterEntry(place.Name, place.Population)
            {
                Aliases = place.OtherNames,
                Keywords = [place.Region],
                Filters = [(CountryField, place.Country)],
                Value = ValueOf(place),
            });
        }

        builder.Build().Dispose();
    }

    private static byte[] ValueOf(Place place) => Encoding.UTF8.GetBytes(place.Id.ToString(CultureInfo.InvariantCulture));

    private City ToCity(Suggestion found)
    {
        Place place = _places[long.Parse(found.Value.Span, CultureInfo.InvariantCulture)];
        long choices = (long)((found.Weight - place.Population) / ChoiceWeight);
        Part[] matches = [.. found.Matches.Select(part => new Part(part.Start.Value, part.End.Value))];
        return new City(place.Id, found.Text, found.Alias, place.Country, place.Region, place.Population, choices, found.Typos, matches);
    }
}

/// <summary>A suggestion as the page gets it. The matches lie in the alias if there is one, and else in the name.</summary>
internal sealed record City(long Id, string Name, string? Alias, string Country, string Region, long Population, long Choices, int Typos, Part[] Matches);

/// <summary>It counts UTF-16 units, as JavaScript's strings do.</summary>
internal sealed record Part(int Start, int End);

internal sealed record Reply(City[] Cities, int Searched, double Microseconds);

internal sealed record Choice(long Id);
