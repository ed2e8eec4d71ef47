using System.Diagnostics.CodeAnalysis;
using HighPerfPrefix.Format;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix;

/// <summary>
/// An immutable structure with one layout in memory and on disk. Queries are safe from any number of threads.
/// Dispose it, after its last query has returned, to release its memory: the collector does not.
/// </summary>
/// <remarks>A part that an open index hands out belongs to the index and ends with it. Disposing the part does nothing, and saving it writes it alone.</remarks>
public abstract class StoredStructure : IDisposable
{
    // Null in a structure that is nested in another one's section.
    private IndexFile? _file;
    private long _id = ReadScope.NewId();
    private volatile bool _disposed;
    private Loan? _loan;
    private StoredStructure[] _lent = [];

    private protected StoredStructure(IndexFile? file = null) => _file = file;

    /// <summary>The size of the structure, in memory and as a file.</summary>
    public long SizeInBytes => _loan is null ? OpenFile.Content.Length : IndexFile.SizeOfOneSection(OpenFile[_loan.Section].Length);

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
        if (_loan is null)
        {
            OpenFile.Save(path);
            return;
        }

        Region content = OpenFile[_loan.Section];
        using var writer = new IndexFileWriter(path);
        writer.AddSection(_loan.SavedAs, content);
        writer.Commit().Dispose();
    }

    /// <summary>Reads every byte and checks it against the stored checksums. Opening checks only the header.</summary>
    /// <exception cref="IndexFormatException">The content is damaged.</exception>
    public virtual void Verify(CancellationToken cancellationToken = default) => OpenFile.Verify(cancellationToken);

    /// <summary>Releases the memory or the mapping. Spans that the structure returned end with it.</summary>
    public void Dispose()
    {
        if (_loan is not null)
        {
            return;
        }

        _disposed = true;
        Array.ForEach(_lent, part => part._disposed = true);
        ReadScope.WaitForAll(_id);
        if (Interlocked.Exchange(ref _file, null) is IndexFile file)
        {
            Release();
            file.Dispose();
        }

        GC.SuppressFinalize(this);
    }

    /// <summary>Starts a query: another thread's <see cref="Dispose"/> now waits for the scope to end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal ReadScope BeginRead()
    {
        ReadScope scope = ReadScope.Enter(_id);
        if (_disposed)
        {
            ThrowDisposed(scope);
        }

        return scope;
    }

    /// <summary>Lets callers use a part that reads one of this structure's sections, until this structure is disposed.</summary>
    internal void Lend(StoredStructure part, SectionType section, SectionType savedAs)
    {
        (part._file, part._id, part._loan) = (_file, _id, new Loan(section, savedAs));
        _lent = [.. _lent, part];
    }

    /// <summary>Releases what the structure holds besides its file. It is called once.</summary>
    private protected virtual void Release()
    {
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

    [DoesNotReturn]
    private void ThrowDisposed(ReadScope scope)
    {
        scope.Dispose();
        throw new ObjectDisposedException(GetType().FullName);
    }

    private sealed record Loan(SectionType Section, SectionType SavedAs);
}
