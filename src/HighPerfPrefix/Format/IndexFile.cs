using System.Buffers;
using System.Runtime.InteropServices;
using HighPerfPrefix.Files;
using HighPerfPrefix.Memory;
using Microsoft.Win32.SafeHandles;

namespace HighPerfPrefix.Format;

/// <summary>An open file: its header, its section table and the memory under them.</summary>
/// <remarks>Most files are mapped, and opening reads no section. Of one with a <see cref="FileFront"/>, only that is read, and checked at once.</remarks>
internal sealed partial class IndexFile : IDisposable
{
    private const int MaxSections = 1024;
    private const int BytesPerStreamRead = 1 << 20;
    private const string StreamSource = "The stream";

    private readonly MemoryOwner _memory;
    private readonly Section[] _sections;
    private readonly string? _path;
    private readonly string? _resolvedPath;
    private readonly StrongBox<int> _users = new(1);
    private int _isDisposed;

    /// <summary>The commits of a file that has some are read from the memory, unless they are given.</summary>
    private IndexFile(MemoryOwner memory, string? path, OpenOptions options, string? source = null, ByteSource? rest = null, CommitLog? commits = null)
    {
        Rest = rest;
        _memory = memory;
        Options = options;
        Source = path ?? source ?? "The buffer";
        (_path, _resolvedPath) = path is null ? (null, null) : (Path.GetFullPath(FilePaths.ForOpening(path)), FilePaths.Resolve(path));
        Region all = memory.Region;
        Header = RequireHeader(all.Bytes(0, Math.Min(all.Length, FileHeader.SizeInBytes)), rest?.Length ?? all.Length, Source);
        _sections = ReadTable();
        Array.ForEach(Header.HasFront ? _sections[..^1] : [], section => Verify(section, CancellationToken.None));
        Commits = !Header.HasChanges ? null
            : WhyUnchangeable is not null ? throw Damaged("it has changes, which no file of its kind can")
            : commits ?? new CommitReader(Header, Source, (offset, buffer) => CommitReader.ReadFrom(all, offset, buffer)).ReadLog();
    }

    private IndexFile(IndexFile whole, Section[] sections, CommitLog? commits)
    {
        (_memory, _users, Rest, _path, _resolvedPath) = (whole._memory, whole._users, whole.Rest, whole._path, whole._resolvedPath);
        (Options, Source, Header, _sections, Commits) = (whole.Options, whole.Source, whole.Header, sections, commits);
    }

    /// <summary>The file's name in errors.</summary>
    public string Source { get; }

    /// <summary>Where a remote file came from, which also leads to the files that it names. It has no path, so it can name no local one.</summary>
    public ByteSource? Origin { get; private init; }

    public bool HasPath => _resolvedPath is not null;

    /// <summary>How it was opened, which goes for the files that it names too.</summary>
    public OpenOptions Options { get; }

    public FileHeader Header { get; }

    public IReadOnlyList<Section> Sections => _sections;

    /// <summary>The part of the file that is in memory: all before its changes, unless it has a <see cref="Rest"/>.</summary>
    public Region Content => _memory.Region.Slice(0, Math.Min(_memory.Region.Length, Length));

    private string? Folder => Path.GetDirectoryName(_resolvedPath);

    private long TableOffset => Length - (Header.SectionCount * (long)Section.SizeInBytes);

    public Region this[SectionType type] => ContentOf(Array.Find(_sections, section => section.Type == type) is { Offset: > 0 } found
        ? found
        : throw Damaged($"its {type.DisplayName()} section is missing"));

    public static IndexFile Open(string path, OpenOptions options = default)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        SafeFileHandle handle = FileContent.OpenHandle(path);
        byte[] start = ArrayPool<byte>.Shared.Rent(FileFront.FirstReadBytes);
        IndexFile? file = null;
        try
        {
            var source = new LocalFile(handle);
            ReadOnlySpan<byte> firstRead = start.AsSpan(0, source.Read(0, start.AsSpan(0, (int)Math.Min(source.Length, FileFront.FirstReadBytes))));

            // A forged manifest can name a file of any size, which must not be copied only to be refused.
            FileHeader header = RequireHeader(firstRead, source.Length, path);
            CommitLog? commits = ReadCommits(header, source, path);
            if (options.InMemory || !header.HasFront)
            {
                return Open(FileContent.Of(handle, options, header.FileBytes), path, options, rest: null, commits);
            }

            source.ReadOnlyWhatIsAsked();
            return file = Open(FileFront.Complete(firstRead, source), path, options, source, commits);
        }
        finally
        {
            ArrayPool<byte>.Shared.Return(start);
            if (file is null)
            {
                handle.Dispose();
            }
        }
    }

    public static IndexFile Open(ReadOnlyMemory<byte> content) => Open(new PinnedMemory(content), path: null);

    /// <summary>Takes ownership of the memory, also on failure, and of the rest on success.</summary>
    public static IndexFile Open(MemoryOwner memory, string? path, OpenOptions options = default, ByteSource? rest = null, CommitLog? commits = null)
    {
        try
        {
            return new IndexFile(memory, path, options, source: null, rest, commits);
        }
        catch
        {
            memory.Dispose();
            throw;
        }
    }

    /// <summary>Copies one file from a stream's position, and reads nothing past the size that its header and its last commit give.</summary>
    public static IndexFile Load(Stream stream)
    {
        ArgumentNullException.ThrowIfNull(stream);
        var copy = new NativeList<byte>();
        try
        {
            CopyUpTo(FileHeader.SizeInBytes, stream, copy);
            RequireMagic(copy.AsSpan(0, (int)Math.Min(copy.Count, sizeof(ulong))), StreamSource);
            FileHeader header = copy.Count == FileHeader.SizeInBytes ? copy.Region.Read<FileHeader>(0) : default;
            CopyUpTo(header.FileBytes, stream, copy);
            CommitLog? commits = RequireHeader(copy.AsSpan(0, (int)Math.Min(copy.Count, FileHeader.SizeInBytes)), copy.Count, StreamSource).HasChanges
                ? new CommitReader(header, StreamSource, ReadOn).ReadLog()
                : null;
            copy.Truncate(header.FileBytes);
            copy.SetCapacity(copy.Count);
            return new IndexFile(copy, path: null, options: default, StreamSource, rest: null, commits);
        }
        catch
        {
            copy.Dispose();
            throw;
        }

        bool ReadOn(long offset, Span<byte> buffer)
        {
            CopyUpTo(offset + buffer.Length, stream, copy);
            return CommitReader.ReadFrom(copy.Region, offset, buffer);
        }
    }

    /// <summary>A file that was fetched: all of it, or only its front. On success it owns the memory and the source.</summary>
    public static IndexFile OpenRemote(MemoryOwner memory, ByteSource origin, string name, bool isWhole, OpenOptions options, CommitLog? commits) =>
        new(memory, path: null, options, name, isWhole ? null : origin, commits) { Origin = origin };

    /// <summary>Checks what the start of a file and its length can tell.</summary>
    public static FileHeader RequireHeader(ReadOnlySpan<byte> start, long length, string source)
    {
        if (!BitConverter.IsLittleEndian)
        {
            throw new PlatformNotSupportedException("HighPerfPrefix reads files in place and needs a little-endian processor.");
        }

        RequireMagic(start[..Math.Min(start.Length, sizeof(ulong))], source);
        FileHeader header =
            start.Length >= FileHeader.SizeInBytes ? MemoryMarshal.Read<FileHeader>(start) : throw Truncated($"at least {FileHeader.SizeInBytes}");
        if (header.Version > FileHeader.VersionWithChanges)
        {
            throw Newer(source, $"format version {header.Version}, and this release reads up to {FileHeader.VersionWithChanges}");
        }

        return header.FileBytes == length || (header.HasChanges && header.FileBytes >= FileHeader.SizeInBytes && header.FileBytes < length) ? header
            : header.FileBytes > length ? throw Truncated($"{header.FileBytes}")
            : throw IndexFormatException.Damaged(source, $"it has {length} bytes where its header says {header.FileBytes}");

        IndexFormatException Truncated(string expectedBytes) =>
            new(FormatProblem.Truncated, $"{source} is truncated ({length} bytes of {expectedBytes}); copy or build it again.");
    }

    public static long SizeOfOneSection(long sectionBytes) => Align(FileHeader.SizeInBytes + sectionBytes) + Section.SizeInBytes;

    public bool Has(SectionType type) => Array.Exists(_sections, section => section.Type == type);

    /// <summary>The sections of the reversed keys, under the types that an engine looks for. It shares this file's memory, and is not disposed.</summary>
    public IndexFile Reversed() => new(this, [..
        from type in Enum.GetValues<SectionType>()
        from section in _sections
        where type.HoldsEngine() && section.Type == type.Reversed()
        select section with { Type = type }], commits: null);

    /// <summary>Hands the file to the structure that <paramref name="read"/> makes of it, or closes it on failure.</summary>
    public T ReadAs<T>(Func<IndexFile, T> read)
    {
        try
        {
            return read(this);
        }
        catch (IndexFormatException error) when (error.IsAnonymous)
        {
            Dispose();
            throw Damaged("a section contradicts itself");
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>Finds a file that a section names by a path from this file's folder.</summary>
    /// <param name="relativePath">The stored path.</param>
    /// <param name="role">What errors call that file.</param>
    public string PathOfCompanion(string relativePath, string role)
    {
        if (Folder is null)
        {
            throw new IndexFormatException(FormatProblem.WrongKind, $"{Source} names a {role} in its folder, and has no folder; open it by its path.");
        }

        string path = Beside(relativePath);
        return File.Exists(path) ? path : throw new MissingCompanionException($"{path}, a {role} of {Source}, is missing; move the files together.", path);
    }

    public bool IsAt(string resolvedPath) => FilePaths.AreSame(_resolvedPath, resolvedPath);

    /// <summary>Whether a path that a section stores leads there.</summary>
    public bool Names(string relativePath, string resolvedPath) =>
        Folder is not null && FilePaths.AreSame(FilePaths.Resolve(Beside(relativePath)), resolvedPath);

    public IndexFormatException Damaged(string evidence) => IndexFormatException.Damaged(Source, evidence);

    public IndexFormatException WrongKind(string expected) => WrongKind(Source, expected);

    public void Dispose()
    {
        if (Interlocked.Exchange(ref _isDisposed, 1) == 0 && Interlocked.Decrement(ref _users.Value) == 0)
        {
            _memory.Dispose();
            (Origin ?? Rest)?.Dispose();
        }

        if (_whole is { IsValueCreated: true })
        {
            _whole.Value.Dispose();
        }
    }

    private static long Align(long offset) => (offset + FileHeader.SectionAlignmentBytes - 1) & -FileHeader.SectionAlignmentBytes;

    // The size may be damaged, so the copy grows only as bytes arrive.
    private static void CopyUpTo(long size, Stream stream, NativeList<byte> copy)
    {
        for (int read = -1; read != 0 && copy.Count < size;)
        {
            long offset = copy.Count;
            read = stream.Read(copy.Extend((int)Math.Min(BytesPerStreamRead, size - offset)));
            copy.Truncate(offset + read);
        }
    }

    private static IndexFormatException WrongKind(string source, string expected) =>
        new(FormatProblem.WrongKind, $"{source} is not {expected}; check the name, or build one first.");

    private static IndexFormatException Newer(string source, string evidence) => new(FormatProblem.Newer, $"{source} has {evidence}; upgrade HighPerfPrefix.");

    private static void RequireMagic(ReadOnlySpan<byte> start, string source)
    {
        if (start.IsEmpty || !BitConverter.GetBytes(FileHeader.ExpectedMagic).AsSpan().StartsWith(start))
        {
            throw WrongKind(source, "a HighPerfPrefix index");
        }
    }

    private string Beside(string relativePath)
    {
        IndexFormatException.ThrowIf(relativePath.Length == 0 || relativePath.Contains('\0', StringComparison.Ordinal));
        return Path.GetFullPath(Path.Join(Folder, relativePath));
    }

    private Region ContentOf(Section section) => Content.Slice(section.Offset, section.Length);

    private Section[] ReadTable()
    {
        if (Header.Version == 0 || (ulong)Header.KeyCount > FileHeader.MaxKeyCount || Header.SectionCount > MaxSections || TableOffset < FileHeader.SizeInBytes)
        {
            throw Damaged("its header is impossible");
        }

        Section[] sections = Header.HasFront
            ? FileFront.TableOf(Header, Content)
            : MemoryMarshal.Cast<byte, Section>(Content.Bytes(TableOffset, Length - TableOffset)).ToArray();
        if (sections.Length != Header.SectionCount || (Header.HasFront && sections is []) || Header.ComputeChecksum(sections) != Header.Checksum)
        {
            throw Damaged("its header fails its checksum");
        }

        long expectedOffset = FileHeader.SizeInBytes;
        foreach (Section section in sections)
        {
            if (section.Offset != expectedOffset || section.Length < 0 || section.Length > TableOffset - section.Offset)
            {
                throw Damaged($"its {section.Type.DisplayName()} section is out of place");
            }

            if (!Enum.IsDefined(section.Type) && (section.Flags & Section.OptionalFlag) == 0)
            {
                throw Newer(Source, $"a section of type 0x{(uint)section.Type:X} that this release does not know");
            }

            expectedOffset = Align(section.Offset + section.Length);
        }

        return expectedOffset == TableOffset ? sections : throw Damaged("its section table is out of place");
    }
}
