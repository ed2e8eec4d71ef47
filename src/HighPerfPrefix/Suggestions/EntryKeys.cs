using System.Diagnostics.CodeAnalysis;
using HighPerfPrefix.Format;

namespace HighPerfPrefix.Suggestions;

/// <summary>
/// The keys of one entry, by their ranks in the trie: its filter values, then the keys of its text and of each alias in turn, and then
/// its keywords. A name's words are in the order that <see cref="FoldedName"/> gives them.
/// </summary>
internal readonly struct EntryKeys(PackedArray items, long start, long end)
{
    public long Count => end - start;

    public long this[long index] => (long)(items.ValueAt(start + index) >> 1);

    public static long ItemOf(long key, bool startsName) => (key << 1) | (startsName ? 1u : 0);

    /// <summary>Whether a key is the first of the text or of an alias.</summary>
    public bool StartsName(long index) => (items.ValueAt(start + index) & 1) != 0;
}

/// <summary>Each entry's keys and aliases, by its standing. With those a search takes the entries of one key, and tests the rest of its query.</summary>
[SuppressMessage("Design", "CA1001", Justification = "Nested structures own no memory.")]
internal sealed class EntryDetails
{
    private readonly PackedArray _firstItems;
    private readonly PackedArray _items;
    private readonly PackedArray _firstAliases;
    private readonly TextStore _aliases;

    public EntryDetails(LayoutReader layout) => (_firstItems, _items, _firstAliases, _aliases) = (new(layout), new(layout), new(layout), new(layout));

    public EntryKeys KeysOf(long standing)
    {
        (ulong start, ulong end) = (_firstItems.ValueAt(standing), _firstItems.ValueAt(standing + 1));

        // Items of no width would take no room however many a forged file claims.
        IndexFormatException.ThrowIf(start > end || end > (ulong)_items.Count || (_items.Width == 0 && end > start));
        return new EntryKeys(_items, (long)start, (long)end);
    }

    /// <summary>Starts to load the keys of some entries, which lie far apart. It changes the numbers.</summary>
    public void Prefetch(Span<long> standings)
    {
        _firstItems.Prefetch(standings);
        foreach (ref long standing in standings)
        {
            standing = (long)_firstItems.ValueAt(standing);
        }

        _items.Prefetch(standings);
    }

    /// <summary>An entry's alias, counted from 0.</summary>
    public string AliasOf(long standing, int alias)
    {
        long number = (long)_firstAliases.ValueAt(standing) + alias;
        IndexFormatException.ThrowIf((ulong)number >= (ulong)_aliases.Count);
        return _aliases[number];
    }
}
