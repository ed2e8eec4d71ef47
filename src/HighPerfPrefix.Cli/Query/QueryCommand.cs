using System.CommandLine;
using HighPerfPrefix.Cli.Options;

namespace HighPerfPrefix.Cli.Query;

/// <summary>A command that answers queries from an index, in plain text or in JSON.</summary>
internal abstract class QueryCommand : IndexCommand
{
    protected QueryCommand(string name, string description)
        : base(name, description) => Add(Dialogue.JsonOption());

    /// <summary>Whether <c>-0</c> applies to the answers too. Those that are only numbers always end in a line feed.</summary>
    protected virtual bool PrintsText => true;

    /// <summary>Answers the queries, and returns the exit status.</summary>
    protected abstract int Answer(PrefixIndex index, ParseResult parsed, Dialogue dialogue);

    protected sealed override int Run(PrefixIndex index, ParseResult parsed, Shell shell) =>
        Dialogue.Hold(parsed, shell, PrintsText && parsed.EndsKeysInNul(), dialogue => Answer(index, parsed, dialogue));
}
