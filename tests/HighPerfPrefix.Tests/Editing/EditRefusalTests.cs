using HighPerfPrefix.Tests.Damage;
using HighPerfPrefix.Tests.Suggestions;
using HighPerfPrefix.Tests.Support;

namespace HighPerfPrefix.Tests.Editing;

/// <summary>Each refusal names the way forward, and leaves the file and the editor as they were.</summary>
public sealed class EditRefusalTests : EditingTest
{
    [Theory]
    [InlineData("sidecar", "a sidecar; change its text")]
    [InlineData("manifest", "merge it into one file")]
    [InlineData("table", "from its rows")]
    [InlineData("constant-time", "holds no keys")]
    [InlineData("tokens", "tokens or bit strings")]
    [InlineData("bits", "tokens or bit strings")]
    public void AFileThatCannotFollowChangesIsRefusedAndNotLeftLocked(string sample, string complaint)
    {
        File.WriteAllBytes(Edited, new SampleFiles(Folder.PathOf(""), ["ab", "cd"]).Build(sample));
        AssertRefused<InvalidOperationException>(complaint, () => EditIndex());
        AssertRefused<InvalidOperationException>(complaint, () => EditIndex());
    }

    [Fact]
    public void EachEditorTakesOnlyItsOwnKind()
    {
        Assert.Throws<FileNotFoundException>(EditIndex);
        Write("suggester", commits: 1);
        AssertProblem(FormatProblem.WrongKind, () => EditIndex());
        Write("blocked", commits: 1);
        AssertProblem(FormatProblem.WrongKind, () => SuggesterEditor.Open(Edited));
        File.WriteAllText(Edited, "keys");
        AssertProblem(FormatProblem.WrongKind, () => EditIndex());
    }

    [Fact]
    public void AChangedFileIsNoShardUntilItsCheckpoint()
    {
        History history = Write();
        string manifest = Folder.PathOf("manifest");
        PrefixIndex.Join(manifest, [Edited], Indexes.Token).Dispose();
        using PrefixIndexEditor editor = EditIndex();
        history.Commit(editor, 1);
        AssertRefused<IndexFormatException>("run a checkpoint", () => PrefixIndex.Open(manifest));
        AssertRefused<ArgumentException>("run a checkpoint", () => PrefixIndex.Join(manifest, [Edited]));
        editor.Checkpoint(Indexes.Token);
        Assert.Equal(1, history.Check(() => PrefixIndex.Join(manifest, [Edited])));
    }

    [Fact]
    public void AKeyStoreCannotFollowChanges()
    {
        var keys = new SortedKeys(KeySets.Numbers(3));
        Indexes.BuildFile(Edited, keys);
        using var stored = PrefixIndex.Open(Edited, new CountingKeyStore(keys));
        AssertRefused<InvalidOperationException>("takes no commits", () => stored.OpenLatest());
        using PrefixIndexEditor editor = EditIndex();
        editor.Add("new");
        editor.Commit(Indexes.Token);
        AssertRefused<ArgumentException>("run a checkpoint", () => PrefixIndex.Open(Edited, new CountingKeyStore(keys)));
    }

    [Fact]
    public void AnIndexWithoutWeightsOrValuesTakesNone()
    {
        Indexes.BuildFile(Edited, KeySets.Numbers(3));
        using PrefixIndexEditor editor = EditIndex();
        AssertRefused<InvalidOperationException>("no weights", () => editor.Add("key", weight: 1));
        AssertRefused<InvalidOperationException>("no weights", () => editor.Increment("key"));
        AssertRefused<InvalidOperationException>("no values", () => editor.Add("key", "value"u8));
        Assert.ThrowsAny<ArgumentException>(() => editor.Add("\uD800"));
        Assert.Equal(default, editor.Commit(Indexes.Token));
    }

    [Theory]
    [InlineData(-3, 0, "would weigh -1")]
    [InlineData(long.MinValue, long.MinValue, "would weigh -")]
    [InlineData(long.MaxValue, 0, "key4")]
    [InlineData(long.MaxValue, -2, "This commit")]
    public void AWeightOutOfRangeFailsTheWholeCommit(long amount, long more, string complaint)
    {
        History history = Write();
        using PrefixIndexEditor editor = EditIndex();
        Assert.Throws<ArgumentOutOfRangeException>(() => editor.Add("key4", weight: -1));
        editor.Add("other");
        editor.Increment("key4", amount);
        editor.Increment("key4", more);
        AssertRefused<ArgumentException>(complaint, () => editor.Commit());
        Assert.Equal(0, history.Check(Edited));
        editor.Rollback();
        history.Commit(editor, 1);
        Assert.Equal(1, history.Check(Edited));
    }

    [Fact]
    public void ASuggesterRefusesOneChangeAndKeepsTheOthers()
    {
        using (Suggester built = Catalogues.Build([new("Paris", 3), new("Paris", 2), new("Parma", double.MaxValue)]))
        {
            built.Save(Edited);
        }

        using var editor = SuggesterEditor.Open(Edited, null, Indexes.Token);
        editor.Add("paris", 1);
        AssertRefused<ArgumentException>("is one of 2", () => editor.Remove("Paris"));
        AssertRefused<ArgumentException>("is one of 2", () => editor.Increment("Paris"));
        AssertRefused<ArgumentException>("is one of 2", () => editor.Add(new SuggesterEntry("Paris", 1)));
        AssertRefused<ArgumentException>("finite", () => editor.Add("Pau", double.NaN));
        AssertRefused<ArgumentException>("finite", () => editor.Increment("Parma", double.MaxValue));
        AssertRefused<ArgumentException>("stores none", () => editor.Add("Pau", 1, "value"u8));
        AssertRefused<ArgumentException>("shorten it", () => editor.Add(new string('p', 70_000)));
        AssertRefused<ArgumentException>("country", () => editor.Add(new SuggesterEntry("Pau", 1) { Filters = [("country", "FR")] }));
        AssertRefused<InvalidOperationException>("aliases", () => editor.Add(new SuggesterEntry("Pau", 1) { Aliases = ["Pou"] }));
        AssertRefused<InvalidOperationException>("keywords", () => editor.Add(new SuggesterEntry("Pau", 1) { Keywords = ["town"] }));
        Assert.Equal(new CommitSummary { Added = 1 }, editor.Commit(Indexes.Token));
        using Suggester cities = editor.Snapshot();
        Assert.Equal("[Pa]rma | [Pa]ris | [Pa]ris | [pa]ris", cities.Ask("pa"));
    }

    [Theory]
    [InlineData("blocked")]
    [InlineData("suggester")]
    public void ADisposedEditorHasDroppedItsChanges(string kind)
    {
        History history = Write(kind);
        FileEditor editor = history.Edit(Edited);
        history.Stage(editor, 1);
        Assert.ThrowsAny<OperationCanceledException>(() => editor.Commit(new CancellationToken(canceled: true)));
        editor.Dispose();
        editor.Dispose();
        Action[] calls = [() => history.Stage(editor, 1), () => editor.Commit(), () => editor.Checkpoint(), () => History.SnapshotOf(editor)];
        Assert.All(calls, call => Assert.Throws<ObjectDisposedException>(call));
        Assert.Equal(0, history.Check(Edited));
    }
}
