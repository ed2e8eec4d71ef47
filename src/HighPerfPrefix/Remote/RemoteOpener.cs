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
        IndexFile.RequireHeader(start, source.Length, source.Name);
        bool isWhole = options.InMemory || !FileFront.IsStartOfOne(start);
        await FetchUpToAsync(isWhole ? source.Length : FileFront.LengthOf(content.Region, source.Length), source, content, cancellationToken)
            .ConfigureAwait(false);
        var file = IndexFile.OpenRemote(content, source, source.Name, isWhole, options);
        if (isWhole)
        {
            file.Verify(cancellationToken);
        }

        return file;
    }

    private static async Task FetchUpToAsync(long end, RemoteSource source, NativeList<byte> content, CancellationToken cancellationToken)
    {
        if (end > Math.Max(source.MaxDownloadBytes, content.Count))
        {
            throw new NotOfferedException(
                $"Opening {source.Name} would fetch {end} bytes at once, and the limit is {source.MaxDownloadBytes}; " +
                "build it with the paged engine, which is read in small parts, or raise the limit on downloads.");
        }

        byte[] buffer = GC.AllocateUninitializedArray<byte>((int)Math.Clamp(end - content.Count, 0, BytesPerRead));
        while (content.Count < end)
        {
            Memory<byte> piece = buffer.AsMemory(0, (int)Math.Min(end - content.Count, buffer.Length));
            try
            {
                await source.ReadAsync(content.Count, piece, cancellationToken).ConfigureAwait(false);
            }
            catch (EndOfStreamException)
            {
                throw new IndexFormatException(FormatProblem.Truncated, $"{source.Name} ends before its {source.Length} bytes; upload it again.");
            }

            content.AddRange(piece.Span);
        }
    }
}
