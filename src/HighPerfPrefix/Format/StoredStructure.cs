using System.Diagnostics.CodeAnalysis;
using HighPerfPrefix.Files;
using HighPerfPrefix.Format;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix;

/// <summary>
/// An immutable structure with one layout in memory and on disk. Queries are safe from any number of threads.
/// Dispose it to release its memory: the collector does not.
/// </summary>
/// <remarks>
/// A part that an open index hands out belongs to the index and ends with it. Disposing the part does nothing, and
/// saving it writes it alone.
/// </remarks>
/// <example>
/// <code>
/// using PrefixIndex index = PrefixIndex.Build(["march", "may"]);
/// index.Verify();
/// index.Save("stored.hpx");
/// Console.WriteLine(new FileInfo("stored.hpx").Length == index.SizeInBytes); // True
/// </code>
/// </example>
public abstract class StoredStructure : IDisposable
{
    // Null in a structure that is nested in another one's section.
    private IndexFile? _file;
    private long _id = ReadScope.NewId();
    private volatile bool _disposed;

    // Set in a part that an open index hands out, which reads a section of the index's file.
    private PartOfFile? _asPart;
    private StoredStructure[] _parts = [];

    private protected StoredStructure(IndexFile? file = null) => _file = file;

    /// <summary>The size of the structure, in memory and as a file.</summary>
    public long SizeInBytes
    {
        get
        {
            using ReadScope scope = BeginRead();
            return _asPart is null ? OpenFile.WholeLength : IndexFile.SizeOfOneSection(OpenFile[_asPart.Section].Length);
        }
    }

    /// <summary>What it has fetched or read so far, with any shards and remote keys.</summary>
    public Traffic Traffic
    {
        get
        {
            using ReadScope scope = BeginRead();
            return TrafficSoFar;
        }
    }

    internal virtual Traffic TrafficSoFar => (OpenFile.Origin ?? OpenFile.Rest)?.Meter.Total ?? default;

    /// <summary>Like every member that is not public, it leaves <see cref="BeginRead"/> to its caller.</summary>
    internal IndexFile OpenFile => _file!;

    /// <summary>Writes the structure to a file, atomically: a failure leaves any older file whole.</summary>
    /// <exception cref="InvalidOperationException">A sidecar or a manifest would leave its folder, or replace a file that holds its keys.</exception>
    /// <exception cref="FileBusyException">An editor has the path open.</exception>
    public void Save(string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        using ReadScope scope = BeginRead();
        if (KeepsKeysAt(FilePaths.Resolve(path)))
        {
            throw new NotOfferedException($"{path} holds the keys of {OpenFile.Source}, which a copy would replace; save it under another name.");
        }

        if (_asPart is null)
        {
            OpenFile.Save(path);
            return;
        }

        Region content = OpenFile[_asPart.Section];
        using var writer = new IndexFileWriter(path);
        writer.AddSection(_asPart.SavedAs, content);
        writer.Commit().Dispose();
    }

    /// <summary>
    /// Reads every byte and checks it against the stored checksums; opening checks only the header. An index also
    /// checks its shards, and that keys kept elsewhere are its keys.
    /// </summary>
    /// <exception cref="IndexFormatException">The content is damaged.</exception>
    /// <exception cref="InvalidOperationException">An index's key store holds other keys.</exception>
    public void Verify(CancellationToken cancellationToken = default)
    {
        using ReadScope scope = BeginRead();
        VerifyContent(cancellationToken);
    }

    /// <summary>
    /// Waits for the calls that other threads have running, cancels their HTTP requests, and releases the memory or the
    /// mapping. Later calls throw <see cref="ObjectDisposedException"/>.
    /// </summary>
    /// <remarks>It cannot wait for a span that the structure returned. Reading one afterwards can end the process.</remarks>
    /// <exception cref="InvalidOperationException">
    /// It was called from inside the index's own <see cref="IKeyStore"/> or HTTP handler. The index stays open.
    /// </exception>
    public void Dispose()
    {
        if (_asPart is not null)
        {
            return;
        }

        Interrupt();
        _disposed = true;
        Array.ForEach(_parts, part => part._disposed = true);
        ReadScope.WaitForAll(_id);
        Close();
        GC.SuppressFinalize(this);
    }

    /// <summary>Releases a structure that nobody reads, such as one that only its disposed owner could reach.</summary>
    internal void Close()
    {
        if (Interlocked.Exchange(ref _file, null) is IndexFile file)
        {
            if (!file.IsShared)
            {
                Release();
            }

            file.Dispose();
        }
    }

    /// <summary>
    /// Starts a query: another thread's <see cref="Dispose"/> now waits for the scope to end. Each public call that
    /// reads the structure's memory takes one, which also covers the structures nested in it.
    /// </summary>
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
    internal void ExposePart(StoredStructure part, SectionType section, SectionType savedAs)
    {
        (part._file, part._id, part._asPart) = (_file, _id, new PartOfFile(section, savedAs));
        _parts = [.. _parts, part];
    }

    internal virtual void VerifyContent(CancellationToken cancellationToken) => OpenFile.Verify(cancellationToken);

    /// <summary>For a call that reads nothing itself, but hands out a span or a cursor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal void ThrowIfDisposed() => ObjectDisposedException.ThrowIf(_disposed, this);

    /// <summary>Whether the file is a shard or a text that the structure depends on.</summary>
    internal virtual bool KeepsKeysAt(string resolvedPath) => false;

    /// <summary>Hastens the end of the reads in progress, or throws if waiting for them would never end. Each disposal starts with it.</summary>
    private protected virtual void Interrupt()
    {
    }

    /// <summary>Releases what the structure holds besides its file. It is called once, and not while a later or earlier state shares that.</summary>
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

    [DoesNotReturn]
    private void ThrowDisposed(ReadScope scope)
    {
        scope.Dispose();
        throw new ObjectDisposedException(GetType().FullName);
    }

    private sealed record PartOfFile(SectionType Section, SectionType SavedAs);
}
