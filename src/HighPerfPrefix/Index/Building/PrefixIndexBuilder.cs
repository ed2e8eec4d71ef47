using HighPerfPrefix.Building;
using HighPerfPrefix.Catalogs;
using HighPerfPrefix.Engines;
using HighPerfPrefix.Format;
using HighPerfPrefix.Memory;
using HighPerfPrefix.Payloads;
using HighPerfPrefix.Sorting;
using HighPerfPrefix.Stores.Packed;
using HighPerfPrefix.Text;

namespace HighPerfPrefix;

/// <summary>
/// Builds a <see cref="PrefixIndex"/> from keys that you add one at a time, in any order, and drops duplicates. Given a
/// path, it writes the index there, so the keys need not fit in memory.
/// </summary>
/// <remarks>
/// Keys that come in unsigned byte order stream to the output. From the first one that does not, keys are sorted within
/// <see cref="BuildOptions.MemoryLimit"/>. A builder serves one thread and one build.
/// </remarks>
/// <example>
/// <code>
/// using var builder = new PrefixIndexBuilder("months.hpx");
/// builder.Add("may");
/// builder.Add("march");
/// builder.Add("may");
/// using PrefixIndex index = builder.Build();
/// Console.WriteLine(index.KeyCount); // 2
/// </code>
/// </example>
public sealed partial class PrefixIndexBuilder : IDisposable
{
    /// <summary>The most bytes in one key.</summary>
    public const int MaxKeyLength = KeyLimit.MaxBytes;

    private readonly string? _path;
    private readonly BuildOptions _options;
    private readonly BuildContext _context;
    private readonly KeyFolder? _folder;
    private readonly long _longestAllowed;
    private IndexFileWriter? _fileWithoutKeys;
    private PackedKeyWriter _writer;
    private ExternalSorter? _sorter;
    private long _added;
    private bool _disposed;

    /// <summary>Starts an index in memory.</summary>
    public PrefixIndexBuilder(BuildOptions? options = null, CancellationToken cancellationToken = default)
        : this(options ?? new BuildOptions(), path: null, cancellationToken)
    {
    }

    /// <summary>Starts an index file. Any older file at <paramref name="path"/> stays whole until <see cref="Build"/> succeeds.</summary>
    public PrefixIndexBuilder(string path, BuildOptions? options = null, CancellationToken cancellationToken = default)
        : this(options ?? new BuildOptions(), RequirePath(path), cancellationToken)
    {
    }

    private PrefixIndexBuilder(BuildOptions options, string? path, CancellationToken cancellationToken)
    {
        _context = options.Start(path, cancellationToken);
        _path = path;
        _options = options;
        _folder = options.Folder;
        _longestAllowed = Math.Min(MaxKeyLength, (options.MemoryLimit ?? long.MaxValue) / ExternalSorter.KeysPerLimit);
        _fileWithoutKeys = options.StoreToWrite == KeyStorage.Embedded ? null : _context.StartFile(path);
        try
        {
            _writer = StartKeys();
        }
        catch
        {
            _fileWithoutKeys?.Dispose();
            throw;
        }

        _payloads =
            options.HasPayloads ? new PayloadWriter(options.Weighted, options.Values, PagesHoldPayloads, _context.ScratchFolder) : null;
    }

    private bool PagesHoldPayloads => _options.Engine == IndexEngine.Paged;

    /// <summary>Adds a key, which is copied. In a weighted build it weighs 1.</summary>
    /// <exception cref="KeyOrderException">The key is out of order and <see cref="BuildOptions.RequireSorted"/> is set.</exception>
    public void Add(ReadOnlySpan<byte> key)
    {
        if (_payloads is not null)
        {
            AddWithPayload(key, weight: null, value: default, hasValue: false);
        }
        else if (_folder is null)
        {
            AddAsIs(key);
        }
        else
        {
            AddFolded(key, _folder);
        }
    }

    /// <summary>Adds a key as UTF-8.</summary>
    /// <exception cref="ArgumentException">The text holds a lone surrogate.</exception>
    public void Add(ReadOnlySpan<char> key)
    {
        using var text = new Utf8Text(key, stackalloc byte[Utf8Text.StackBytes]);
        Add(text.Bytes);
    }

    /// <summary>Adds each key of a batch in turn. For sorted keys this is faster than a call for each.</summary>
    /// <exception cref="ArgumentException">The batch's offsets go backwards or leave its buffer. Some earlier keys may have been added.</exception>
    public void Add(KeyBatch keys) => Add(keys, keys.Count, areStored: false);

    /// <summary>Finishes the index, publishes its file if it has one, and returns it open. This disposes the builder.</summary>
    /// <exception cref="ValueConflictException">A key has two values under <see cref="ValueMode.Unique"/>.</exception>
    public PrefixIndex Build()
    {
        ObjectDisposedException.ThrowIf(_disposed, this);
        try
        {
            if (_sorter is not null)
            {
                WriteSorted(_sorter);
            }

            PackedKeyStore keys = _writer.Finish();
            _writer.MeasureAndFlush();
            _payloads?.Finish(keys, _context.CancellationToken);
            IndexFileWriter file = WriteStoreAndEngine(keys, _options);
            if (!PagesHoldPayloads)
            {
                _payloads?.WriteTo(file, _context.CancellationToken);
            }

            return PrefixIndex.Open(file.Commit(keys.Count, _writer.KeySetId), keys: null, _options.Alphabet);
        }
        finally
        {
            Dispose();
        }
    }

    /// <summary>Abandons an unfinished build and removes its temporary files.</summary>
    public void Dispose()
    {
        _disposed = true;
        _writer.Dispose();
        _sorter?.Dispose();
        _payloads?.Dispose();
        _fileWithoutKeys?.Dispose();
    }

    internal static string RequirePath(string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        return path;
    }

    /// <summary>Adds the first keys of a batch as another index stores them, to a build with no weights or values.</summary>
    internal void AddStored(KeyBatch keys, int count) => Add(keys, count, areStored: true);

    private IndexFileWriter WriteStoreAndEngine(PackedKeyStore keys, BuildOptions asked)
    {
        using var sections = new EngineSections();
        BuildOptions options = EngineCatalog.Write(sections, keys, _payloads, asked, _context);
        _context.CancellationToken.ThrowIfCancellationRequested();

        // The keys may have streamed to the output before an engine that holds them was chosen.
        IndexFileWriter file = options.StoreToWrite == KeyStorage.Embedded ? _writer.File : _fileWithoutKeys ??= _context.StartFile(_path);
        if (PagesHoldPayloads)
        {
            file.BeginFront();
            _payloads?.WriteMarkers(file);
        }

        KeyStoreCatalog.Of(options.StoreToWrite)?.Write?.Invoke(file, keys, options, _context);
        _folder?.Write(file);
        _writer.WriteMeasures(file);
        AlphabetSection.Write(file, _options.Alphabet);
        sections.WriteTo(file);
        sections.Dispose();
        if (!options.BothEnds || ReversedKeysWriter.TryWrite(file, keys, options, mayChangeEngine: asked.Engine == IndexEngine.Auto, _context))
        {
            return file;
        }

        // Both ends have the same engine, so the file starts again.
        file.Dispose();
        _fileWithoutKeys = null;
        return WriteStoreAndEngine(keys, asked with { Engine = IndexEngine.Grammar });
    }

    // Packed keys that the index will not hold are only there for the engine and the key store to read.
    private PackedKeyWriter StartKeys() =>
        new(_fileWithoutKeys is null ? _context.StartFile(_path) : IndexFileWriter.Scratch(_context.ScratchFolder), _context);

    private void Add(KeyBatch keys, int count, bool areStored)
    {
        const int KeysAtOnce = 1024;
        ObjectDisposedException.ThrowIf(_disposed, this);
        Span<int> room = stackalloc int[KeysAtOnce + 1];
        for (int first = 0; first < count;)
        {
            Span<int> offsets = room[..(Math.Min(KeysAtOnce, count - first) + 1)];
            keys.CopyOffsets(first, offsets);
            first += offsets.Length - 1;
            while (offsets.Length > 1)
            {
                ReadOnlySpan<byte> key = keys.Bytes[offsets[0]..offsets[1]];
                if (areStored)
                {
                    AddAsIs(key);
                }
                else
                {
                    Add(key);
                }

                offsets = offsets[(areStored || _folder is null ? 1 + AddAscending(keys.Bytes, offsets) : 1)..];
            }
        }
    }

    private void AddFolded(ReadOnlySpan<byte> key, KeyFolder folder)
    {
        using Scratch<byte> folded = folder.Fold(Foldable(key), stackalloc byte[KeyFolder.StackBytes]);
        AddAsIs(folded.Written);
    }

    // Folding takes several times the key's size in memory.
    private ReadOnlySpan<byte> Foldable(ReadOnlySpan<byte> key) => key.Length <= MaxKeyLength ? key : throw TooLong(key);

    private void AddAsIs(ReadOnlySpan<byte> key, long weight = 0, ReadOnlySpan<byte> value = default)
    {
        ObjectDisposedException.ThrowIf(_disposed, this);
        _context.CancellationToken.ThrowIfCancellationRequested();
        if (key.Length > _longestAllowed)
        {
            throw TooLong(key);
        }

        try
        {
            if (_payloads is not null)
            {
                AddTagged(key, _payloads.TagOf(weight, value), _payloads);
            }
            else if (_sorter is not null || !_writer.TryAdd(key))
            {
                (_sorter ?? StartSorting(key)).Add(key);
            }
        }
        catch (Exception error) when (error is not KeyOrderException)
        {
            // A write that failed halfway must not be built upon.
            Dispose();
            throw;
        }

        _added++;
    }

    private int AddAscending(ReadOnlySpan<byte> bytes, ReadOnlySpan<int> offsets)
    {
        if (_sorter is not null || _payloads is not null)
        {
            return 0;
        }

        try
        {
            int count = _writer.AddAscending(bytes, offsets, (int)_longestAllowed);
            _added += count;
            return count;
        }
        catch (OutOfMemoryException)
        {
            Dispose();
            throw;
        }
    }

    private ArgumentException TooLong(ReadOnlySpan<byte> key) => key.Length > MaxKeyLength
        ? new($"The key at position {_added} has {key.Length} bytes, and the limit is {MaxKeyLength}; shorten it.", nameof(key))
        : new(
            $"The key at position {_added} has {key.Length} bytes, too many for a memory limit of {_options.MemoryLimit} bytes; " +
            $"allow at least {(long)key.Length * ExternalSorter.KeysPerLimit}.");

    // The keys that have streamed out so far stay where they are, as the first run.
    private ExternalSorter StartSorting(ReadOnlySpan<byte> outOfOrder)
    {
        if (_options.RequireSorted)
        {
            throw new KeyOrderException(_writer.LastKey, outOfOrder, _added);
        }

        _sorter = _options.NewSorter(_context, hasTags: _payloads is not null);
        _sorter.AddRun(_writer.Finish(), _payloads?.TakeTags(), _writer.LongestKey, owner: _writer);
        if (_path is not null)
        {
            // The run is mapped, so its file can lose its name.
            _writer.File.Dispose();
        }

        _writer = StartKeys();
        return _sorter;
    }

    private void WriteSorted(ExternalSorter sorter)
    {
        SortedRun keys = sorter.Finish();
        for (long written = 0; keys.MoveNext(); written++)
        {
            if ((written & (BuildContext.KeysPerReport - 1)) == 0)
            {
                _context.Report(BuildPhase.Writing, written, sorter.Count);
            }

            _writer.TryAdd(keys.Key);
            _payloads?.Place(keys.Tag, repeatsKey: written > 0 && keys.Shared == keys.Key.Length);
        }

        _context.Report(BuildPhase.Writing, sorter.Count, sorter.Count);
        sorter.Dispose();
    }
}
