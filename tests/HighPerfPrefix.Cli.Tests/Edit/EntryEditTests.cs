namespace HighPerfPrefix.Cli.Tests.Edit;

public sealed class EntryEditTests : EditTest
{
    private const string Suggester = "build-suggester";
    private const string Name = "--column t --value-column v";
    private const string All =
        $"{Name} --weight-column w --alias-column a --keyword-column k --filter-column f --filter-column g --list-separator |";

    private const string Header = "t,v,w,a,k,f,g\n";
    private const string Vienna = "Vienna,AT,20,Wien|Vienne,danube,old|big,eu\n";
    private const string Others = "London,GB,90,Londres,thames,big,uk\nLondon,CA,4,,,small,am\n";

    [Fact]
    public void PlainEntriesAreAddedCountedAndRemoved()
    {
        Start("tea\ncoffee\nmilk\n", command: Suggester);

        AssertSummary("4 suggestions (1 added, 0 updated, 1 already there)", Change("tea\ncocoa\n", "add"));
        AssertSummary("4 suggestions (0 added, 1 updated", Change("coffee\ncoffee\n", "add --count-duplicates"));
        AssertSummary("4 suggestions (0 added, 1 updated", Change("-0.5 tea\n", "add --counts first --increment"));
        AssertSummary("3 suggestions (1 removed, 1 not there)", Change("milk\nTea\n", "remove"));
        Assert.Equal("coffee\t3\ncocoa\t1\n", Run("suggest", Index, "co").Output);
        AssertEqualsBuildOf("3 coffee\n1 cocoa\n0.5 tea\n", "--counts first", Suggester);
    }

    [Fact]
    public void TheValueTellsEntriesOfOneTextApart()
    {
        Start(Header + Vienna + Others, All, Suggester);

        AssertSummary("3 suggestions (0 added, 0 updated, 3 already there)", Change(Header + Vienna + Others, $"add {All}"));
        AssertSummary("2 suggestions (1 removed, 1 not there)", Change("t,v\nLondon,CA\nLondon,US\n", $"remove {Name}"));
        AssertSummary("1 suggestion (1 removed, 1 not there)", Change(Header + Others, $"remove {All}"));
        AssertEqualsBuildOf(Header + Vienna, All, Suggester);
    }

    [Theory]
    [InlineData("t,v,w\nVienna,AT,5\n", "--weight-column w", "Vienna,AT,5,Wien|Vienne,danube,old|big,eu\n")]
    [InlineData("t,v\nVienna,AT\n", "--increment", "Vienna,AT,21,Wien|Vienne,danube,old|big,eu\n")]
    [InlineData("t,v,a\nVienna,AT,Bécs\n", "--alias-column a", "Vienna,AT,20,Bécs,danube,old|big,eu\n")]
    [InlineData("t,v,k\nVienna,AT,\n", "--keyword-column k", "Vienna,AT,20,Wien|Vienne,,old|big,eu\n")]
    [InlineData("t,v,G\nVienna,AT,at\n", "--filter-column g", "Vienna,AT,20,Wien|Vienne,danube,old|big,at\n")]
    [InlineData("t,v,a\nVienna,AT,X\nVienna,AT,Y\n", "--alias-column a --increment", "Vienna,AT,22,X|Y,danube,old|big,eu\n")]
    public void AnEntryKeepsEachDetailThatTheInputHasNoColumnFor(string text, string options, string expected)
    {
        Start(Header + Vienna + Others, All, Suggester);

        AssertSummary("3 suggestions (0 added, 1 updated", Change(text, $"add {Name} {options}"));
        AssertEqualsBuildOf(Header + expected + Others, All, Suggester);
    }

    [Fact]
    public void ANewEntryThatLacksAWeightOrAFilterIsWarnedOf()
    {
        Start(Header + Vienna, All, Suggester);
        Change("t,v,f\nOslo,NO,small\n", $"add {Name} --filter-column f").AssertWarned("1 new suggestion got the weight 1 and nothing to filter by in 'g'");
    }

    [Fact]
    public void TheFirstAliasShowsInSuggestionsAndInInfo()
    {
        Start("Vienna\n", "--exact-first", Suggester);
        AssertSummary("1 suggestion", Change("t,a\nVienna,Wien\n", "add --column t --alias-column a"));

        Assert.Contains("\"alias\":\"Wien\"", Run("suggest", Index, "wie", "--json").Output, StringComparison.Ordinal);
        Assert.Matches(@"(?s)changes +1\n.*aliases +yes\n", Run("info", Index).Output);
        Assert.Matches("(?s)\"changeCount\": 1,.*\"hasAliases\": true", Run("info", Index, "--json").Output);
        Assert.EndsWith(", with 1 change\n", Run("verify", Index).Output, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("add --column t", "give both, with --column and --value-column")]
    [InlineData("remove --column t", "give both, with --column and --value-column")]
    [InlineData($"add {Name} --filter-column a", "no filter column 'a', only 'f', 'g'")]
    [InlineData($"add {Name} --on-conflict first", "leave out --on-conflict")]
    [InlineData($"add {Name} --encoding raw", "holds text")]
    public void OptionsThatDoNotSuitASuggesterWithValuesAreRefused(string command, string fragment)
    {
        Start(Header + Vienna, All, Suggester);
        AssertChangesNothing(Header + Others, command, fragment);
    }

    [Theory]
    [InlineData("t\nnew\nsame\n", "add --column t", "\"same\" is one of 2")]
    [InlineData("t,v\nonly,x\n", $"remove {Name}", "holds no values")]
    [InlineData("t,v\nonly,x\n", "add --column t --alias-column v", "does not allow for aliases")]
    [InlineData("t,v\nonly,x\n", "add --column t --keyword-column v", "does not allow for keywords")]
    [InlineData("1e308 only\n1e308 only\n", "add --counts first --increment", "not a finite number")]
    public void WhatAPlainSuggesterCannotTakeIsRefused(string text, string command, string fragment)
    {
        Start("only\nsame\nsame\n", command: Suggester);
        AssertChangesNothing(text, command, fragment);
    }

    [Fact]
    public void TooLongATextIsRefusedWithItsLine()
    {
        Start("only\n", command: Suggester);
        AssertChangesNothing($"new\n{new string('x', SuggesterBuilder.MaxTextLength + 1)}\n", "add", "line 2 is too long a text");
    }
}
