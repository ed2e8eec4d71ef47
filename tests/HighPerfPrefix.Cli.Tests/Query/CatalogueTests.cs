using System.Text.Json;

namespace HighPerfPrefix.Cli.Tests.Query;

/// <summary>Suggesters with whole names first, any order, aliases, keywords and filters.</summary>
public sealed class CatalogueTests : CliTest
{
    private const string Csv = """
        name,people,Country,others,about,tags
        Munich,15,DE,München | Monaco di Baviera,capital of Bavaria,river|beer
        Monaco,1,MC,,,coast
        Moscow,120,RU,Москва||,,river
        São Paulo,124,BR, ,,
        """;

    private const string Json = """
        {"name":"Munich","people":15,"Country":"DE","others":["M\u00fcnchen", "Monaco di Baviera"],"about":["capital of","Bavaria"],"tags":["river","beer",]}
        {"name":"Monaco","people":1,"Country":"MC","others":[],"about":null,"tags":"coast"}
        {"name":"Moscow","people":120,"Country":"RU","others":["Москва",null,""],"tags":["river"]}
        {"name":"São Paulo","people":124,"Country":"BR"}
        """;

    private const string Columns = "--column name --weight-column people --value-column country --alias-column others --keyword-column about " +
        "--filter-column country --filter-column tags --list-separator |";

    [Theory]
    [InlineData("munchen --typos 0", "Munich\t15\tMünchen\n")]
    [InlineData("monaco --values", "Monaco\t1\tMC\tMonaco\nMunich\t15\tDE\tMonaco di Baviera\n")]
    [InlineData("моск --highlight", "Moscow\t120\t0\t0\t0-8\tМосква\n")]
    [InlineData("pau,sao --highlight", "São Paulo\t124\t0\t4\t0-4,5-8\tSão Paulo\n")]
    [InlineData("capital", "Munich\t15\tMunich\n")]
    [InlineData("m --where tags=river", "Moscow\t120\tMoscow\nMunich\t15\tMunich\n")]
    [InlineData("m --where Country=MC --where country=DE", "Munich\t15\tMunich\nMonaco\t1\tMonaco\n")]
    [InlineData("m --where tags=river --where country=DE --where country=MC", "Munich\t15\tMunich\n")]
    [InlineData("m --where tags!=beer", "Moscow\t120\tMoscow\nMonaco\t1\tMonaco\n")]
    [InlineData("m --where country=de", "")]
    public void CsvAndJsonGiveTheSameAnswers(string arguments, string expected)
    {
        foreach (string input in new[] { Csv, Json })
        {
            Assert.Equal("", Build(input, Columns).Error);
            Assert.Equal(new Outcome(expected is "" ? 1 : 0, expected), RunLine($"suggest INDEX {arguments}"));
        }
    }

    [Fact]
    public void JsonHasTheAliasAndEveryPart()
    {
        Build(Csv, Columns);
        string expected = """
            {"query":"mosc","results":[{"text":"Moscow","weight":120,"typos":0,"matches":[{"start":0,"end":4}],"alias":null}]}
            {"query":"münc","results":[{"text":"Munich","weight":15,"typos":0,"matches":[{"start":0,"end":5}],"alias":"München"}]}

            """;
        Assert.Equal(new Outcome(0, expected), Pipe("mosc\nmünc\n", "suggest", Index, "-", "-k", "1", "--json"));
    }

    [Theory]
    [InlineData("", "Barcelona\t90\n", false)]
    [InlineData("--filter-column empty", "Barcelona\t90\n", false)]
    [InlineData("--exact-first", "Bar\t1\n", false)]
    [InlineData("--alias-column empty", "Bar\t1\n", false)]
    [InlineData("--any-order", "Bar\t1\n", true)]
    [InlineData("--keyword-column empty", "Bar\t1\n", true)]
    public void AColumnImpliesItsRulesEvenIfItIsEmpty(string options, string first, bool takesAnyOrder)
    {
        Build("name,people,empty\nBar,1,\nBarcelona,90,\nNew York,5,\n", $"--column name --weight-column people {options}");
        Assert.Equal(first, RunLine("suggest INDEX bar -k 1").Output);
        Assert.Equal(takesAnyOrder ? "New York\t5\n" : "", Run("suggest", Index, "york new").Output);
    }

    [Theory]
    [InlineData("name,kind\nA,x\nB,y\n", "--column 1 --filter-column 2 --header", "kind=y")]
    [InlineData("A,x\nB,y\n", "--column 1 --filter-column 2 --filter-column 2 --no-header", "2=y")]
    [InlineData("A\0x\0B\0y\0", "--column 1 --filter-column 2 -0", "2=y")]
    [InlineData("name,a,a=b\nA,b=c,x\nB,x,c\n", "--column name --filter-column a --filter-column a=b", "a=b=c")]
    [InlineData("name,kind\nA,x\nB,x|y\n", "--column name --filter-column kind", "kind=x|y")]
    [InlineData("name,kind\nA,x\nB,x :: y\n", "--column name --filter-column kind --list-separator ::", "kind=y")]
    [InlineData("name,kind\nA,x\nB, y\n", "--column name --filter-column kind --trim", "kind=y")]
    [InlineData("""{"name":"A","k":"x"} {"name":"B","k":["x,y"]}""", "--column name --filter-column k --list-separator ,", "k=x,y")]
    [InlineData("""{"name":"A","k":[1]} {"name":"B","k":"[1]"}""", "--column name --filter-column k", "k=[1]")]
    [InlineData("""{"name":"A","k":true} {"name":"B","k":[false,2]}""", "--column name --filter-column k", "k=2")]
    public void AFilterIsNamedAsItsColumnIs(string input, string options, string condition)
    {
        Assert.Equal("", Build(input, options).Error);
        Assert.Equal(new Outcome(0, "B\t1\n"), Run("suggest", Index, "", "--where", condition));
    }

    [Fact]
    public void InfoShowsTheRulesAndTheFields()
    {
        Build(Csv, Columns);
        Assert.EndsWith(
            "later words     no\nexact first     yes\nany order       yes\naliases         yes\nkeywords        yes\nfilter columns  Country, tags\n",
            Run("info", Index).Output);

        Build("name,Kind\n", "--column name --filter-column kind --exact-first");
        JsonElement info = JsonElement.Parse(Run("info", Index, "--json").Output);
        Assert.Equal((true, false), (info.GetProperty("exactFirst").GetBoolean(), info.GetProperty("anyOrder").GetBoolean()));
        Assert.Equal("Kind", Assert.Single(info.GetProperty("filterFields").EnumerateArray()).GetString());
    }

    [Theory]
    [InlineData(Columns, "land=DE", "'Country', 'tags'")]
    [InlineData(Columns, "tags", "COLUMN=VALUE")]
    [InlineData(Columns, "tags!=", "no value")]
    [InlineData("--column name", "tags=river", "--filter-column")]
    public void ABadConditionIsRefusedBeforeAnyQuery(string options, string condition, string fragment)
    {
        Build(Csv, options);
        Outcome outcome = Pipe("", "suggest", Index, "-", "--json", "--where", condition);
        outcome.AssertRefused(fragment);
        Assert.Equal("", outcome.Output);
    }

    [Theory]
    [InlineData(Csv, "--alias-column others", "add --column")]
    [InlineData(Csv, "--column name --keyword-column about --list-separator |", "--alias-column")]
    [InlineData(Csv, "--column name --filter-column land", "no column 'land'")]
    [InlineData("name,k,k\nA,x,y\n", "--column 1 --filter-column 2 --filter-column 3 --header", "named 'k'")]
    [InlineData("""{"name":"A","k":{"x":1}}""", "--column name --filter-column k", "line 1 has an object")]
    [InlineData("""{"name":"A","k":[["x"]]}""", "--column name --alias-column k", "list of lists in column 'k'")]
    [InlineData("""{"name":"A","k":["\ud800"]}""", "--column name --keyword-column k", "broken character")]
    public void ABuildThatIsRefusedKeepsTheOldFile(string input, string options, string cause)
    {
        Build(input, options).AssertRefused(cause);
        Run("suggest", Index, "a").AssertRefused("not a suggester");
        Assert.Equal(["input", "words.hpx"], FileNames());
    }

    [Fact]
    public void TooLongACellIsRefusedWithItsLineAndColumn() =>
        Build($"name,about\nA,x\nB,{new string('x', 70_000)}\n", "--column name --keyword-column about").AssertRefused("line 3", "'about'", "65,535");

    [Fact]
    public void SpacesAroundAFilterValueAreKeptWithAWarning()
    {
        Build("name,kind\nA, x\n", "--column name --filter-column kind").AssertWarned("line 2", "--trim");
        Assert.Equal("A\t1\n", Run("suggest", Index, "a", "--where", "kind= x").Output);
    }

    [Fact]
    public void FilterValuesThatDifferOnlyInCaseStayApartWithAWarning()
    {
        Build("name,kind\nA,river\nB,River\n", "--column name --filter-column kind").AssertWarned("line 3", "'River'", "'river'");
        Assert.Equal("B\t1\n", Run("suggest", Index, "", "--where", "kind=River").Output);
    }

    private Outcome Build(string input, string options) => BuildFrom("input", input, options, "build-suggester");
}
