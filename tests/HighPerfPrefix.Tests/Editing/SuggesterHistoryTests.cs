using HighPerfPrefix.Tests.Suggestions;
using HighPerfPrefix.Tests.Support;

namespace HighPerfPrefix.Tests.Editing;

/// <summary>Random histories of a suggester. After each commit it must answer as a fresh build of a list that took the same changes.</summary>
public sealed class SuggesterHistoryTests : IDisposable
{
    private static readonly string[] Words = ["bern", "berlin", "Bérn", "york", "new", "d'Aosta", "R.E.M.", "Москва", "bergen", "newer", "ßa", "!"];

    private readonly TemporaryDirectory _directory = new();
    private readonly List<SuggesterEntry> _model = [];

    private string Edited => _directory.PathOf("edited");

    [Theory]
    [InlineData(0, false, false)]
    [InlineData(300, false, false)]
    [InlineData(300, true, false)]
    [InlineData(0, false, true)]
    [InlineData(300, true, true)]
    public void EveryCommitAnswersAsAFreshBuild(int firstEntries, bool laterWords, bool isCatalogue)
    {
        var random = new Random(firstEntries + (laterWords ? 1 : 0));
        var options = new SuggesterOptions
        {
            LaterWords = laterWords,
            AnyOrder = isCatalogue,
            FilterFields = isCatalogue ? ["kind"] : [],
            Values = ValueMode.First,
        };
        _model.AddRange(Enumerable.Range(0, firstEntries).Select(_ => NextEntry(random, isCatalogue)).DistinctBy(NameOf));
        using (Suggester first = Catalogues.Build(_model, options))
        {
            first.Save(Edited);
        }

        Suggester reader = Suggester.Open(Edited);
        using var editor = SuggesterEditor.Open(Edited, new() { DeferCheckpoint = true }, Indexes.Token);
        foreach (int size in (int[])[1, 200, 12, 1, 1, 1, 30, 0, 1, 5])
        {
            using Suggester before = reader;
            Change(editor, size, isCatalogue, random);
            using Suggester fresh = Catalogues.Build(_model, options), snapshot = editor.Snapshot(), reopened = Suggester.Open(File.ReadAllBytes(Edited));
            reader = before.OpenLatest();
            Assert.All([reader, snapshot, reopened], suggester => AssertSame(fresh, suggester, random));
            if (size is 30 or 5)
            {
                editor.Checkpoint(Indexes.Token);
                fresh.Save(_directory.PathOf("fresh"));
                Assert.Equal(File.ReadAllBytes(_directory.PathOf("fresh")), File.ReadAllBytes(Edited));
            }
        }

        reader.Dispose();
    }

    public void Dispose() => _directory.Dispose();

    private static string NextText(Random random) => string.Join(' ', random.GetItems(Words, random.Next(1, 4)));

    private static string NameOf(SuggesterEntry entry) => $"{entry.Text} {Convert.ToHexString(entry.Value.Span)}";

    private static SuggesterEntry NextEntry(Random random, bool isCatalogue) => new(NextText(random), random.Next(-2, 8) / 2.0)
    {
        Value = new[] { (byte)random.Next(2) },
        Aliases = isCatalogue && random.Next(3) == 0 ? [NextText(random), NextText(random)] : [],
        Keywords = isCatalogue && random.Next(3) == 0 ? [$"port {NextText(random)}", "port"] : [],
        Filters = isCatalogue ? [.. random.GetItems<string>(["a", "b", "c"], random.Next(3)).Select(kind => ("kind", kind))] : [],
    };

    private static void AssertSame(Suggester fresh, Suggester suggester, Random random)
    {
        Assert.Equal(fresh.EntryCount, suggester.EntryCount);
        for (int i = 0; i < 25; i++)
        {
            string text = NextText(random);
            text = text[..random.Next(text.Length + 1)];
            text = text.Length > 3 && random.Next(2) == 0 ? text.Remove(random.Next(text.Length), 1) : text;
            var options = new SuggestOptions
            {
                Offset = random.Next(2) * random.Next(20),
                Limit = random.GetItems<int>([1, 10, 1000], 1)[0],
                Where = fresh.FilterFields.Count > 0 && random.Next(2) == 0 ? [new("kind", "a", Excludes: random.Next(2) == 0)] : null,
            };
            Assert.Equal(Answers(fresh, text, options), Answers(suggester, text, options));
        }
    }

    private static string[] Answers(Suggester suggester, string text, SuggestOptions options) =>
        [.. suggester.Suggest(text, options, Indexes.Token).Select(found => $"{Catalogues.Show(found)} {found.Weight} {found.Value.Span[0]} {found.Typos}")];

    /// <summary>Makes one commit, with at most one change to an entry. An entry that it changes moves to the model's end.</summary>
    private void Change(SuggesterEditor editor, int count, bool isCatalogue, Random random)
    {
        foreach (SuggesterEntry entry in Enumerable.Range(0, count).Select(_ => NextEntry(random, isCatalogue)).DistinctBy(NameOf))
        {
            SuggesterEntry old = _model.Find(other => NameOf(other) == NameOf(entry)), bare = new(entry.Text, 0) { Value = entry.Value };

            // It differs from every weight so far, so that the entry does change.
            double weight = entry.Weight == old?.Weight ? entry.Weight + 1 : entry.Weight;
            (Action Edit, SuggesterEntry After) change = random.Next(4) switch
            {
                0 => (() => editor.Remove(entry.Text, entry.Value.Span), null),
                1 => (() => editor.Add(entry.Text, weight, entry.Value.Span), (old ?? bare) with { Weight = weight }),
                2 => (() => editor.Increment(entry.Text, 1.5, entry.Value.Span), (old ?? bare) with { Weight = (old ?? bare).Weight + 1.5 }),
                _ => (() => editor.Add(entry with { Weight = weight }), entry with { Weight = weight }),
            };
            change.Edit();
            _model.Remove(old);
            _model.AddRange(change.After is null ? [] : [change.After]);
        }

        editor.Commit(Indexes.Token);
    }
}
