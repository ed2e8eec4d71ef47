using System.CommandLine;
using HighPerfPrefix.Cli.Build;
using HighPerfPrefix.Cli.Input;
using HighPerfPrefix.Cli.Options;
using HighPerfPrefix.Cli.Output;
using HighPerfPrefix.Cli.Platform;

namespace HighPerfPrefix.Cli.Edit;

/// <summary>Turns its input into one commit. It reads all of that before it takes the lock, so a slow pipe holds up no other writer.</summary>
internal abstract class CommittingCommand : EditingCommand
{
    private readonly DetailOptions _details;
    private readonly Option<bool> _defer = Flag("--defer-checkpoint", "Do not fold the changes in, even if they have grown enough. Run checkpoint later.");

    protected CommittingCommand(string name, string description, InputUse use)
        : base(name, description)
    {
        (Input, _details) = (new InputOptions(use), new DetailOptions(use));
        Input.AddTo(this);
        Array.ForEach([.. _details.All, _defer, .. WriterOptions], (Option option) => Add(option));
    }

    protected InputOptions Input { get; }

    protected sealed override void Edit(EditedFile file, EditOptions options, ParseResult parsed, Shell shell, Warnings warnings)
    {
        BuildOptions payload = Input.Apply(new BuildOptions(), parsed);
        DetailColumns details = _details.Read(parsed, Input.HasKeyColumn(parsed));
        EditRows rows = Prepare(file, payload, details, parsed, warnings);
        KeyInput input = Input.Read(parsed, rows.WeightRange, staysInPlace: false, details.All);
        RequireFit(file, input);

        using var interruption = new Interruption();
        using var progress = new ProgressBar(shell);
        Func<long, string> tellOfInput = input.FeedByNames(names => rows.Start(names, input.Trims), shell, progress, warnings, interruption.Token);

        // The editor's own checkpoint would delay the summary, and keep its failure quiet.
        using FileEditor editor = file.Lock(options with { DeferCheckpoint = true, Progress = progress }, progress, interruption.Token);
        rows.ApplyTo(editor, interruption.Token);
        CommitSummary summary = Commit(editor, interruption.Token);
        Tell($"{file.Path}: {file.Measure(editor).Count} ({Count(summary)}), {tellOfInput(rows.Count)}");
        rows.Review(summary);
        try
        {
            if (!parsed.GetValue(_defer) && editor.NeedsCheckpoint)
            {
                Tell(Fold(file, editor, interruption.Token));
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException or OutOfMemoryException)
        {
            warnings.Add(Doubt.AfterCommit, $"The changes are committed, but the checkpoint that was due failed: {error.Message.Split(" (Parameter '")[0]}");
        }

        // Once the commit stands, no error may suggest running an increment again, and Ctrl-C must not hide the summary.
        void Tell(string line)
        {
            try
            {
                progress.Erase();
                shell.Output.WriteLine(line);
                shell.Output.Flush();
            }
            catch (ClosedPipeException)
            {
                // Nobody wants it.
            }
            catch (Exception error) when (error is IOException or CommandException)
            {
                warnings.Add(Doubt.AfterCommit, $"The changes are committed, but their summary is lost: {error.Message}");
            }
        }
    }

    /// <summary>Checks that the input's options suit the file, and returns what is to gather the rows.</summary>
    protected abstract EditRows Prepare(EditedFile file, BuildOptions payload, DetailColumns details, ParseResult parsed, Warnings warnings);

    protected abstract string Count(CommitSummary summary);

    private static CommitSummary Commit(FileEditor editor, CancellationToken cancellationToken)
    {
        try
        {
            return editor.Commit(cancellationToken);
        }
        catch (Exception error) when (error is (IOException and not FileBusyException) or UnauthorizedAccessException)
        {
            // The library's remedies are those for a program, and for the output of a build.
            string sentence = error.Message
                .Replace("commit again", "try again", StringComparison.Ordinal)
                .Replace("not writable; choose another", "not writable; allow that, since a first commit copies the file", StringComparison.Ordinal);
            throw new CommandException($"Nothing was committed: {sentence}");
        }
    }

    private void RequireFit(EditedFile file, KeyInput input)
    {
        string? mistake =
            OutputFile.IsAmong(file.Path, input.Paths) ? $"{file.Path} is the file to change, and cannot be an input too; name it only once, first."
            : Array.Find(input.Paths, IsBareWord) is string word
                ? $"{word} does not exist; name a file of keys, or send a key itself on standard input, as in echo KEY | hpprefix {Name} FILE -."
            : !file.IsSuggester && input.DetailCount > 0
                ? $"{file.Path} is an index, and only a suggester has aliases, keywords and filters; leave out those columns."
            : file.IsSuggester && input.Format.IsRaw ? SuggesterSink.RawRefusal
            : file is { IsSuggester: true, HasValues: true } && !input.HasValues
                ? $"{file.Path} has values, and an entry is named by its text and its value together; give both, with --column and --value-column."
            : file is { IsSuggester: true, HasValues: false } && input.HasValues
                ? $"{file.Path} holds no values; leave out --value-column, or build it again with that."
            : null;
        if (mistake is not null)
        {
            throw new CommandException(mistake);
        }

        static bool IsBareWord(string? path) => path is [_, ..] && !path.AsSpan().ContainsAny(@"/\") && !Path.Exists(path);
    }
}
