using HighPerfPrefix.Format;

namespace HighPerfPrefix;

/// <summary>
/// An immutable structure with one layout in memory and on disk. Queries are safe from any number of threads.
/// Dispose it, after its last query has returned, to release its memory: the collector does not.
/// </summary>
public abstract class StoredStructure : IDisposable
{
    // Null in a structure that is nested in another one's section.
    private IndexFile? _file;
    private bool _disposed;

    private protected StoredStructure(IndexFile? file = null) => _file = file;

    /// <summary>The size of the structure, in memory and as a file.</summary>
    public long SizeInBytes => OpenFile.Content.Length;

    private protected IndexFile OpenFile
    {
        get
        {
            ThrowIfDisposed();
            return _file!;
        }
    }

    /// <summary>Writes the structure to a file, atomically: a failure leaves any older file whole.</summary>
    public void Save(string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        OpenFile.Save(path);
    }

    /// <summary>Reads every byte and checks it against the stored checksums. Opening checks only the header.</summary>
    /// <exception cref="IndexFormatException">The content is damaged.</exception>
    public virtual void Verify(CancellationToken cancellationToken = default) => OpenFile.Verify(cancellationToken);

    /// <summary>Releases the memory or the mapping. Spans that the structure returned end with it.</summary>
    public void Dispose()
    {
        _disposed = true;
        Interlocked.Exchange(ref _file, null)?.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>Turns a freshly written layout into a file of one section, in memory, and reads it.</summary>
    private protected static T Adopt<T>(LayoutWriter layout, SectionType type, Func<LayoutReader, T> read)
        where T : StoredStructure
    {
        using var writer = new IndexFileWriter(path: null);
        writer.AddSection(type, layout.Region);
        return Load(writer.Commit(), type, read);
    }

    /// <summary>Reads a structure that is a file of one section, and gives it the file to own.</summary>
    private protected static T Load<T>(IndexFile file, SectionType type, Func<LayoutReader, T> read)
        where T : StoredStructure => file.ReadAs(file =>
        {
            T structure = file.Has(type) ? read(new LayoutReader(file[type])) : throw file.WrongKind($"a saved {typeof(T).Name}");
            structure._file = file;
            return structure;
        });

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private protected void ThrowIfDisposed() => ObjectDisposedException.ThrowIf(_disposed, this);
}
