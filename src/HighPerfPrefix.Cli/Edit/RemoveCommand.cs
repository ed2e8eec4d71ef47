using System.CommandLine;
using HighPerfPrefix.Cli.Input;
using HighPerfPrefix.Cli.Options;
using HighPerfPrefix.Cli.Output;

namespace HighPerfPrefix.Cli.Edit;

/// <summary>It takes the columns that it has no use for too, so that the arguments of an <c>add</c> remove what that added.</summary>
internal sealed class RemoveCommand() : CommittingCommand("remove", "Remove keys from an index or entries from a suggester, in one commit.", InputUse.Removal)
{
    public override string Examples => """
        hpprefix remove words.hpx old.txt
        hpprefix search paths.hpx /tmp/ | hpprefix remove paths.hpx -
        hpprefix remove towns.hpx gone.csv --column name --value-column country
        """;

    protected override EditRows Prepare(EditedFile file, BuildOptions payload, DetailColumns details, ParseResult parsed, Warnings warnings) =>
        file.IsSuggester ? new EntryRows(file, RowAction.Remove, details, warnings) : new KeyRows(file, RowAction.Remove, ValueMode.None, warnings);

    protected override string Count(CommitSummary summary) => $"{summary.Removed:N0} removed, {summary.Missing:N0} not there";
}
