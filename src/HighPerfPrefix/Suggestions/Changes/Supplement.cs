using HighPerfPrefix.Building;
using HighPerfPrefix.Format;

namespace HighPerfPrefix.Suggestions;

/// <summary>An entry that a commit added, with the number by which a later one withdraws it.</summary>
internal readonly record struct NumberedEntry(long Number, WholeEntry Entry);

/// <summary>A small catalogue of entries that commits added. Many snapshots share it, so it lies in memory that the collector frees.</summary>
internal sealed class Supplement
{
    private static readonly BuildContext Context = BuildContext.Silent(maxThreads: 1, CancellationToken.None);

    private readonly byte[] _content;

    public Supplement(List<NumberedEntry> entries, Catalogue origin, CharacterMap characters)
    {
        entries.Sort(static (one, other) => WholeEntry.Compare(one.Entry, other.Entry) is not 0 and int order ? order : one.Number.CompareTo(other.Number));
        using var list = new EntryList(new SuggesterOptions { Values = origin.HasValues ? ValueMode.Last : ValueMode.None, MemoryLimit = 1L << 40 }, Context);
        Abilities abilities = origin.Rules.Abilities & ~(Abilities.Aliases | Abilities.Keywords);
        foreach ((_, WholeEntry entry) in entries)
        {
            list.Add(entry.Text, entry.Weight, entry.Value, Extra.Encode(entry.Extras));
            abilities |= Extra.AbilitiesFor(entry.Extras);
        }

        list.TakeAsSorted();
        using var writer = new SuggesterWriter(list, characters, origin.Rules with { Abilities = abilities }, Context);
        using IndexFile written = writer.WriteForChanges();
        written.Content.AsSpan().CopyTo(_content = CommitLog.RoomFor((int)written.Length));
        using IndexFile file = IndexFile.Open(_content);
        (Entries, Catalogue) = (entries, new Catalogue(file, characters));
    }

    /// <summary>By standing.</summary>
    public List<NumberedEntry> Entries { get; }

    /// <summary>It can be read for as long as this supplement is alive.</summary>
    public Catalogue Catalogue { get; }
}
