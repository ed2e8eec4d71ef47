using System.Runtime.InteropServices;
using HighPerfPrefix.Format;
using HighPerfPrefix.Tests.Shared;
using HighPerfPrefix.Tests.Suggestions;
using HighPerfPrefix.Tests.Support;

namespace HighPerfPrefix.Tests.Editing;

/// <summary>Every way to open, save and ask a file takes its changes into account.</summary>
public sealed class ChangedFileTests : EditingTest
{
    public static TheoryData<string> Kinds => ["blocked", "paged", "suggester"];

    private uint Version => MemoryMarshal.Read<FileHeader>(File.ReadAllBytes(Edited)).Version;

    [Fact]
    public void TheExampleOfTheFormatsPageIsWhatIsWritten()
    {
        Indexes.BuildFile(Edited, ((string[])["car", "card", "care", "cat", "dog"]).Select(KeySets.Utf8));
        using PrefixIndexEditor editor = EditIndex();
        editor.Add("cab");
        editor.Remove("cat");
        editor.Commit(Indexes.Token);
        byte[] file = File.ReadAllBytes(Edited);
        ulong header = BitConverter.ToUInt64(file, 56);
        byte[] Sealed(byte[] bytes) => [.. bytes, .. BitConverter.GetBytes(System.IO.Hashing.XxHash3.HashToUInt64(bytes, (long)header))];
        byte[] Change(long position, long flags, string key) => [.. BitConverter.GetBytes((8 * position) + flags), 3, 0, 0, 0, .. KeySets.Utf8(key)];
        byte[] record = Sealed([30, 0, 0, 0, .. Change(position: 0, flags: 1, "cab"), .. Change(position: 7, flags: 0, "cat")]);
        Assert.Equal([.. Sealed([.. new byte[8], .. file[56..64]]), .. Sealed([.. BitConverter.GetBytes(42L), .. record[^8..]]), .. record], file[1056..]);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void EveryWayToOpenHasTheChangesAndSavesThem(string kind)
    {
        History history = Write(kind, commits: 2);
        byte[] content = File.ReadAllBytes(Edited);
        using var stream = new MemoryStream([.. content, .. "next"u8]);
        StoredStructure[] all = [history.Open(Edited), history.Open(Edited, new() { InMemory = true }), history.Open(content), history.Load(stream)];
        Assert.Equal(content.Length, stream.Position);
        foreach (StoredStructure opened in all)
        {
            opened.Save(Folder.PathOf("saved"));
            Assert.Equal((content.Length, content.Length), (opened.SizeInBytes, new FileInfo(Folder.PathOf("saved")).Length));
            Assert.Equal(2, history.Check(opened.OpenFile.WholeContent.AsSpan().ToArray()));
            Assert.Equal(2, history.Check(() => opened));
            using FileEditor editor = history.Edit(Folder.PathOf("saved"));
            history.Commit(editor, 3);
            Assert.Equal(3, history.Check(Folder.PathOf("saved")));
        }
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void OpenLatestFollowsCommitsCheckpointsAndRebuilds(string kind)
    {
        History history = Write(kind);
        List<(StoredStructure Reader, int Commit)> readers = [(history.Open(Edited), 0), (history.Open(Edited, new() { InMemory = true }), 0)];
        void AllReach(int commit) => readers.AddRange([.. readers.TakeLast(3).Select(earlier => (History.Latest(earlier.Reader), commit))]);

        using (FileEditor editor = history.Edit(Edited))
        {
            for (int commit = 1; commit <= 4; commit++)
            {
                history.Commit(editor, commit);
                AllReach(commit);
                if (commit == 3)
                {
                    editor.Checkpoint(Indexes.Token);
                    AllReach(commit);
                }
            }
        }

        // The same base again, with more commits and then with fewer.
        foreach (int commits in (int[])[2, 3, 1])
        {
            history.Write(Edited, commits);
            AllReach(commits);
        }

        Assert.All(readers, earlier => Assert.Equal(earlier.Commit, history.Check(() => earlier.Reader)));
    }

    [Fact]
    public void OpenLatestDoesNotMixTwoHistoriesOfOneBase()
    {
        History history = Write();
        using (PrefixIndexEditor editor = EditIndex())
        {
            editor.Add("abandoned");
            editor.Commit(Indexes.Token);
        }

        using PrefixIndex earlier = PrefixIndex.Open(Edited), inBuffer = PrefixIndex.Open(File.ReadAllBytes(Edited));
        history.Write(Edited, commits: 2);
        Assert.Equal(2, history.Check(earlier.OpenLatest));
        AssertRefused<InvalidOperationException>("open the file by its path", () => inBuffer.OpenLatest());
        File.Delete(Edited);
        Assert.Throws<FileNotFoundException>(earlier.OpenLatest);
    }

    [Fact]
    public void OnlyAFileWithChangesIsVersionTwo()
    {
        History history = Write();
        using PrefixIndexEditor editor = EditIndex();
        editor.Add("key0");
        editor.Remove("absent");
        Assert.Equal((new CommitSummary { Unchanged = 1, Missing = 1 }, 1u), (editor.Commit(Indexes.Token), Version));
        history.Commit(editor, 1);
        Assert.Equal(2u, Version);
        history.Stage(editor, 2);
        editor.Checkpoint(Indexes.Token);
        Assert.Equal((1u, 1), (Version, history.Check(Edited)));
        editor.Commit(Indexes.Token);
        Assert.Equal(2, history.Check(Edited));
    }

    [Fact]
    public void WhatAKilledWriterLeftStaysUntilACommit()
    {
        History history = Write(commits: 1);
        long size = new FileInfo(Edited).Length;
        File.AppendAllText(Edited, new string('x', 5000));
        EditIndex().Dispose();
        Assert.Equal((1, size + 5000), (history.Check(Edited), new FileInfo(Edited).Length));
        using (PrefixIndexEditor editor = EditIndex())
        {
            history.Commit(editor, 2);
        }

        using var index = PrefixIndex.Open(Edited);
        Assert.Equal((2, index.SizeInBytes), (history.Check(index), new FileInfo(Edited).Length));
    }

    [Fact]
    public void ACommitStandsIfItsCheckpointFailsAndTheNextOneSaysWhy()
    {
        var history = new History("blocked", keyCount: 8000, changesPerCommit: 9000);
        history.Write(Edited);
        bool fails = true;
        using FileEditor editor = history.Edit(Edited, new() { Progress = new OnProgress(() => _ = fails ? throw new IOException("No room") : 0) });
        history.Commit(editor, 1);
        AssertRefused<IOException>("No room", () => history.Commit(editor, 2));
        Assert.Equal((1, 2u), (history.Check(Edited), Version));
        fails = false;
        editor.Commit(Indexes.Token);
        Assert.Equal(2, history.Check(Edited));
    }

    [Fact]
    public void AFoldingIndexFoldsItsChanges()
    {
        var options = new BuildOptions { Folding = TextFolding.IgnoreCase | TextFolding.NormalizeNfc };
        Indexes.BuildFile(Edited, ((string[])["Straße", "Caf\u00E9"]).Select(KeySets.Utf8), options);
        using PrefixIndexEditor editor = EditIndex();
        editor.Remove("CAFE\u0301");
        editor.Add("STRASSE");
        editor.Add("strand");
        editor.Add("STRAND"u8);
        Assert.Equal(new CommitSummary { Added = 1, Removed = 1, Unchanged = 1 }, editor.Commit(Indexes.Token));
        using PrefixIndex index = editor.Snapshot();
        Assert.Equal(["strand", "strasse"], index.Search("STRA").ToStrings());
        editor.Checkpoint(Indexes.Token);
        Assert.Equal(Indexes.BuildBytes(((string[])["Strand", "Straße"]).Select(KeySets.Utf8), options), File.ReadAllBytes(Edited));
    }

    [Theory]
    [InlineData(IndexEngine.Blocked)]
    [InlineData(IndexEngine.Grammar)]
    [InlineData(IndexEngine.Automaton)]
    [InlineData(IndexEngine.Paged)]
    public void CountsLookUpsAndBatchesAllocateNothing(IndexEngine engine)
    {
        Indexes.BuildFile(Edited, Enumerable.Range(0, 2000).Select(number => KeySets.Utf8($"{2 * number}")), new() { Engine = engine });
        using PrefixIndexEditor editor = EditIndex();
        for (int number = 0; number < 4000; number += 7)
        {
            editor.Remove($"{number - 1}");
            editor.Add($"{number}");
        }

        editor.Commit(Indexes.Token);
        using PrefixIndex index = editor.Snapshot();
        var scenario = new Scenario(index.Search("").ToStrings().Select(KeySets.Utf8), probeCount: 50);
        (var queries, long[] answers) = (new PackedQueries(scenario.Probes), new long[scenario.Probes.Length]);
        Assert.Equal(0, Allocations.Of(() =>
        {
            foreach (Probe probe in scenario.Probes)
            {
                _ = (index.Count(probe.Text), index.Contains(probe.Text), index.Rank(probe.Text), index.Locate(probe.Text));
                _ = index.CountRange(probe.Text, "7"u8);
            }

            _ = index.Count("12");
            index.Rank(queries.Batch, answers);
            index.Count(queries.Batch, answers);
        }));
        Assert.Equal(scenario.Probes.Select(probe => (long)probe.Count), answers);
    }

    [Theory]
    [InlineData("suggester-first-edition.hpx")]
    [InlineData("suggester.hpx")]
    public void AFirstCommitBringsAReleasedSuggesterToTodaysRules(string name)
    {
        File.Copy(Repository.PathOf($"tests/golden/v1/{name}"), Edited);
        using var released = Suggester.Open(Edited);
        IReadOnlyList<Suggestion> all = released.Suggest("", new() { Limit = 10_000 }, Indexes.Token);
        List<SuggesterEntry> model = [.. all.Select(found => new SuggesterEntry(found.Text, found.Weight) { Value = found.Value })];
        using var editor = SuggesterEditor.Open(Edited, null, Indexes.Token);
        editor.Add(model[0].Text, weight: null, model[0].Value.Span);
        Assert.Equal((new CommitSummary { Unchanged = 1 }, 1u), (editor.Commit(Indexes.Token), Version));

        editor.Remove(model[0].Text, model[0].Value.Span);
        editor.Increment(model[1].Text, 0.5, model[1].Value.Span);
        editor.Add("B.B.C. One", 7);
        Assert.Equal(new CommitSummary { Added = 1, Removed = 1, Updated = 1 }, editor.Commit(Indexes.Token));
        using Suggester changed = released.OpenLatest(), fresh = Catalogues.Build(
            [.. model[2..], model[1] with { Weight = model[1].Weight + 0.5 }, new("B.B.C. One", 7)],
            new() { LaterWords = true, Values = released.HasValues ? ValueMode.Last : ValueMode.None });
        Assert.Equal((true, false), (released.Rules.IsFirstEdition, changed.Rules.IsFirstEdition));
        Assert.All(["", "bbc", "rem", "aos", "go t", "qa", "one"], query => Assert.Equal(fresh.Ask(query), changed.Ask(query)));
        editor.Checkpoint(Indexes.Token);
        Assert.Equal(fresh.OpenFile.Content.AsSpan().ToArray(), File.ReadAllBytes(Edited));
    }
}
