using System.Buffers;
using System.IO.Hashing;
using System.Runtime.InteropServices;
using HighPerfPrefix.Files;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Format;

internal delegate void PieceReader(long offset, ReadOnlySpan<byte> piece);

// Reading a file's bytes, whether they are in memory or must be fetched.
internal sealed partial class IndexFile
{
    private const int BytesPerPiece = 1 << 22;

    private Lazy<NativeList<byte>>? _whole;

    /// <summary>Where the bytes after <see cref="Content"/> come from, or null if that is the whole file.</summary>
    public ByteSource? Rest { get; }

    /// <summary>The file's size without its changes.</summary>
    public long Length => Header.FileBytes;

    /// <summary>The whole file in memory, until it is closed. One that has changes or is read by ranges is copied for that.</summary>
    public Region WholeContent =>
        Rest is null && Commits is null ? Content : LazyInitializer.EnsureInitialized(ref _whole, () => new(FetchWhole)).Value.Region;

    /// <summary>Fills a buffer from a range within the file. Only a remote one reads after it returns, and then none of this file's memory.</summary>
    public async Task ReadAsync(long offset, Memory<byte> buffer, CancellationToken cancellationToken)
    {
        int inMemory = (int)Math.Clamp(Content.Length - offset, 0, buffer.Length);
        Content.Bytes(Math.Min(offset, Content.Length), inMemory).CopyTo(buffer.Span);
        try
        {
            await (inMemory < buffer.Length ? Rest!.ReadAsync(offset + inMemory, buffer[inMemory..], cancellationToken) : Task.CompletedTask)
                .ConfigureAwait(false);
        }
        catch (EndOfStreamException)
        {
            throw await IsReplacedAsync().ConfigureAwait(false)
                ? IndexFormatException.Replaced(Source)
                : new IndexFormatException(FormatProblem.Truncated, $"{Source} was cut short while it was open; copy or build it again, and open that.");
        }
    }

    /// <summary>The error for bytes that fail their checksum.</summary>
    public IndexFormatException Mismatch(string evidence)
    {
        using var waits = new Waits(suspends: false, CancellationToken.None);
        Task<bool> isReplaced = IsReplacedAsync();
        Waits.For(isReplaced);
        return isReplaced.GetAwaiter().GetResult() ? IndexFormatException.Replaced(Source) : Damaged(evidence);
    }

    /// <summary>Checks every byte that opening did not: each section against its checksum, the zeros between, and a table that it took from the copy.</summary>
    public void Verify(CancellationToken cancellationToken)
    {
        Array.ForEach(_sections, section => Verify(section, cancellationToken));
        ReadPieces(TableOffset, Length, RequireTable, cancellationToken);

        void RequireTable(long offset, ReadOnlySpan<byte> table)
        {
            if (!table.SequenceEqual(MemoryMarshal.AsBytes(_sections.AsSpan())))
            {
                throw Mismatch("its section table differs from the copy at its start");
            }
        }
    }

    public void Save(string path)
    {
        if (Array.Exists(_sections, section => section.Type.NamesCompanions()) && !FilePaths.AreSame(Path.GetDirectoryName(FilePaths.Resolve(path)), Folder))
        {
            throw new NotOfferedException(
                $"{Source} names other files by paths from its folder, which a copy elsewhere would not find; copy the files together.");
        }

        using var copy = new AtomicFile(path);
        RequireLatestIfAt(path);
        ReadWhole(copy.Write);
        RequireSound(copy.View());
        copy.Commit().Dispose();
    }

    /// <summary>Whether the header has changed, so that bytes which do not fit belong to another version of the file.</summary>
    private async Task<bool> IsReplacedAsync()
    {
        byte[] header = MemoryMarshal.AsBytes([Header]).ToArray(), now = [.. header];
        try
        {
            await (Rest?.ReadAsync(0, now, CancellationToken.None) ?? Task.CompletedTask).ConfigureAwait(false);
        }
        catch (IOException error) when (error is not IndexFormatException)
        {
            return false;
        }

        return !now.AsSpan().SequenceEqual(header);
    }

    private void Verify(Section section, CancellationToken cancellationToken)
    {
        var checksum = new XxHash3();
        long end = section.Offset + section.Length;
        bool isPadded = true;
        ReadPieces(section.Offset, Align(end), Append, cancellationToken);
        if (checksum.GetCurrentHashAsUInt64() != section.Checksum || !isPadded)
        {
            throw Mismatch($"its {section.Type.DisplayName()} section fails its checksum");
        }

        void Append(long offset, ReadOnlySpan<byte> piece)
        {
            int content = (int)Math.Clamp(end - offset, 0, piece.Length);
            checksum.Append(piece[..content]);
            isPadded &= !piece[content..].ContainsAnyExcept((byte)0);
        }
    }

    /// <summary>A copy that was fetched in pieces may mix two versions of the file. It takes over the memory.</summary>
    private void RequireSound(MemoryOwner copy)
    {
        using (copy)
        {
            try
            {
                if (Rest is not null)
                {
                    new IndexFile(copy, path: null, options: default, Source).Verify(CancellationToken.None);
                }
            }
            catch (IndexFormatException)
            {
                throw Mismatch("it fails its checksums");
            }
        }
    }

    private NativeList<byte> FetchWhole()
    {
        var whole = new NativeList<byte>();
        try
        {
            ReadWhole((_, piece) => whole.AddRange(piece));
            RequireSound(new BorrowedMemory(whole.Region));
            return whole;
        }
        catch
        {
            whole.Dispose();
            _whole = null;
            throw;
        }
    }

    private void ReadWhole(PieceReader read)
    {
        ReadPieces(0, Length, read, CancellationToken.None);
        Commits?.WriteTo(read, Header);
    }

    private void ReadPieces(long start, long end, PieceReader read, CancellationToken cancellationToken)
    {
        byte[]? buffer = end > Content.Length ? ArrayPool<byte>.Shared.Rent((int)Math.Min(end - start, BytesPerPiece)) : null;
        for (long offset = start; offset < end; offset += BytesPerPiece)
        {
            Checkpoint.Pass(cancellationToken);
            int length = (int)Math.Min(end - offset, BytesPerPiece);
            if (buffer is not null)
            {
                Task reading = ReadAsync(offset, buffer.AsMemory(0, length), cancellationToken);
                Waits.For(reading);
                reading.GetAwaiter().GetResult();
            }

            read(offset, buffer is null ? Content.Bytes(offset, length) : buffer.AsSpan(0, length));
        }

        // After a failure the buffer is left to the collector, since a request may still write to it.
        if (buffer is not null)
        {
            ArrayPool<byte>.Shared.Return(buffer);
        }
    }
}
