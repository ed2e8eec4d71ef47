using System.Text;
using HighPerfPrefix.Catalogs;
using HighPerfPrefix.Engines.Paged;
using HighPerfPrefix.Format;
using HighPerfPrefix.Memory;
using HighPerfPrefix.Tables;

namespace HighPerfPrefix;

// Opening and describing a table.
public sealed partial class PrefixTable
{
    // An open index holds nothing but its memory, and these borrow the table's, so a failure has nothing to release.
    private PrefixTable(IndexFile file)
        : base(file)
    {
        var names = new LayoutReader(file.Has(SectionType.TableColumns) ? file[SectionType.TableColumns] : throw file.WrongKind("a prefix table"));
        var values = new LayoutReader(file[SectionType.TableValues]);
        var orders = new LayoutReader(file[SectionType.TableRows]);
        int count = (int)names.ReadCount(PrefixTableBuilder.MaxColumns);
        IndexFormatException.ThrowIf(count == 0);

        RowCount = file.Header.KeyCount;
        Columns = [.. Enumerable.Range(0, count).Select(_ => Encoding.UTF8.GetString(names.ReadArray().AsSpan()))];
        (_values, _orders) = (new PrefixIndex[count], new RowOrder[count]);
        var cache = new PageCache(file.Options.CacheBytes ?? PageCache.DefaultLimit);
        for (int column = 0; column < count; column++)
        {
            _values[column] = OpenValues(file, values.ReadArray(), column, cache);
            _orders[column] = new RowOrder(orders, RowCount, _values[column].KeyCount);
        }
    }

    /// <summary>What the table holds and how large it is.</summary>
    public TableInfo Info
    {
        get
        {
            using ReadScope scope = BeginRead();
            return new(OpenFile, Array.ConvertAll(_values, values => values.Describe()));
        }
    }

    /// <summary>Maps a table file, in time that does not depend on its rows.</summary>
    /// <param name="path">The file. While it is open it may be replaced, but a mapped one not changed in place.</param>
    /// <param name="options">Whether to read it into memory instead.</param>
    /// <exception cref="IndexFormatException">The file is not a table, or is truncated, damaged or too new.</exception>
    public static PrefixTable Open(string path, OpenOptions options = default) => Open(IndexFile.Open(path, options));

    /// <summary>Reads a table in place from a buffer, which stays pinned and must not change until the table is disposed.</summary>
    /// <exception cref="IndexFormatException">The content is not a table, or is truncated, damaged or too new.</exception>
    public static PrefixTable Open(ReadOnlyMemory<byte> content) => Open(IndexFile.Open(content));

    /// <summary>Fetches a table whole from a URL or a reader of your own, and verifies it.</summary>
    /// <exception cref="IndexFormatException">The file is not a table, or is truncated, damaged or too new.</exception>
    /// <exception cref="InvalidOperationException">It is larger than <see cref="RemoteFile.MaxDownloadBytes"/>.</exception>
    public static PrefixTable OpenRemote(RemoteFile file) => Open((file ?? throw new ArgumentNullException(nameof(file))).Open(options: default));

    /// <summary>Whether a file of this library holds a table, and not an index or another structure.</summary>
    /// <exception cref="IndexFormatException">The file is not of this library, or is truncated, damaged or too new.</exception>
    public static bool IsTable(string path) => FileKinds.Of(path) == FileKind.Table;

    internal static PrefixTable Open(IndexFile file) => file.ReadAs(static file => new PrefixTable(file));

    private protected override void Release() => Array.ForEach(_values, values => values.Close());

    private static PrefixIndex OpenValues(IndexFile table, Region content, int column, PageCache cache)
    {
        try
        {
            // Without a path it cannot name other files.
            var values = PrefixIndex.Open(IndexFile.Open(new BorrowedMemory(content), path: null), keys: null, cache: cache);
            IndexFormatException.ThrowIf(!values.HasKeys || KeyStoreCatalog.Of(values.File) is { Kind: KeyStorage.External });
            return values;
        }
        catch (IndexFormatException error)
        {
            throw error.Problem == FormatProblem.Newer
                ? new IndexFormatException(FormatProblem.Newer, $"{table.Source} has a column that this release cannot read; upgrade HighPerfPrefix.")
                : table.Damaged($"the index of its column {column} is unreadable");
        }
    }
}
