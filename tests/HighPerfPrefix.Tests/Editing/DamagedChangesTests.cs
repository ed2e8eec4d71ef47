using System.Runtime.InteropServices;
using HighPerfPrefix.Format;
using HighPerfPrefix.Tests.Damage;
using HighPerfPrefix.Tests.Support;

namespace HighPerfPrefix.Tests.Editing;

/// <summary>Damage to commits gives an error or the right answers, and never an earlier commit.</summary>
public sealed class DamagedChangesTests : EditingTest
{
    private const int Commits = 3;

    public static TheoryData<string> Kinds => ["blocked", "paged", "suggester"];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void ACutAtAnyByteOfTheChangesIsRefused(string kind)
    {
        History history = Write(kind, Commits);
        byte[] intact = File.ReadAllBytes(Edited);
        using var file = File.OpenHandle(Edited, access: FileAccess.Write, share: FileShare.ReadWrite);
        foreach (int length in PlacesInChanges(intact).Reverse())
        {
            RandomAccess.SetLength(file, length);
            AssertProblem(FormatProblem.Truncated, () => OpenersOf(history, intact[..length])[length % 4]());
        }
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void AFlipInAnyByteOfTheChangesIsRefusedOrHarmless(string kind)
    {
        History history = Write(kind, Commits);
        byte[] content = File.ReadAllBytes(Edited);
        using var file = File.OpenHandle(Edited, access: FileAccess.Write, share: FileShare.ReadWrite);
        int harmless = 0;
        foreach (int place in PlacesInChanges(content))
        {
            Flip(place);
            Exception error = Record.Exception(() => Assert.Equal(Commits, history.Check(OpenersOf(history, content)[place % 4])));
            Assert.True(error is null or IndexFormatException, $"Byte {place}: {error}");
            harmless += error is null ? 1 : 0;
            Flip(place);
        }

        // Those in the newer slot, which look like a torn write. Its record is found all the same.
        Assert.Equal(CommitSlot.SizeInBytes, harmless);

        void Flip(int place)
        {
            content[place] ^= (byte)(1 << (place % 7));
            RandomAccess.Write(file, content.AsSpan(place, 1), place);
        }
    }

    [Fact]
    public void AnEditorLeavesADamagedFileAsItIs()
    {
        Write(commits: Commits);
        byte[] damaged = File.ReadAllBytes(Edited);
        damaged[^20] ^= 1;
        File.WriteAllBytes(Edited, damaged);
        AssertProblem(FormatProblem.Damaged, () => EditIndex());
        AssertProblem(FormatProblem.Damaged, () => EditIndex());
        Assert.Equal(damaged, File.ReadAllBytes(Edited));
    }

    [Fact]
    public void ChangesDoNotFitAnotherBase()
    {
        Write(commits: Commits);
        byte[] one = File.ReadAllBytes(Edited);
        Write(commits: Commits, keyCount: 60);
        byte[] other = File.ReadAllBytes(Edited), mixed = [.. other[..BaseBytesOf(other)], .. one[BaseBytesOf(one)..]];
        AssertProblem(FormatProblem.Damaged, () => PrefixIndex.Open(mixed));

        // With forged checksums it opens, but it neither verifies nor passes into a new build.
        Checksums.Recompute(mixed);
        File.WriteAllBytes(Edited, mixed);
        using PrefixIndexEditor editor = EditIndex();
        using PrefixIndex index = editor.Snapshot();
        AssertRefused<IndexFormatException>("made to other keys", () => index.Verify());
        AssertRefused<IndexFormatException>("made to other keys", () => editor.Checkpoint());
    }

    [Theory]
    [InlineData("sidecar")]
    [InlineData("manifest")]
    [InlineData("table")]
    [InlineData("tokens")]
    [InlineData("constant-time")]
    public void AKindThatTakesNoChangesCannotClaimSome(string sample)
    {
        File.WriteAllBytes(Edited, Mutator.WithCommits(new SampleFiles(Folder.PathOf(""), ["ab", "cd"]).Build(sample), commits: []));
        AssertRefused<IndexFormatException>("no file of its kind can", () => IndexFile.Open(Edited));
    }

    /// <summary>Entries of the same weight in the base and in a commit are put in order by their texts.</summary>
    [Fact]
    public void ADamagedTextThatDecidesATieIsReportedAsDamage()
    {
        using var built = Suggester.Build([("aa", 1)], null, Indexes.Token);
        built.Save(Edited);
        using (var editor = SuggesterEditor.Open(Edited, null, Indexes.Token))
        {
            editor.Add("ab");
            editor.Commit(Indexes.Token);
        }

        using var damaged = Suggester.Open(new Mutator(File.ReadAllBytes(Edited)).Rewrite(sections =>
        {
            // The byte before a text is its length.
            byte[] texts = sections.Find(section => section.Type == SectionType.SuggesterTexts).Content;
            texts[texts.AsSpan().IndexOf("aa"u8) - 1] = 200;
        }));
        AssertProblem(FormatProblem.Damaged, () => damaged.Suggest("a"));
    }

    /// <summary><see cref="MutationTests"/> queries such files.</summary>
    [Theory]
    [InlineData("changed", 80)]
    [InlineData("changed-paged", 60)]
    [InlineData("changed-suggester", 30)]
    public void ACheckpointOfForgedCommitsIsSoundOrRefused(string sample, int mutations)
    {
        var mutator = new Mutator(new SampleFiles(Folder.PathOf(""), SampleFiles.VariedKeys).Build(sample));
        var history = new History(sample == "changed-suggester" ? "suggester" : "blocked");
        int refused = 0;
        for (int mutation = 0; mutation < mutations; mutation++)
        {
            File.WriteAllBytes(Edited, mutator.Next());
            Exception error = Record.Exception(() =>
            {
                using FileEditor editor = history.Edit(Edited);
                editor.Checkpoint(Indexes.Token);
                using StoredStructure result = history.Open(Edited);
                result.Verify(Indexes.Token);
            });
            Assert.True(error is null or IndexFormatException or NotOfferedException or WeightOverflowException, $"Mutation {mutation}: {error}");
            refused += error is null ? 0 : 1;
        }

        Assert.InRange(refused, 1, mutations - 1);
    }

    private static int BaseBytesOf(byte[] content) => (int)MemoryMarshal.Read<FileHeader>(content).FileBytes;

    /// <summary>All, but for the middle of a suggester's character map.</summary>
    private static IEnumerable<int> PlacesInChanges(byte[] content) => Enumerable.Range(BaseBytesOf(content), content.Length - BaseBytesOf(content))
        .Where(place => place < BaseBytesOf(content) + 100 || place > content.Length - 700 || place % 1009 == 0);

    private Func<StoredStructure>[] OpenersOf(History history, byte[] content) =>
    [
        () => history.Open(content),
        () => history.Open(Edited),
        () => history.Load(new MemoryStream(content)),
        () => history.Open(RemoteFile.FromReader(new BytesReader(content))),
    ];

    private sealed class BytesReader(byte[] content) : IRangeReader
    {
        public ValueTask<int> ReadAsync(long offset, Memory<byte> buffer, CancellationToken cancellationToken) =>
            new(new MemoryStream(content) { Position = offset }.Read(buffer.Span));
    }
}
