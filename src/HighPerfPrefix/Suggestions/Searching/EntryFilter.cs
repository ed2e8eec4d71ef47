using HighPerfPrefix.Text;

namespace HighPerfPrefix.Suggestions;

/// <summary>The filters of one query, as keys. A filter's value is one more key of its entry, which no text can match.</summary>
internal sealed class EntryFilter
{
    private readonly List<(long Key, ulong Field)> _wanted = [];
    private readonly List<long> _excluded = [];
    private readonly ulong _fields;

    /// <exception cref="ArgumentException">A field is unknown.</exception>
    public EntryFilter(IReadOnlyList<SuggestFilter> filters, SuggesterRules rules, KeyFinder finder, Ranking ranking)
    {
        foreach ((string name, string value, bool excludes) in filters)
        {
            int field = Array.IndexOf(rules.FilterFields, name) is >= 0 and int known ? known : throw UnknownField(name, rules.FilterFields);
            Utf8Text.RequireWholeCharacters(value ?? throw new ArgumentException($"The filter on '{name}' has a null value."));
            _fields |= excludes ? 0 : 1UL << field;
            if (finder.Exactly(KeyMaker.KeyOfFilter(field, value)) is { IsEmpty: false } key)
            {
                _wanted.AddRange(excludes ? [] : [(key.Start, 1UL << field)]);
                _excluded.AddRange(excludes ? [key.Start] : []);
            }
        }

        _wanted.Sort();
        _excluded.Sort();
        for (ulong rest = _fields; rest != 0; rest &= rest - 1)
        {
            var keys = new KeySet();
            _wanted.ForEach(each => keys.Add(each.Field == (rest & (0 - rest)) ? new RankRange(each.Key, each.Key + 1) : default));
            Narrowest = Narrowest is null || ranking.CountSlots(keys) < ranking.CountSlots(Narrowest) ? keys : Narrowest;
        }
    }

    /// <summary>The values of the field that keeps the fewest entries, or null if the filters only exclude.</summary>
    public KeySet? Narrowest { get; }

    public static ArgumentException UnknownField(string? name, string[] fields) => new(
        $"There is no filter field '{name}'; " +
        (fields is [] ? "this suggester has none, so name some when it is built." : $"use one of {string.Join(", ", fields.Select(known => $"'{known}'"))}."));

    public bool Admits(EntryKeys keys)
    {
        ulong held = 0;
        for (long i = 0; i < keys.Count && !keys.StartsName(i); i++)
        {
            int place = ~_wanted.BinarySearch((keys[i], 0));
            held |= place < _wanted.Count && _wanted[place].Key == keys[i] ? _wanted[place].Field : 0;
            if (_excluded.Count > 0 && _excluded.BinarySearch(keys[i]) >= 0)
            {
                return false;
            }
        }

        return held == _fields;
    }
}
