using System.CommandLine;
using HighPerfPrefix.Cli.Output;

namespace HighPerfPrefix.Cli.Query;

/// <summary>A command that prints keys, and on request their values.</summary>
internal abstract class ListingCommand : QueryCommand
{
    protected ListingCommand(string name, string description)
        : base(name, description) => Add(Values);

    protected Option<bool> Values { get; } = Flag("--values", "Print each key's value as a last field.");

    protected abstract int List(PrefixIndex index, ParseResult parsed, Dialogue dialogue, Listing listing);

    protected sealed override bool NeedsValues(ParseResult parsed) => parsed.GetValue(Values);

    protected sealed override int Answer(PrefixIndex index, ParseResult parsed, Dialogue dialogue) =>
        List(index, parsed, dialogue, new Listing(index, dialogue.Answers, parsed.GetValue(Values)));
}
