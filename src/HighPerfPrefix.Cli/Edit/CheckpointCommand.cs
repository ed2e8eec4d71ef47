using System.CommandLine;
using HighPerfPrefix.Cli.Output;
using HighPerfPrefix.Cli.Platform;

namespace HighPerfPrefix.Cli.Edit;

internal sealed class CheckpointCommand : EditingCommand
{
    public CheckpointCommand()
        : base("checkpoint", "Fold a file's changes in, so that it is as small and as fast as a fresh build.") => Array.ForEach(WriterOptions, Add);

    public override string Examples => """
        hpprefix checkpoint words.hpx
        hpprefix checkpoint huge.hpx --memory 1G --timeout 600
        """;

    protected override void Edit(EditedFile file, EditOptions options, ParseResult parsed, Shell shell, Warnings warnings)
    {
        using var interruption = new Interruption();
        using var progress = new ProgressBar(shell);
        using FileEditor editor = file.Lock(options with { Progress = progress }, progress, interruption.Token);
        shell.Output.WriteLine(Fold(file, editor, interruption.Token));
    }
}
