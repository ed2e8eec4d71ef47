using System.CommandLine;
using HighPerfPrefix.Cli.Build;
using HighPerfPrefix.Cli.Options;
using HighPerfPrefix.Cli.Output;
using HighPerfPrefix.Files;

namespace HighPerfPrefix.Cli.Edit;

/// <summary>A command that changes an index or a suggester in place, as its one writer.</summary>
internal abstract class EditingCommand : Subcommand
{
    private readonly Argument<string> _file = new("FILE") { Description = "An index that holds its keys, or a suggester." };
    private readonly Option<long?> _timeout =
        WholeNumber("--timeout", "The seconds to wait for another writer of the file, 10 by default. After that the status is 75.");
    private readonly CommonBuildOptions _common = new();

    protected EditingCommand(string name, string description)
        : base(name, description) => Add(_file);

    /// <summary>The wait, and what a checkpoint may use. A command adds them after its own.</summary>
    protected Option[] WriterOptions => [_timeout, .. _common.Resources];

    public sealed override int Run(ParseResult parsed, Shell shell)
    {
        BuildOptions resources = _common.ReadResources(parsed);
        var options = new EditOptions
        {
            Timeout = parsed.GetValue(_timeout) is long seconds ? TimeSpan.FromSeconds(Math.Min(seconds, int.MaxValue)) : FileLock.DefaultTimeout,
            MaxThreads = resources.MaxThreads,
            MemoryLimit = resources.MemoryLimit,
            TemporaryDirectory = resources.TemporaryDirectory,
        };
        var file = EditedFile.Examine(parsed.Operands(_file)[0]);
        FileOwner? oldOwner = FileOwner.Of(file.Path);
        var warnings = new Warnings();
        try
        {
            Edit(file, options, parsed, shell, warnings);
        }
        catch (ArgumentException refusal)
        {
            throw CommandException.Of(refusal);
        }

        OutputFile.CheckOwner(file.Path, oldOwner, warnings);
        warnings.Tell(shell);
        return ExitStatus.Success;
    }

    /// <summary>Runs a checkpoint, and returns its summary.</summary>
    protected static string Fold(EditedFile file, FileEditor editor, CancellationToken cancellationToken)
    {
        long changes = editor.ChangeCount;
        editor.Checkpoint(cancellationToken);
        (string count, string size) = file.Measure(editor);
        return $"{file.Path}: {count} in {size}, with {(changes == 0 ? "no changes to fold" : $"{Units.Count(changes, "change")} folded")} in";
    }

    /// <summary>Does the work, and prints its summary.</summary>
    protected abstract void Edit(EditedFile file, EditOptions options, ParseResult parsed, Shell shell, Warnings warnings);
}
