using System.Text;
using HighPerfPrefix.Bits;
using HighPerfPrefix.Format;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Suggestions;

/// <summary>Writes <see cref="EntryDetails"/>. A key's rank is known only after the sort, so each use of a key gets an item now and its rank then.</summary>
internal sealed class EntryDetailsWriter : IDisposable
{
    private readonly NativeList<long> _firstItems = new();
    private readonly NativeList<long> _firstAliases = new();
    private readonly TextStoreWriter _aliases = new();

    // Until it is resolved, an item has its entry's standing in place of the rank.
    private readonly NativeList<long> _items = new();

    /// <summary>Starts the entry with the next standing.</summary>
    public void BeginEntry(List<Extra> extras)
    {
        _firstItems.Add(_items.Count);
        _firstAliases.Add(_aliases.Count);
        foreach (Extra alias in extras.Where(extra => extra.Kind == KeyKind.AliasStart))
        {
            _aliases.Add(Encoding.UTF8.GetBytes(alias.Text));
        }
    }

    /// <summary>Returns the number of a new item of that entry. Items ascend with the standings.</summary>
    public long AddItem(bool startsName)
    {
        _items.Add(EntryKeys.ItemOf(_firstItems.Count - 1, startsName));
        return _items.Count - 1;
    }

    /// <summary>Gives an item its key, and returns its entry's standing.</summary>
    public long Resolve(long item, long key)
    {
        long standing = _items[item] >> 1;
        _items[item] = EntryKeys.ItemOf(key, startsName: (_items[item] & 1) != 0);
        return standing;
    }

    public void WriteTo(LayoutWriter layout)
    {
        _firstItems.Add(_items.Count);
        foreach (NativeList<long> numbers in (ReadOnlySpan<NativeList<long>>)[_firstItems, _items, _firstAliases])
        {
            PackedArrayBuilder.Write(layout, numbers.Region, PackedArrayBuilder.LeastWidth(numbers.Region));
        }

        _aliases.WriteTo(layout);
    }

    public void Dispose()
    {
        _firstItems.Dispose();
        _firstAliases.Dispose();
        _aliases.Dispose();
        _items.Dispose();
    }
}
