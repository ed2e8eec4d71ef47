using System.Text;
using HighPerfPrefix.Bits;
using HighPerfPrefix.Building;
using HighPerfPrefix.Engines;
using HighPerfPrefix.Engines.Grammar.Building;
using HighPerfPrefix.Format;
using HighPerfPrefix.Memory;
using HighPerfPrefix.Payloads;
using HighPerfPrefix.Sorting;
using HighPerfPrefix.Stores.Packed;

namespace HighPerfPrefix.Suggestions;

/// <summary>Writes the sections of a <see cref="Suggester"/>, from entries in the order of their standings.</summary>
internal sealed class SuggesterWriter(EntryList entries, CharacterMap characters, SuggesterRules rules, BuildContext context) : IDisposable
{
    /// <summary>Up to here a double holds every whole number.</summary>
    private const double LargestWhole = 1L << 53;

    private readonly PackedKeyWriter _keys = new(IndexFileWriter.Scratch(context.ScratchFolder), context);
    private readonly TextStoreWriter _texts = new();
    private readonly WeightTreeBuilder _slots = new(context.ScratchFolder);
    private readonly NativeList<long> _firstSlots = new(1);
    private readonly EntryDetailsWriter? _details = rules.ListsKeysOfEntries ? new() : null;
    private readonly KeyMaker _maker = new(characters, rules);

    // One more than each entry's number, or 0 until it has one.
    private readonly NativeList<long> _entriesByStanding = new(entries.Count);
    private char[] _text = [];

    public IndexFile Write(IndexFileWriter file)
    {
        using var sections = new EngineSections();
        PackedKeyStore keys = AddCommonSections(sections);
        GrammarEngineBuilder.Write(sections, keys, new BlockLimits(), context);
        CharacterMapBuilder.Write(sections.Add(SectionType.SuggesterCharacters), _maker.Alphabet);
        return Finish(file, sections, keys.Count);
    }

    /// <summary>The same in memory and in a fraction of the time, with plain keys and no map.</summary>
    public IndexFile WriteForChanges()
    {
        using var sections = new EngineSections();
        return Finish(_keys.File, sections, AddCommonSections(sections).Count);
    }

    public void Dispose()
    {
        _keys.Dispose();
        _texts.Dispose();
        _slots.Dispose();
        _firstSlots.Dispose();
        _entriesByStanding.Dispose();
        _details?.Dispose();
    }

    private PackedKeyStore AddCommonSections(EngineSections sections)
    {
        entries.Group(AddKeysOf, AddSlots);
        PackedKeyStore keys = _keys.Finish();
        _texts.WriteTo(sections.Add(SectionType.SuggesterTexts));
        WriteRanking(sections.Add(SectionType.SuggesterRanking));
        sections.Keep(new TrieSketchWriter(keys, context.CancellationToken)).WriteTo(sections.Add(SectionType.SuggesterSketch));
        rules.Write(sections.Add(SectionType.SuggesterRules));
        _details?.WriteTo(sections.Add(SectionType.SuggesterDetails));
        return keys;
    }

    private IndexFile Finish(IndexFileWriter file, EngineSections sections, long keyCount)
    {
        sections.WriteTo(file);
        _slots.WriteTo(file);
        entries.Values?.WriteTo(file, context.CancellationToken);
        context.CancellationToken.ThrowIfCancellationRequested();
        return file.Commit(keyCount, _keys.KeySetId);
    }

    private void AddKeysOf(long standing, ExternalSorter sorter)
    {
        _text = _text.Length < entries.TextOf(standing).Length ? new char[2 * entries.TextOf(standing).Length] : _text;
        List<Extra> extras = entries.ExtrasOf(standing);
        _details?.BeginEntry(extras);
        _maker.Make(
            _text.AsSpan(0, Encoding.UTF8.GetChars(entries.TextOf(standing), _text)),
            extras,
            (key, startsName) => sorter.Add(key, _details?.AddItem(startsName) ?? standing));
    }

    /// <summary>An entry that has a key several times gets one slot.</summary>
    private void AddSlots(ReadOnlySpan<byte> key, ReadOnlySpan<long> uses)
    {
        _keys.TryAdd(key);
        (long rank, long slots, long previous) = (_firstSlots.Count - 1, _firstSlots[_firstSlots.Count - 1], -1);
        foreach (long use in uses)
        {
            long standing = _details?.Resolve(use, rank) ?? use;
            if (standing != previous)
            {
                _slots.Add(Ranking.MeritOf(standing, entries.Count));
                (slots, previous) = (slots + 1, standing);
            }

            if (_entriesByStanding[standing] == 0)
            {
                _texts.Add(entries.TextOf(standing));
                entries.Values?.Choose(entries.ValueOf(standing));
                _entriesByStanding[standing] = _texts.Count;
            }
        }

        _firstSlots.Add(slots);
    }

    private void WriteRanking(LayoutWriter layout)
    {
        IEnumerable<double> weights = Enumerable.Range(0, (int)entries.Count).Select(standing => entries.WeightOf(standing));
        bool areWhole = weights.All(weight => double.IsInteger(weight) && Math.Abs(weight) <= LargestWhole);
        long heaviest = Ranking.NumberOf(weights.FirstOrDefault(), areWhole);
        using var belowHeaviest = new NativeList<long>();
        foreach (double weight in weights)
        {
            belowHeaviest.Add(heaviest - Ranking.NumberOf(weight, areWhole));
        }

        layout.WriteCount(areWhole ? 1 : 0);
        layout.WriteWord((ulong)heaviest);
        EliasFanoSequenceBuilder.Write(layout, belowHeaviest.Region, SelectTables.Ones);
        layout.WriteCount(_firstSlots[_firstSlots.Count - 1]);
        EliasFanoSequenceBuilder.Write(layout, _firstSlots.Region, SelectTables.Ones);
        _entriesByStanding.Truncate(_firstSlots[_firstSlots.Count - 1] == entries.Count ? 0 : entries.Count);
        for (long standing = 0; standing < _entriesByStanding.Count; standing++)
        {
            _entriesByStanding[standing]--;
        }

        PackedArrayBuilder.Write(layout, _entriesByStanding.Region, PackedArrayBuilder.LeastWidth(_entriesByStanding.Region));
    }
}
