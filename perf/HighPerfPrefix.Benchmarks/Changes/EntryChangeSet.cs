namespace HighPerfPrefix.Benchmarks.Changes;

/// <summary>Changes to random entries of a list. As in a <see cref="ChangeSet"/>, the even ones add an entry and the odd ones remove one.</summary>
internal sealed class EntryChangeSet
{
    private readonly string _list;
    private readonly SuggesterEntry[] _entries;

    /// <summary>The entries are in random order, and the first of them change.</summary>
    private EntryChangeSet(string list, SuggesterEntry[] entries, int count)
    {
        (_list, _entries, Count) = (list, entries, count);
        Added = [.. entries.Take(count).Where((_, change) => ChangeSet.Adds(change))];
        Removed = [.. entries.Take(count).Where((_, change) => !ChangeSet.Adds(change))];
    }

    public int Count { get; }

    public SuggesterEntry[] Added { get; }

    public SuggesterEntry[] Removed { get; }

    public string Name => $"{_list}-entries-{_entries.Length}-{Count}";

    public string Title => $"{_list}, {_entries.Length:N0} entries";

    public IEnumerable<SuggesterEntry> Before => Removed.Concat(_entries.Skip(Count));

    /// <summary>Changed entries count as the last of a build.</summary>
    public IEnumerable<SuggesterEntry> After => _entries.Skip(Count).Concat(Added);

    /// <summary>The same list with 1% changed.</summary>
    public EntryChangeSet OnePercent => new(_list, _entries, _entries.Length / 100);

    /// <summary>Changes a third of the entries. It keeps only texts and weights, and each text once, so that a text names its entry.</summary>
    public static EntryChangeSet Of(string list, IEnumerable<SuggesterEntry> entries)
    {
        SuggesterEntry[] distinct = [.. entries.DistinctBy(entry => entry.Text).Select(entry => new SuggesterEntry(entry.Text, entry.Weight))];
        new Random(1).Shuffle(distinct);
        return new EntryChangeSet(list, distinct, distinct.Length / 3);
    }

    /// <summary>An entry as far as a random letter.</summary>
    public static string Typed(SuggesterEntry entry, Random random) => entry.Text[..random.Next(1, entry.Text.Length + 1)];

    public void Apply(SuggesterEditor editor, int change)
    {
        if (ChangeSet.Adds(change))
        {
            editor.Add(_entries[change].Text, _entries[change].Weight);
        }
        else
        {
            editor.Remove(_entries[change].Text);
        }
    }

    /// <summary>A fresh build, before the changes or after them all.</summary>
    public string Suggester(Workbench bench, bool isChanged) => bench.Kept($"{Name}.{(isChanged ? "after" : "before")}", path =>
    {
        using var builder = new SuggesterBuilder(path);
        foreach (SuggesterEntry entry in isChanged ? After : Before)
        {
            builder.Add(entry);
        }

        builder.Build().Dispose();
    });
}
