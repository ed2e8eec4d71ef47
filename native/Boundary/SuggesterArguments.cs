using static HighPerfPrefix.Native.Pointers;

namespace HighPerfPrefix.Native;

/// <summary>Reads the caller's entries and filters for a suggester.</summary>
internal static unsafe class SuggesterArguments
{
    public static SuggesterEntry Read(CSuggesterEntry* entry)
    {
        Require(entry);
        CSuggesterEntry given = Growable.Read(entry);
        return new SuggesterEntry(TextOf(given.Text, "text"), given.Weight)
        {
            Value = Bytes(given.Value.Data, given.Value.Length, "value").ToArray(),
            Aliases = ReadAll(given.Aliases, given.AliasCount, "aliases", static alias => TextOf(alias, "alias")),
            Keywords = ReadAll(given.Keywords, given.KeywordCount, "keywords", static keywords => TextOf(keywords, "keyword")),
            Filters = ReadAll(given.Filters, given.FilterCount, "filters", static filter => (Name(filter.Field), TextOf(filter.Value, "value"))),
        };
    }

    public static SuggestFilter[] Read(CWhere* where)
    {
        CWhere given = Growable.Read(where);
        return
        [
            .. ReadAll(given.Required, given.RequiredCount, "required", static pair => FilterOf(pair, excludes: false)),
            .. ReadAll(given.Excluded, given.ExcludedCount, "excluded", static pair => FilterOf(pair, excludes: true)),
        ];
    }

    private static SuggestFilter FilterOf(CFieldValue pair, bool excludes) => new(Name(pair.Field), TextOf(pair.Value, "value"), excludes);

    private static string TextOf(CBytes text, string what) => Pointers.Text(Bytes(text.Data, text.Length, what), what);

    private static TResult[] ReadAll<T, TResult>(T* items, nuint count, string name, Converter<T, TResult> read)
        where T : unmanaged => count == 0 ? [] : Array.ConvertAll(Items(items, count, name).ToArray(), read);
}
