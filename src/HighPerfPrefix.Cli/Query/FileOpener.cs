using HighPerfPrefix.Catalogs;
using HighPerfPrefix.Cli.Options;
using HighPerfPrefix.Cli.Platform;
using HighPerfPrefix.Format;

namespace HighPerfPrefix.Cli.Query;

/// <summary>Opens indexes, tables and suggesters, and blames the right file when one names others. A URL is opened only once.</summary>
/// <param name="options">The size of the cache.</param>
/// <param name="reach">Gives a URL its headers and limits.</param>
internal sealed class FileOpener(OpenOptions options, Func<Uri, RemoteFile> reach) : IDisposable
{
    private readonly List<StoredStructure> _opened = [];

    /// <summary>What all its files have read so far.</summary>
    public Traffic Traffic => _opened.Aggregate(default(Traffic), (sum, file) => sum.Plus(file.Traffic));

    /// <summary>Opens whatever the file holds. Only a local sidecar uses <paramref name="text"/>.</summary>
    public StoredStructure Open(FileOperand operand, SidecarText? text = null) => Read<StoredStructure>(operand, file => FileKinds.Of(file) switch
    {
        FileKind.Table => PrefixTable.Open(file),
        FileKind.Suggester => Suggester.Open(file),
        FileKind.Sidecar when text is not null && operand.Url is null => Reopen(file, operand.Name, text),
        _ => PrefixIndex.Open(file, keys: null),
    });

    public PrefixIndex OpenIndex(FileOperand operand) => Read(operand, file => PrefixIndex.Open(file, keys: null));

    public PrefixTable OpenTable(FileOperand operand) => Read(operand, file => FileKinds.Of(file) == FileKind.Table
        ? PrefixTable.Open(file)
        : throw new CommandException($"{operand} is not a table; make one from CSV or TSV with hpprefix build-table."));

    public Suggester OpenSuggester(FileOperand operand) => Read(operand, file => FileKinds.Of(file) == FileKind.Suggester
        ? Suggester.Open(file)
        : throw new CommandException($"{operand} is not a suggester; make one with hpprefix build-suggester."));

    public void Dispose() => _opened.ForEach(file => file.Dispose());

    private static PrefixIndex Reopen(IndexFile sidecar, string path, SidecarText text)
    {
        sidecar.Dispose();
        try
        {
            return PrefixIndex.Open(path, text.Keys);
        }
        catch (Exception error) when (IsAboutAName(error))
        {
            throw CommandException.CannotRead(text.Path ?? path, error);
        }
    }

    private static bool IsAboutAName(Exception error) =>
        error is FileNotFoundException or DirectoryNotFoundException or UnauthorizedAccessException or ArgumentException;

    private static bool IsReadable(string path)
    {
        try
        {
            File.OpenHandle(InputPath.ForOpening(path)).Dispose();
            return true;
        }
        catch (Exception error) when (error is IOException || IsAboutAName(error))
        {
            return false;
        }
    }

    private T Read<T>(FileOperand operand, Func<IndexFile, T> read)
        where T : StoredStructure
    {
        try
        {
            T structure = (operand.Url is Uri url ? reach(url).Open(options) : IndexFile.Open(operand.Name, options)).ReadAs(read);
            _opened.Add(structure);
            return structure;
        }
        catch (Exception error) when (operand.Url is null && IsAboutAName(error))
        {
            throw !IsReadable(operand.Name) ? CommandException.CannotRead(operand.Name, error)
                : error is IOException ? new CommandException(error.Message)
                : new CommandException($"Cannot read a file that {operand} names ({error.Message.TrimEnd('.')}); check that file and its permissions.");
        }
    }
}
