using System.CommandLine;
using System.Text.Json;
using HighPerfPrefix.Tests.Shared;

namespace HighPerfPrefix.Cli.Tests;

public sealed class SurfaceTests : CliTest
{
    [Fact]
    public void TheCommandLineKeepsItsPromisedSurface()
    {
        string table = PathOf("table.hpx"), paged = PathOf("paged.hpx"), suggester = PathOf("suggester.hpx");
        Assert.Equal(0, Run("merge", Index, "--engine", "paged", "-o", paged).Status);
        Assert.Equal(0, Pipe("a,b\n1,2\n", "build-table", "-", "-o", table).Status);
        Assert.Equal(0, Pipe("a,b\n1,2\n", "build-suggester", "-", "--column", "a", "--filter-column", "b", "-o", suggester).Status);
        Command root = CommandLineParser.Parse(["--help"]).RootCommandResult.Command;
        SurfaceListing.AssertIs("command-line", [
            .. root.Subcommands.Prepend(root).SelectMany(Describe),
            .. FieldsOfInfo("index", Index),
            .. FieldsOfInfo("index", paged),
            .. FieldsOfInfo("table", table),
            .. FieldsOfInfo("suggester", suggester),
        ]);
    }

    private static IEnumerable<string> Describe(Command command) =>
    [
        string.Join(' ', [command.Name, .. command.Arguments.Select(Describe)]),
        .. command.Options.SelectMany(UsagesOf).Select(usage => $"{command.Name} {usage}"),
    ];

    private static IEnumerable<string> UsagesOf(Option option) =>
        from name in option.Aliases.Prepend(option.Name)
        from value in ValuesOf(option)
        select $"{name}{value}{(option.Required ? ", required" : "")}";

    private static string Describe(Argument argument)
    {
        string usage = argument.Arity.MaximumNumberOfValues > 1 ? $"{argument.Name}..." : argument.Name;
        return argument.Arity.MinimumNumberOfValues == 0 ? $"[{usage}]" : usage;
    }

    // A line for each choice, so that another one is an addition.
    private static IEnumerable<string> ValuesOf(Option option) => option.Arity.MaximumNumberOfValues == 0
        ? [""]
        : (option.HelpName ?? "VALUE").Split('|')
            .Select(value => option.HasDefaultValue && value.Equals(option.GetDefaultValue()) ? $" {value}, the default" : $" {value}");

    private static IEnumerable<string> FieldsOfInfo(string kind, string path) =>
        FieldsOf($"info --json: {kind}", JsonElement.Parse(Run("info", path, "--json").Output));

    private static IEnumerable<string> FieldsOf(string name, JsonElement json) => json.ValueKind switch
    {
        JsonValueKind.Object => json.EnumerateObject().SelectMany(field => FieldsOf($"{name}.{field.Name}", field.Value)),
        JsonValueKind.Array => FieldsOf($"{name}[]", json[0]),
        JsonValueKind.True or JsonValueKind.False => [$"{name} is a Boolean"],
        JsonValueKind kind => [$"{name} is a {kind}"],
    };
}
