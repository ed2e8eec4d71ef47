using System.Text.Json;

namespace HighPerfPrefix.Cli.Tests.Build;

public sealed class PagedTests : CliTest
{
    [Fact]
    public void InfoShowsThePageSizeAndAMergeKeepsIt()
    {
        string added = Save(["zebra"], "added.hpx");
        Assert.DoesNotContain("page", Run("info", Index).Output + Run("info", Index, "--json").Output, StringComparison.Ordinal);
        Assert.Equal(0, BuildFrom("keys.txt", Lines(Words), "--engine paged --page-size 1K").Status);
        Assert.Contains("engine          paged\npage size       1,024\n", Run("info", Index).Output, StringComparison.Ordinal);

        Assert.Equal("", Run("merge", Index, added, "-o", Index).Error);
        JsonElement info = JsonElement.Parse(Run("info", Index, "--json").Output);
        Assert.Equal(("paged", 1024), (info.GetProperty("engine").GetString(), info.GetProperty("pageSize").GetInt32()));
        Assert.Equal(new Outcome(0, "3\n1\n"), Run("count", Index, "ap", "z"));
        Run("merge", Index, "--compact", "-o", Index).AssertWarned("--engine paged --page-size 1024");
    }

    [Theory]
    [InlineData("--page-size 8K", "add --engine paged")]
    [InlineData("--engine paged --page-size 63", "from 64 bytes to 1M")]
    [InlineData("--engine paged --page-size 8G", "from 64 bytes to 1M")]
    [InlineData("--engine paged --page-size big", "takes a size")]
    [InlineData("--engine paged --keys none", "--keys none cannot apply")]
    [InlineData("--engine paged --both-ends", "cannot hold the keys from both ends")]
    public void OptionsThatCannotApplyAreRefused(string options, string message) => BuildFrom("keys.txt", "a\n", options).AssertRefused(message);

    [Fact]
    public void ValuesOfAnyLengthArePrinted()
    {
        string[] values = ["short", new('x', 5000), "", new('y', 70_000), "z"];
        string rows = Lines(values.Select((value, key) => $"{key}\t{value}"));
        Assert.Equal(0, BuildFrom("rows.tsv", rows, "--engine paged --page-size 64 --column 1 --value-column 2 --no-header").Status);
        Assert.Equal(new Outcome(0, rows), Run("search", Index, "", "--values", "--cache-size", "0"));
        Assert.Equal(new Outcome(1, Lines(values.Append(""))), Pipe(Lines(Enumerable.Range(0, 6)), "value", Index));
    }

    [Fact]
    public void ATableMayHavePagedColumns()
    {
        Assert.Equal(0, BuildFrom("towns.csv", "name,land\nBern,CH\nBergen,NO\n", "--engine paged --page-size 64", "build-table").Status);
        Assert.Equal(new Outcome(0, "1\t1\t1\texact\n"), Run("count-rows", Index, "name=Ber", "land=N"));
    }
}
