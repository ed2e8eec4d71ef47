using System.Text;

namespace HighPerfPrefix.Cli.Tests.Edit;

public sealed class KeyEditTests : EditTest
{
    private const string Weights = "--column k --weight-column w";
    private const string Both = $"{Weights} --value-column v";

    [Theory]
    [InlineData("")]
    [InlineData("--engine grammar")]
    [InlineData("--engine paged")]
    public void KeysAreAddedRemovedAndCounted(string layout)
    {
        Start("a\nb\nc\n", layout);

        Assert.Equal(
            new Outcome(0, $"{Index}: 5 keys (2 added, 0 updated, 1 already there), from 5 lines (1 blank, 1 duplicate)\n"), Change("d\nb\n\nab\nd\n", "add"));
        Assert.Equal(new Outcome(0, $"{Index}: 3 keys (2 removed, 1 not there), from 3 lines (0 blank, 0 duplicate)\n"), Change("a\nx\nd\n", "remove"));
        Assert.Equal("ab\nb\nc\n", Run("search", Index, "").Output);
        Assert.Equal("c\nab\n", Run("get", Index, "2", "0").Output);
        AssertEqualsBuildOf("ab\nb\nc\n", layout);
    }

    [Fact]
    public void InputsAreReadAsABuildReadsThem()
    {
        Start("k,w,v\na,1,x\n", Both);
        string packed = Write("new.csv.gz", Gzip(Encoding.Latin1.GetBytes("Title\n\nv;k;w\r\ny; café ;1.200\r\n")));
        string json = Write("new.jsonl", Utf8("""{"k": "b", "w": 7, "v": "z"}"""));

        AssertSummary("3 keys (2 added", Run(["add", Index, packed, json, "--encoding", "latin1", "--trim", "--thousands", ".", .. Both.Split(' ')]));
        AssertEqualsBuildOf("k,w,v\na,1,x\nb,7,z\ncafé,1200,y\n", Both);
    }

    [Fact]
    public void TheArgumentsOfAnAdditionRemoveWhatItAdded()
    {
        Start("k,w,v\na,1,x\n", Both);
        Change("k,w,v\nb,2,y\n", $"add {Both}");

        AssertSummary("1 key (1 removed", Change("k,w,v\nb,-0.5,other\n", $"remove {Both}"));
        AssertEqualsBuildOf("k,w,v\na,1,x\n", Both);
    }

    [Fact]
    public void AColumnThatIsLeftOutKeepsWhatTheFileHasAndNewKeysAreWarnedOf()
    {
        Start("k,w,v\na,5,x\nb,6,y\nc,7,z\n", Both);

        AssertSummary("3 keys (0 added, 1 updated", Change("k,w\na,50\n", $"add {Weights}"));
        AssertSummary("3 keys (0 added, 1 updated", Change("k,v\nb,new\n", "add --column k --value-column v"));
        Change("c\nd\n", "add").AssertWarned("1 new key got the weight 1 and an empty value", "--weight-column and --value-column");
        AssertEqualsBuildOf("k,w,v\na,50,x\nb,6,new\nc,7,z\nd,1,\n", Both);
    }

    [Theory]
    [InlineData("a\nc\na\n", "--increment", "12 a\n20 b\n1 c\n")]
    [InlineData("a\nc\na\n", "--count-duplicates", "12 a\n20 b\n1 c\n")]
    [InlineData("3 a\n4 c\n", "--counts first", "3 a\n20 b\n4 c\n")]
    [InlineData("3 a\n4 a\n", "--counts first --sum-duplicates", "7 a\n20 b\n")]
    [InlineData("3 a\n-4 a\n-20 b\n", "--counts first --increment", "9 a\n0 b\n")]
    [InlineData("""{"k": "a", "w": -2}""", $"{Weights} --increment", "8 a\n20 b\n")]
    public void WeightsAreSetOrAddedTo(string text, string options, string expected)
    {
        Start("10 a\n20 b\n", "--counts first");

        AssertSummary("", Change(text, $"add {options}"));
        AssertEqualsBuildOf(expected, "--counts first");
    }

    [Fact]
    public void OfTwoWeightsForOneKeyTheLastWinsWithAWarning()
    {
        Start("10 a\n", "--counts first --ignore-case");

        Outcome outcome = Change("3 A\n4 a\n", "add --counts first");
        outcome.AssertWarned("line 2", "'a'", "--sum-duplicates");
        Assert.Contains("1 updated, 0 already there), from 2 lines (0 blank, 1 duplicate)", outcome.Output, StringComparison.Ordinal);
        Assert.Equal("4\n", Run("sum", Index, "a").Output);
    }

    [Theory]
    [InlineData("", "new\nsecond\n")]
    [InlineData("--on-conflict first", "old\nfirst\n")]
    public void TheFilesValueComesFirstInAConflict(string option, string expected)
    {
        Start("k,v\na,old\n", "--column k --value-column v");

        AssertChangesNothing("k,v\na,new\n", "add --column k --value-column v --on-conflict error", "'a' has two values, 'old' and 'new'");
        AssertChangesNothing("k,v\nb,1\nb,2\n", "add --column k --value-column v --on-conflict error", "'b' has two values");
        AssertSummary("2 keys", Change("k,v\na,new\nb,first\nb,second\n", $"add --column k --value-column v {option}"));
        Assert.Equal(expected, Run("value", Index, "a", "b").Output);
    }

    [Theory]
    [InlineData("k,w\nb,1\nc,x\n", Weights, "line 3 has the weight 'x'")]
    [InlineData("k,w\nb,1\nc,-1\n", Weights, "is negative")]
    [InlineData("k,w\nb,1\nc,-1.5\n", $"{Weights} --increment", "is fractional")]
    [InlineData("k,w\nb,1\na,-11\n", $"{Weights} --increment", "would weigh -1")]
    [InlineData("k,w\nb,9223372036854775807\n", Weights, "total weight")]
    [InlineData("k,w\nb,9223372036854775807\nb,1\n", $"{Weights} --increment", "line 3 takes the total")]
    [InlineData("k,v\nb,1\n", "--column k --value-column v", "holds no values")]
    [InlineData("k,v\nb,1\n", "--column k --alias-column v", "only a suggester")]
    [InlineData("b\n", "--sum-duplicates", "the input has none")]
    public void ABadRowOrOptionCommitsNothing(string text, string options, string fragment)
    {
        Start("10 a\n", "--counts first");
        AssertChangesNothing(text, $"add {options}", fragment);
    }

    [Theory]
    [InlineData("--increment")]
    [InlineData("--count-duplicates")]
    [InlineData("--counts first")]
    public void AnIndexWithNoWeightsRefusesThem(string option) => AssertChangesNothing("1 a\n", $"add {option}", "holds no weights");

    [Theory]
    [InlineData("build", "add")]
    [InlineData("build", "remove")]
    [InlineData("build-suggester", "remove")]
    public void AKeyThatIsMissedForItsCombiningAccentsIsWarnedOf(string build, string command)
    {
        Start("Z\u00FCrich\n\u00E9\ne\u0301\n", command: build);

        AssertSummary("", Change("e\u0301\no\u0308\n", command));
        Change("Zu\u0308rich\n", command).AssertWarned("'Zu\u0308rich' with combining marks", "NFC");
    }

    [Fact]
    public void AnEditThatChangesNothingLeavesTheFileAsItWas()
    {
        byte[] before = File.ReadAllBytes(Index);

        AssertSummary("14 keys (0 added, 0 updated, 1 already there)", Change("apple\n", "add"));
        AssertSummary("14 keys (0 removed, 0 not there)", Change("", "remove"));
        Assert.EndsWith("with no changes to fold in\n", Run("checkpoint", Index).Output, StringComparison.Ordinal);
        Assert.Equal(before, File.ReadAllBytes(Index));
    }
}
