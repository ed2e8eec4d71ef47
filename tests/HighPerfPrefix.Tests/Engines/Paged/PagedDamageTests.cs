using System.Text;
using HighPerfPrefix.Format;
using HighPerfPrefix.Tests.Payloads;
using HighPerfPrefix.Tests.Support;
using static HighPerfPrefix.Tests.Engines.Paged.LargeFile;

namespace HighPerfPrefix.Tests.Engines.Paged;

/// <summary>Accidents, which no checksum agrees with. No query here follows a call of verify.</summary>
public sealed class PagedDamageTests : IDisposable
{
    private readonly TemporaryDirectory _directory = new();

    private string IndexPath => _directory.PathOf("index");

    public void Dispose() => _directory.Dispose();

    [Fact]
    public void EveryFlippedBitGivesTheRightAnswersOrAnErrorAndVerifyFindsIt()
    {
        Row[] model = [.. Enumerable.Range(0, 12).Select(number => new Row($"{number:B4}", number, new string((char)('a' + number), 40)))];
        byte[] file = Build(model, Options with { PageSize = 64, PackedRootBytes = 1 });
        Assert.InRange(new SpecifiedFile(file).Root.Level, 2, 3);
        long pagesEnd;
        using (var intact = IndexFile.Open(file))
        {
            pagesEnd = intact.Sections[^1].Offset + intact.Sections[^1].Length;
        }

        for (int bit = 0; bit < 8 * file.Length; bit++)
        {
            file[bit / 8] ^= (byte)(1 << (bit % 8));
            PrefixIndex index = null;
            bool isRefused = IsRefused(() =>
            {
                index = PrefixIndex.Open(file);
                for (int rank = 0; rank < model.Length; rank++)
                {
                    Agreement.Expect(model[rank], RowAt(index, rank), bit);
                }
            });

            // No query needs the padding or the table after the pages.
            Agreement.Expect(bit / 8 < pagesEnd, isRefused, bit);
            Agreement.Expect(true, index is null || IsRefused(() => index.Verify(Indexes.Token)), bit);
            index?.Dispose();
            file[bit / 8] ^= (byte)(1 << (bit % 8));
        }
    }

    [Fact]
    public void ADamagedPageIsNamedSparesTheOthersAndIsReadAgain()
    {
        using PrefixIndex index = Open(IndexPath);
        SpecifiedPage damaged = FarLeaves[7];
        int offset = Layout.PagesStart + (int)damaged.Link.Offset + 20;
        TextFiles.Overwrite(IndexPath, offset, [(byte)~Bytes[offset]]);

        IndexFormatException error = Assert.Throws<IndexFormatException>(() => index.Search("").ToStrings());
        Assert.Equal(FormatProblem.Damaged, error.Problem);
        Assert.Contains($"{IndexPath} is damaged (its page {damaged.Link.Number} fails its checksum)", error.Message);
        Assert.All(Layout.Leaves.Except([damaged]), leaf => Assert.Equal(Model[leaf.FirstRank], RowAt(index, leaf.FirstRank)));
        AssertWholeFileIsRefused(index, FormatProblem.Damaged);

        TextFiles.Overwrite(IndexPath, offset, [Bytes[offset]]);
        Assert.Equal(Model[damaged.FirstRank], RowAt(index, damaged.FirstRank));
        Assert.True(index.File.WholeContent.AsSpan().SequenceEqual(Bytes));
    }

    [Fact]
    public void APageOfAnotherPlaceOrVersionFailsItsChecksum()
    {
        PageLink[] twins = [.. FarLeaves.Select(leaf => leaf.Link).GroupBy(link => link.Length).First(same => same.Count() > 1)];
        byte[] moved = [.. Bytes], mixed = [.. Bytes];
        Bytes.AsSpan(Layout.PagesStart + (int)twins[0].Offset, (int)twins[0].Length).CopyTo(moved.AsSpan(Layout.PagesStart + (int)twins[1].Offset));

        // Only the last page differs, so the first has the same content and place in both versions.
        byte[] other = Build([.. Model[..^1], Model[^1] with { Value = "changed" }], Options);
        other.AsSpan(new SpecifiedFile(other).PagesStart, (int)Layout.Leaves[0].Link.Length).CopyTo(mixed.AsSpan(Layout.PagesStart));
        Assert.All([(moved, twins[1].Number), (mixed, 0)], ((byte[] File, long Page) damage) =>
        {
            using var index = PrefixIndex.Open(damage.File);
            Assert.Contains("checksum", Assert.Throws<IndexFormatException>(() => index.GetString(Layout.Leaves[damage.Page].FirstRank)).Message);
        });
    }

    [Theory]
    [InlineData(0)]
    [InlineData(100)]
    [InlineData(150_000)]
    public void AFileThatIsCutWhileItIsOpenIsTruncated(int length)
    {
        using PrefixIndex index = Open(IndexPath);
        using (var file = File.OpenHandle(IndexPath, FileMode.Open, FileAccess.Write))
        {
            RandomAccess.SetLength(file, length);
        }

        AssertOldAnswersOr(index, FormatProblem.Truncated, intactBytes: Math.Max(length, FileFront.FirstReadBytes));
        Assert.Equal(length == 0 ? FormatProblem.WrongKind : FormatProblem.Truncated, ProblemOf(() => PrefixIndex.Open(IndexPath)));
    }

    [Theory]
    [InlineData("other values")]
    [InlineData("fewer keys")]
    [InlineData("another engine")]
    public void AFileThatIsOverwrittenWhileItIsOpenIsReplaced(string version)
    {
        using PrefixIndex index = Open(IndexPath);
        File.WriteAllBytes(IndexPath, version switch
        {
            "other values" => Build(Model.Select(row => row with { Value = row.Value.ToUpperInvariant() }), Options),
            "fewer keys" => Build(Model[..10], Options),
            _ => Build(Model, Rows.Weighted with { Values = ValueMode.First }),
        });
        AssertOldAnswersOr(index, FormatProblem.Replaced, intactBytes: FileFront.FirstReadBytes);
    }

    [Fact]
    public void AFileThatIsRenamedOverOrDeletedKeepsAnsweringAndCanBeSaved()
    {
        using PrefixIndex index = Open(IndexPath, cacheBytes: 0);
        Indexes.BuildFile(IndexPath, KeySets.Numbers(5), Layouts.Paged);
        File.Delete(IndexPath);
        index.AssertAnswers(LargeFile.Scenario);
        index.Save(IndexPath);
        Assert.Equal(Bytes, File.ReadAllBytes(IndexPath));
    }

    private static Row RowAt(PrefixIndex index, long rank)
    {
        string key = index.GetString(rank);
        Assert.Equal(rank, index.Rank(key));
        return new Row(key, index.GetWeight(rank), Encoding.UTF8.GetString(index.GetValue(rank)));
    }

    private static bool IsRefused(Action call)
    {
        try
        {
            call();
            return false;
        }
        catch (IndexFormatException)
        {
            return true;
        }
    }

    private static FormatProblem ProblemOf(Func<object> call) => Assert.Throws<IndexFormatException>(call).Problem;

    private void AssertOldAnswersOr(PrefixIndex index, FormatProblem problem, int intactBytes)
    {
        foreach (SpecifiedPage leaf in Layout.Leaves)
        {
            if (Layout.PagesStart + leaf.Link.Offset + leaf.Link.Length <= intactBytes)
            {
                Assert.Equal(Model[leaf.FirstRank], RowAt(index, leaf.FirstRank));
            }
            else
            {
                Assert.Equal(problem, ProblemOf(() => index.Count(KeyIn(leaf))));
            }
        }

        Assert.Equal(problem, ProblemOf(() => index.Search("").ToStrings()));
        Assert.Equal(problem, ProblemOf(() => index.CountMatches(KeyPattern.Glob("**7"), Indexes.Token)));
        Assert.Equal(problem, ProblemOf(() => index.Top("", 100)));
        AssertWholeFileIsRefused(index, problem);
    }

    private void AssertWholeFileIsRefused(PrefixIndex index, FormatProblem problem)
    {
        Action[] calls = [() => index.Verify(Indexes.Token), () => index.Save(_directory.PathOf("copy")), () => _ = index.File.WholeContent];
        Assert.All(calls, call => Assert.Equal(problem, Assert.Throws<IndexFormatException>(call).Problem));
        Assert.Equal(["index"], _directory.FileNames);
    }
}
