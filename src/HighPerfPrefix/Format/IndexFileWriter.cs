using System.IO.Hashing;
using System.Runtime.InteropServices;
using HighPerfPrefix.Files;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Format;

/// <summary>Streams sections into a sink, one after another, then the section table and last the header.</summary>
internal sealed class IndexFileWriter : IDisposable
{
    private readonly ByteSink _sink;
    private readonly string? _path;
    private readonly List<Section> _sections = [];
    private readonly XxHash3 _checksum = new();
    private long _length;
    private long _sectionStart;

    /// <summary>Writes to the file at <paramref name="path"/>, or to memory if that is null.</summary>
    public IndexFileWriter(string? path, FileLock? editor = null, CancellationToken cancellationToken = default)
        : this(path is null ? new MemorySink() : new AtomicFile(path, editor, cancellationToken), path)
    {
    }

    private IndexFileWriter(ByteSink sink, string? path)
    {
        _sink = sink;
        _path = path;
        try
        {
            Write(new byte[FileHeader.SizeInBytes]);
        }
        catch
        {
            _sink.Dispose();
            throw;
        }

        _sectionStart = _length;
    }

    /// <summary>A file that is only read through <see cref="View"/>: a scratch file in the folder, or memory if that is null.</summary>
    public static IndexFileWriter Scratch(string? folder) => new(folder is null ? new MemorySink() : new ScratchSink(folder), path: null);

    /// <summary>Starts the file as a <see cref="FileFront"/>. No section may come before.</summary>
    public void BeginFront()
    {
        Append(new byte[FileFront.CopyBytes]);
        EndSection(SectionType.TableCopy);
    }

    /// <summary>Appends to the open section. Each call reaches the sink, so pass large pieces.</summary>
    public void Append(ReadOnlySpan<byte> bytes)
    {
        _checksum.Append(bytes);
        Write(bytes);
    }

    public void Append(Region content)
    {
        foreach (Region chunk in content.Chunks())
        {
            Append(chunk.AsSpan());
        }
    }

    public void AppendCount(long value) => Append(MemoryMarshal.AsBytes([value]));

    /// <summary>Appends what <see cref="LayoutWriter.WriteArray(Region)"/> lays out, without a copy in memory.</summary>
    public void AppendArray(Region content)
    {
        BeginArray(content.Length);
        Append(content);
        EndArray();
    }

    /// <summary>Starts an array whose content is appended in pieces.</summary>
    public void BeginArray(long length)
    {
        AppendCount(length);
        Append(PaddingTo(FileHeader.SectionAlignmentBytes));
    }

    public void EndArray() => Append(PaddingTo(sizeof(ulong)));

    /// <summary>Closes the open section and opens the next.</summary>
    public Section EndSection(SectionType type, uint flags = 0)
    {
        var section = new Section(type, flags, _sectionStart, _length - _sectionStart, _checksum.GetCurrentHashAsUInt64());
        _sections.Add(section);
        _checksum.Reset();
        Write(PaddingTo(FileHeader.SectionAlignmentBytes));
        _sectionStart = _length;
        return section;
    }

    public Section AddSection(SectionType type, Region content)
    {
        Append(content);
        return EndSection(type);
    }

    /// <inheritdoc cref="ByteSink.View"/>
    public MemoryOwner View() => _sink.View();

    /// <inheritdoc cref="ByteSink.FlushEarly"/>
    public void FlushEarly() => _sink.FlushEarly();

    public IndexFile Commit(long keyCount = 0, UInt128 keySetId = default)
    {
        FileHeader.RequireRoomFor(keyCount);
        bool hasFront = _sections is [{ Type: SectionType.TableCopy }, ..];
        if (hasFront)
        {
            WriteTableCopy();
        }

        ReadOnlySpan<Section> table = CollectionsMarshal.AsSpan(_sections);
        Write(MemoryMarshal.AsBytes(table));
        var header = new FileHeader
        {
            Magic = FileHeader.ExpectedMagic,
            Version = FileHeader.CurrentVersion,
            SectionCount = (uint)table.Length,
            FileBytes = _length,
            KeyCount = keyCount,
            KeySetId = keySetId,
            Flags = hasFront ? FileHeader.FrontFlag : 0,
        };
        header.Checksum = header.ComputeChecksum(table);
        _sink.Write(0, MemoryMarshal.AsBytes(new ReadOnlySpan<FileHeader>(in header)));
        MemoryOwner content = _sink.Commit();
        if (hasFront && _path is not null)
        {
            // Such a file is never mapped.
            content.Dispose();
            return IndexFile.Open(_path);
        }

        return IndexFile.Open(content, _path);
    }

    public void Dispose() => _sink.Dispose();

    private void WriteTableCopy()
    {
        byte[] copy = new byte[FileFront.CopyBytes];
        MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(_sections)[1..]).CopyTo(copy);
        _sections[0] = FileFront.RowOf(copy);
        _sink.Write(FileHeader.SizeInBytes, copy);
    }

    private byte[] PaddingTo(int alignment) => new byte[-_length & (alignment - 1)];

    private void Write(ReadOnlySpan<byte> bytes)
    {
        _sink.Write(_length, bytes);
        _length += bytes.Length;
    }
}
