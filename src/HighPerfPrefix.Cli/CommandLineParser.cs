using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using System.CommandLine.Parsing;
using HighPerfPrefix.Cli.Build;
using HighPerfPrefix.Cli.Edit;
using HighPerfPrefix.Cli.Query;

namespace HighPerfPrefix.Cli;

/// <summary>The commands, and the rules that keep a key from being taken for anything else.</summary>
internal static class CommandLineParser
{
    private static readonly ParserConfiguration Rules = new() { ResponseFileTokenReplacer = null, EnablePosixBundling = false };

    /// <summary>Parses a command line into a subcommand to run, or into an action such as help.</summary>
    /// <exception cref="CommandException">It is neither.</exception>
    public static ParseResult Parse(string[] arguments)
    {
        ParseResult parsed = Root().Parse(arguments, Rules);
        bool asksForHelp = parsed.Action is not (null or ParseErrorAction);
        return !asksForHelp && FindMistake(parsed, arguments) is string mistake ? throw new CommandException(mistake) : parsed;
    }

    /// <summary>Parses a line that is still being typed, mistakes and all.</summary>
    public static ParseResult Read(string line) => Root().Parse(line, Rules);

    /// <summary>The values of an argument, with null for each <c>-</c> that means standard input: those before any <c>--</c>.</summary>
    public static string?[] Operands(this ParseResult parsed, Argument argument)
    {
        HashSet<Token> unescaped = Unescaped(parsed);
        return [.. (parsed.GetResult(argument)?.Tokens ?? []).Select(token => token.Value == "-" && unescaped.Contains(token) ? null : token.Value)];
    }

    public static bool Has(this ParseResult parsed, Option option) => parsed.GetResult(option) is { Implicit: false };

    // The stock root command would claim "/h", which is a fine prefix of a path, and directives such as "[suggest]".
    private static Command Root() => new("hpprefix", "Count, locate and list keys by prefix in huge sets of strings.")
    {
        new BuildCommand(),
        new BuildTableCommand(),
        new BuildSuggesterCommand(),
        new JoinCommand(),
        new MergeCommand(),
        new AddCommand(),
        new RemoveCommand(),
        new CheckpointCommand(),
        new CountCommand(),
        new ContainsCommand(),
        new LocateCommand(),
        new SearchCommand(),
        new RangeCommand(),
        new RankCommand(),
        new GetCommand(),
        new TopCommand(),
        new SumCommand(),
        new ValueCommand(),
        new SampleCommand(),
        new PrefixesOfCommand(),
        new ChildrenCommand(),
        new MatchCommand(),
        new ClosestCommand(),
        new SuggestCommand(),
        new CountRowsCommand(),
        new InfoCommand(),
        new VerifyCommand(),
        new CompletionCommand(),
        new HelpOption("--help", "-h") { Recursive = true, Description = "Show help and examples." },
        new VersionOption { Description = "Show the version." },
    };

    private static HashSet<Token> Unescaped(ParseResult parsed) =>
        new(parsed.Tokens.TakeWhile(token => token.Type != TokenType.DoubleDash), ReferenceEqualityComparer.Instance);

    private static string? FindMistake(ParseResult parsed, string[] arguments)
    {
        Command command = parsed.CommandResult.Command;
        if (command is not Subcommand)
        {
            string cause = parsed.UnmatchedTokens is [string word, ..] ? $"'{word}' is not a command" : "No command was given";
            return $"{cause}; choose from {string.Join(", ", command.Subcommands.Select(subcommand => subcommand.Name))}, or see hpprefix --help.";
        }

        // The parser takes an unknown option for an operand, so a misspelt one would be answered as a query.
        HashSet<Token> unescaped = Unescaped(parsed);
        unescaped.ExceptWith(parsed.CommandResult.Children.OfType<OptionResult>().SelectMany(option => option.Tokens));
        string seeHelp = $"see hpprefix {command.Name} --help";
        if (parsed.Tokens.FirstOrDefault(token => token is { Type: TokenType.Argument, Value: ['-', _, ..] } && unescaped.Contains(token)) is Token unknown)
        {
            return $"{command.Name} has no option '{unknown.Value}'; put -- before an argument that starts with -, or {seeHelp}.";
        }

        // Likewise, it splits --weak=no into the flag and the query "no".
        foreach (string argument in arguments.TakeWhile(argument => argument != "--"))
        {
            if (argument.Split('=', ':') is [string name, _, ..]
                && command.Options.Any(option => option is Option<bool> && (option.Name == name || option.Aliases.Contains(name))))
            {
                return $"{name} takes no value; give it alone or leave it out.";
            }
        }

        return parsed switch
        {
            { UnmatchedTokens: [string extra, ..] } =>
                $"'{extra}' is one argument too many for {command.Name}; quote an argument that holds spaces, or {seeHelp}.",
            { Errors: [{ SymbolResult: ArgumentResult { Tokens: [], Parent: CommandResult } missing }, ..] } =>
                $"{command.Name} needs {missing.Argument.Name}; {seeHelp}.",
            { Errors: [ParseError error, ..] } => $"{error.Message.TrimEnd('.')}; {seeHelp}.",
            _ => null,
        };
    }
}
