using HighPerfPrefix.Format;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Remote;

/// <summary>Opens a remote file. One read tells what it is: a paged index needs only its front, and any other file is fetched whole and verified.</summary>
internal static class RemoteOpener
{
    private const int BytesPerRead = 16 << 20;

    /// <summary>It takes over the source, also on failure.</summary>
    public static async Task<IndexFile> OpenAsync(RemoteSource source, OpenOptions options, CancellationToken cancellationToken)
    {
        var content = new NativeList<byte>();
        try
        {
            byte[] start = new byte[FileFront.FirstReadBytes];
            start = start[..await source.ReadStartAsync(start, cancellationToken).ConfigureAwait(false)];
            content.AddRange(start);
            try
            {
                return await CompleteAsync(source, start, content, options, cancellationToken).ConfigureAwait(false);
            }
            catch (IndexFormatException error) when (error.Problem is FormatProblem.Damaged or FormatProblem.Truncated
                && start.Length >= FileHeader.SizeInBytes)
            {
                // The file may have been replaced between two reads.
                byte[] header = new byte[FileHeader.SizeInBytes];
                await source.ReadAsync(0, header, cancellationToken).ConfigureAwait(false);
                throw start.AsSpan().StartsWith(header) ? error : IndexFormatException.Replaced(source.Name);
            }
        }
        catch
        {
            content.Dispose();
            source.Dispose();
            throw;
        }
    }

    private static async Task<IndexFile> CompleteAsync(
        RemoteSource source, byte[] start, NativeList<byte> content, OpenOptions options, CancellationToken cancellationToken)
    {
        FileHeader header = IndexFile.RequireHeader(start, source.Length, source.Name);
        bool isWhole = options.InMemory || !FileFront.IsStartOfOne(start);
        await FetchUpToAsync(isWhole ? source.Length : FileFront.LengthOf(content.Region, source.Length), source, content, first: 0, cancellationToken)
            .ConfigureAwait(false);
        CommitLog? commits = header.HasChanges ? await FetchCommitsAsync(header, source, content, cancellationToken).ConfigureAwait(false) : null;
        var file = IndexFile.OpenRemote(content, source, source.Name, isWhole, options, commits);
        if (isWhole)
        {
            file.Verify(cancellationToken);
        }

        return file;
    }

    /// <summary>Where the server tells the file's size, one request brings them all. Otherwise the reader learns what it needs step by step.</summary>
    private static async Task<CommitLog> FetchCommitsAsync(
        FileHeader header, RemoteSource source, NativeList<byte> content, CancellationToken cancellationToken)
    {
        using var tail = new NativeList<byte>();
        tail.AddRange(content.Count > header.FileBytes ? content.Region.Bytes(header.FileBytes, content.Count - header.FileBytes) : []);
        for (long wanted = source.Length - header.FileBytes; ;)
        {
            await FetchUpToAsync(wanted, source, tail, header.FileBytes, cancellationToken).ConfigureAwait(false);
            try
            {
                return new CommitReader(header, source.Name, ReadFetched).ReadLog();
            }
            catch (IndexFormatException) when (wanted > tail.Count)
            {
            }

            bool ReadFetched(long offset, Span<byte> buffer)
            {
                wanted = Math.Max(wanted, offset + buffer.Length - header.FileBytes);
                return CommitReader.ReadFrom(tail.Region, offset - header.FileBytes, buffer);
            }
        }
    }

    /// <summary>Extends a copy of the file from some offset on to so many bytes.</summary>
    private static async Task FetchUpToAsync(long end, RemoteSource source, NativeList<byte> content, long first, CancellationToken cancellationToken)
    {
        if (end > Math.Max(source.MaxDownloadBytes, content.Count))
        {
            throw new NotOfferedException(
                $"Opening {source.Name} would fetch {end} bytes at once, and the limit is {source.MaxDownloadBytes}; " +
                (first > 0 ? "run a checkpoint on it" : "build it with the paged engine, which is read in small parts") +
                ", or raise the limit on downloads.");
        }

        byte[] buffer = GC.AllocateUninitializedArray<byte>((int)Math.Clamp(end - content.Count, 0, BytesPerRead));
        while (content.Count < end)
        {
            Memory<byte> piece = buffer.AsMemory(0, (int)Math.Min(end - content.Count, buffer.Length));
            try
            {
                await source.ReadAsync(first + content.Count, piece, cancellationToken).ConfigureAwait(false);
            }
            catch (EndOfStreamException)
            {
                throw new IndexFormatException(
                    FormatProblem.Truncated, $"{source.Name} ends before its {Math.Max(source.Length, first + end)} bytes; upload it again.");
            }

            content.AddRange(piece.Span);
        }
    }
}
