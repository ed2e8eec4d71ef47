using System.Collections.Immutable;
using System.Runtime.InteropServices;
using HighPerfPrefix.Format;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Suggestions;

/// <summary>
/// A suggester's entries as of one commit: those of its file and of some <see cref="Supplement"/>s, less those that were withdrawn. The
/// file's entries are numbered by their standings, and each added one gets the next number. It never changes.
/// </summary>
/// <remarks>
/// A commit makes one supplement, which takes in the newest ones that are not much larger. So there are only a few, and an entry is built
/// again a few times in all. The first commit holds the whole <see cref="CharacterMap"/>, so that a reader still needs no ICU.
/// </remarks>
internal sealed record EntryChanges(Catalogue Origin, Supplement[] Supplements, ImmutableHashSet<long> Withdrawn, long NextNumber, long LoggedCount)
{
    private const long NoNumber = -1;

    /// <summary>A supplement stays apart once it has so many times the entries of the next.</summary>
    private const int Growth = 8;

    public long EntryCount => NextNumber - Withdrawn.Count;

    /// <summary>It lies in a commit, which is pinned.</summary>
    private ArraySegment<byte> Mappings { get; init; }

    public static EntryChanges None(Catalogue origin) => new(origin, [], [], origin.Count, LoggedCount: 0);

    /// <summary>Writes a change: the entry that goes, and the one that comes, of which either may be missing.</summary>
    public void Write(List<byte> record, long? withdrawn, WholeEntry? added)
    {
        if (record is [])
        {
            record.WriteBytes(Mappings.Count == 0 ? CharacterMapBuilder.WholeMappings.AsSpan() : []);
        }

        record.Write(withdrawn ?? NoNumber);
        record.Write((byte)(added is null ? 0 : 1));
        added?.Write(record);
    }

    public EntryChanges Then(IEnumerable<ArraySegment<byte>> commits)
    {
        (ImmutableHashSet<long>.Builder withdrawn, List<NumberedEntry> added) = (Withdrawn.ToBuilder(), []);
        (ArraySegment<byte> mappings, long next, long logged) = (Mappings, NextNumber, LoggedCount);
        foreach (ArraySegment<byte> content in commits)
        {
            var commit = new RecordReader(content);
            mappings = commit.ReadBytes() is { Count: > 0 } own && mappings.Count == 0 ? own : mappings;
            for (; commit.Rest.Count > 0; logged++)
            {
                long number = commit.Read<long>();
                IndexFormatException.ThrowIf(Origin.Rules.IsFirstEdition || (number != NoNumber && ((ulong)number >= (ulong)next || !withdrawn.Add(number))));
                if (commit.Read<byte>() != 0)
                {
                    added.Add(new NumberedEntry(next++, WholeEntry.Read(ref commit, Origin)));
                }
            }
        }

        var later = this with { Withdrawn = withdrawn.ToImmutable(), NextNumber = next, LoggedCount = logged, Mappings = mappings };
        return logged == LoggedCount ? this : later with { Supplements = later.SupplementsWith(added) };
    }

    /// <summary>A search of each catalogue, oldest first.</summary>
    public SuggestionSearch[] Search(StoredStructure owner, ReadOnlySpan<char> text, SuggestOptions options, CancellationToken cancellationToken)
    {
        var searches = new SuggestionSearch[1 + Supplements.Length];
        searches[0] = new(owner, Origin, text, options, cancellationToken) { IsWithdrawn = Withdrawn.Contains };
        for (int i = 0; i < Supplements.Length; i++)
        {
            List<NumberedEntry> entries = Supplements[i].Entries;
            searches[i + 1] = new(owner, Supplements[i].Catalogue, text, options, cancellationToken)
            {
                IsWithdrawn = standing => Withdrawn.Contains(entries[(int)standing].Number),
            };
        }

        return searches;
    }

    /// <summary>The entries that have exactly this text and this value.</summary>
    public List<NumberedEntry> Named(string text, byte[] value) =>
    [
        .. Origin.Named(text, value).Where(slot => !Withdrawn.Contains(slot.Standing)).Select(slot => new NumberedEntry(slot.Standing, Origin.Read(slot))),
        .. Supplements.SelectMany(added => added.Catalogue.Named(text, value).Select(slot => added.Entries[(int)slot.Standing])).Where(IsLive),
    ];

    /// <summary>Every entry. Of two with the same weight and text, the one that stands first comes first.</summary>
    public IEnumerable<WholeEntry> All() => Origin.Ranking.OnePerEntry().Where(slot => !Withdrawn.Contains(slot.Standing)).Select(Origin.Read)
        .Concat(Supplements.SelectMany(added => added.Entries).Where(IsLive).Select(added => added.Entry));

    /// <summary>Whether the file was built with any of these abilities, or has gained an entry that needs one.</summary>
    public bool Has(Abilities abilities) => Origin.Rules.Has(abilities)
        || Supplements.SelectMany(added => added.Entries).Any(added => (Extra.AbilitiesFor(added.Entry.Extras) & abilities) != 0 && IsLive(added));

    private bool IsLive(NumberedEntry entry) => !Withdrawn.Contains(entry.Number);

    private unsafe Supplement[] SupplementsWith(List<NumberedEntry> added)
    {
        int kept = Supplements.Length;
        while (kept > 0 && Supplements[kept - 1].Entries.Count < (long)Growth * added.Count)
        {
            added.AddRange(Supplements[--kept].Entries);
        }

        added.RemoveAll(entry => !IsLive(entry));
        var characters = new CharacterMap(new Region((byte*)Unsafe.AsPointer(ref MemoryMarshal.GetReference(Mappings.AsSpan())), Mappings.Count));
        return added is [] ? Supplements[..kept] : [.. Supplements[..kept], new Supplement(added, Origin, characters)];
    }
}
