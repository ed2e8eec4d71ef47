using System.Runtime.InteropServices;
using HighPerfPrefix.Files;
using Microsoft.Win32.SafeHandles;

namespace HighPerfPrefix.Format;

// The commits that may follow the sections. An open file has those of one moment, and later ones of the same file share its memory.
internal sealed partial class IndexFile
{
    private static readonly SectionType[] NeverChanged =
        [SectionType.ShardManifest, SectionType.TextFile, SectionType.TableColumns, SectionType.Alphabet, SectionType.BitKeys];

    private static readonly SectionType[] HoldKeys =
        [SectionType.KeyBytes, SectionType.KeyBlocks, SectionType.GrammarNodes, SectionType.Automaton, SectionType.PagedRoot];

    /// <summary>Null in a file of version 1.</summary>
    public CommitLog? Commits { get; }

    /// <summary>The file's size with its changes.</summary>
    public long WholeLength => Commits is null ? Length : CommitLog.OffsetOf(Commits.Length, Header);

    /// <summary>It depends on every byte of the file.</summary>
    public ulong Checksum => Commits?.Checksum ?? Header.Checksum;

    /// <summary>Opens a remote file again.</summary>
    public Func<IndexFile>? Refetch { get; set; }

    /// <summary>Whether other open files use its memory.</summary>
    public bool IsShared => _users.Value > 1;

    /// <summary>Why this kind of file cannot have changes and what to do instead, or null if it can.</summary>
    public string? WhyUnchangeable =>
        Has(SectionType.ShardManifest) ? "it is a manifest of shards; merge it into one file, or build the shard again and join them"
        : Has(SectionType.TextFile) ? "it is a sidecar; change its text and build it again, or merge it into a file that holds the keys"
        : Has(SectionType.TableColumns) ? "it is a table; build it again from its rows"
        : Array.Exists(NeverChanged, Has) ? "its keys are tokens or bit strings; build it again"
        : !Array.Exists(HoldKeys, Has) ? "it holds no keys; build it again with them"
        : null;

    public bool SharesMemoryWith(IndexFile other) => _users == other._users;

    /// <summary>The same sections with other commits. The caller is in a read scope of this file's owner.</summary>
    public IndexFile With(CommitLog? commits)
    {
        Interlocked.Increment(ref _users.Value);
        return new IndexFile(this, _sections, commits);
    }

    /// <summary>The file as it is now. If its sections are still these, only its new commits are read.</summary>
    public IndexFile OpenLatest()
    {
        if (_path is null)
        {
            return Refetch?.Invoke() ?? throw new NotOfferedException($"{Source} is in memory and has no later state; open the file by its path.");
        }

        using SafeFileHandle handle = FileContent.OpenHandle(_path);
        return HasHeaderOf(handle) ? With(ReadCommits(Header, new LocalFile(handle), Source, Commits)) : Open(_path, Options);
    }

    /// <summary>Whether a file starts as this one does, and so has the same sections.</summary>
    public bool HasHeaderOf(SafeFileHandle file) => MemoryMarshal.AsBytes([HeaderOf(file)]).SequenceEqual(MemoryMarshal.AsBytes([Header]));

    /// <summary>Refuses to put a result of this file in its own place, if that would drop commits that it has not seen. The caller locks the path.</summary>
    /// <remarks>One build may replace another, as it always could. A checkpoint cannot be told from a build, so that goes for it too.</remarks>
    public void RequireLatestIfAt(string path)
    {
        if (!IsAt(FilePaths.Resolve(path)) || !File.Exists(path))
        {
            return;
        }

        using SafeFileHandle handle = FileContent.OpenHandle(path);
        bool isLatest = HasHeaderOf(handle) && ReadCommits(Header, new LocalFile(handle), Source, Commits)?.Checksum == Commits?.Checksum;
        if (!isLatest && (Header.HasChanges || HeaderOf(handle).HasChanges))
        {
            throw new IndexFormatException(
                FormatProblem.Replaced, $"{path} has changed since it was opened, and replacing it would lose those changes; open it again.");
        }
    }

    /// <summary>Replaces a file of version 1 by a copy that can take commits, and that older releases refuse.</summary>
    public void RewriteForChanges(FileLock editor, CancellationToken cancellationToken)
    {
        FileHeader header = Header with { Version = FileHeader.VersionWithChanges };
        header.Checksum = header.ComputeChecksum(_sections);
        using var copy = new AtomicFile(editor.Path, editor, cancellationToken);
        ReadPieces(0, Length, copy.Write, cancellationToken);
        copy.Write(0, MemoryMarshal.AsBytes([header]));
        new CommitLog(header).WriteTo(copy.Write, header);
        copy.Commit().Dispose();
    }

    private static FileHeader HeaderOf(SafeFileHandle file)
    {
        FileHeader header = default;
        RandomAccess.Read(file, MemoryMarshal.AsBytes(new Span<FileHeader>(ref header)), fileOffset: 0);
        return header;
    }

    private static CommitLog? ReadCommits(FileHeader header, LocalFile file, string source, CommitLog? known = null) =>
        header.HasChanges ? new CommitReader(header, source, (offset, buffer) => file.Read(offset, buffer) == buffer.Length).ReadLog(known) : null;
}
