using HighPerfPrefix.Catalogs;
using HighPerfPrefix.Cli.Options;
using HighPerfPrefix.Cli.Output;
using HighPerfPrefix.Cli.Platform;
using HighPerfPrefix.Format;
using HighPerfPrefix.Suggestions;
using HighPerfPrefix.Text;

namespace HighPerfPrefix.Cli.Edit;

/// <summary>What an edit must know of its file in order to read the input, which it does before it takes the lock.</summary>
/// <param name="Path">As the user gave it.</param>
/// <param name="Rules">Null unless it is a suggester.</param>
/// <param name="HasWeights">A suggester always has.</param>
/// <param name="HasValues">Whether it stores values.</param>
/// <param name="Folder">How an index folds its keys, if it does.</param>
internal sealed record EditedFile(string Path, SuggesterRules? Rules, bool HasWeights, bool HasValues, KeyFolder? Folder)
{
    public bool IsSuggester => Rules is not null;

    public string Noun => IsSuggester ? "suggestion" : "key";

    /// <summary>Refuses whatever cannot be edited. Null stands for standard input.</summary>
    public static EditedFile Examine(string? path)
    {
        if (path is null || Urls.IsOne(path))
        {
            throw new CommandException(path is null
                ? "Standard input cannot be edited; name the file first, and then - as its input."
                : "A file at a URL cannot be edited; edit a local copy, and then upload it.");
        }

        using IndexFile file = Open(path);
        if (file.WhyUnchangeable is string reason)
        {
            throw new CommandException($"{path} cannot be edited, because {reason}.");
        }

        RequireWritable(path);
        return FileKinds.Of(file) == FileKind.Suggester
            ? new(path, SuggesterRules.Read(file, new Ranking(file)), HasWeights: true, file.Has(SectionType.Values), Folder: null)
            : new(path, Rules: null, file.Has(SectionType.Weights), file.Has(SectionType.Values), KeyFolder.Of(file));
    }

    /// <summary>Becomes the file's writer, and says so on a terminal if that takes a wait.</summary>
    public FileEditor Lock(EditOptions options, ProgressBar progress, CancellationToken cancellationToken)
    {
        try
        {
            return OpenEditor(options with { Timeout = TimeSpan.Zero }, cancellationToken);
        }
        catch (FileBusyException) when (options.Timeout != TimeSpan.Zero)
        {
            progress.ShowWaiting(Path);
            return OpenEditor(options, cancellationToken);
        }
        finally
        {
            progress.Erase();
        }
    }

    /// <summary>How many keys or suggestions the last commit has, and in how large a file.</summary>
    public (string Count, string Size) Measure(FileEditor editor)
    {
        using StoredStructure now = editor is SuggesterEditor entries ? entries.Snapshot() : ((PrefixIndexEditor)editor).Snapshot();
        return (Units.Count((now as Suggester)?.EntryCount ?? ((PrefixIndex)now).KeyCount, Noun), Units.Size(now.SizeInBytes));
    }

    private static IndexFile Open(string path)
    {
        try
        {
            return IndexFile.Open(path);
        }
        catch (FileNotFoundException)
        {
            throw new CommandException($"{path} does not exist; check the name, or make it with build or build-suggester.");
        }
        catch (Exception error) when (error is DirectoryNotFoundException or UnauthorizedAccessException or ArgumentException)
        {
            throw CommandException.CannotRead(path, error);
        }
    }

    private static void RequireWritable(string path)
    {
        try
        {
            File.OpenHandle(InputPath.ForOpening(path), access: FileAccess.ReadWrite, share: FileShare.ReadWrite | FileShare.Delete).Dispose();
        }
        catch (UnauthorizedAccessException)
        {
            throw new CommandException($"{path} is not writable by this user; change its permissions, or edit a copy.");
        }
        catch (IOException)
        {
            // On Windows another writer causes this. Taking the lock waits for that one, and reports any other cause.
        }
    }

    private FileEditor OpenEditor(EditOptions options, CancellationToken cancellationToken) =>
        IsSuggester ? SuggesterEditor.Open(Path, options, cancellationToken) : PrefixIndexEditor.Open(Path, options, cancellationToken);
}
