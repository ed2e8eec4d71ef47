using System.CommandLine;
using HighPerfPrefix.Cli.Input;
using HighPerfPrefix.Cli.Options;
using HighPerfPrefix.Cli.Output;

namespace HighPerfPrefix.Cli.Query;

/// <summary>The arguments that hold a command's queries, and what commands do with a batch of them.</summary>
internal static class QueryInput
{
    public static Argument<string[]> Argument(string name, string description) =>
        new(name) { Description = $"{description} With none, or -, one per line from standard input.", Arity = ArgumentArity.ZeroOrMore };

    public static Argument<string> OnePrefix() =>
        new("PREFIX") { Description = "The prefix; '' matches every key, and - takes one prefix per line from standard input." };

    /// <summary>Adds an argument of keys or prefixes, and the options that say how standard input holds them.</summary>
    public static void AddQueries(this Command command, Argument queries)
    {
        command.Add(queries);
        command.Add(TextOptions.Nul());
        command.Add(TextOptions.Encoding());
    }

    /// <summary>Quotes a query for an error, with its line if it has one.</summary>
    public static string Cite(LineBatch batch, int line) =>
        batch.Source is null ? Units.Quote(batch[line]) : $"{Units.Quote(batch[line])} on {batch.Source} line {batch.LineOf(line)}";

    /// <summary>Room for one answer to each query of a batch, in an array that grows as needed.</summary>
    public static Span<T> Answers<T>(ref T[] array, LineBatch batch)
    {
        if (array.Length < batch.Count)
        {
            array = new T[2 * batch.Count];
        }

        return array.AsSpan(0, batch.Count);
    }
}
