using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace HighPerfPrefix.Files;

/// <summary>A file on a disk, held open. A failing disk or a file that is cut short is an exception here, where a mapping would end the process.</summary>
internal sealed partial class LocalFile(SafeFileHandle file) : ByteSource
{
    private const int RandomAccessAdvice = 1;
    private const int WillNeedAdvice = 3;

    public override long Length { get; } = RandomAccess.GetLength(file);

    /// <summary>Linux would otherwise guess at what comes next, and read half a megabyte for a page.</summary>
    public void ReadOnlyWhatIsAsked() => Advise(0, 0, RandomAccessAdvice);

    /// <summary>Returns the bytes that were read, which are fewer only at the end of the file.</summary>
    public int Read(long offset, Span<byte> buffer)
    {
        int filled = 0;
        for (int read = -1; read != 0 && filled < buffer.Length; filled += read)
        {
            read = RandomAccess.Read(file, buffer[filled..], offset + filled);
        }

        Meter.Add(requests: 1, filled);
        return filled;
    }

    public override Task ReadAsync(long offset, Memory<byte> buffer, CancellationToken cancellationToken) =>
        Read(offset, buffer.Span) == buffer.Length ? Task.CompletedTask : throw new EndOfStreamException();

    public override void Announce(long offset, int length) => Advise(offset, length, WillNeedAdvice);

    public override void Dispose() => file.Dispose();

    [LibraryImport("libc", EntryPoint = "posix_fadvise")]
    private static partial int PosixFadvise(SafeFileHandle file, long offset, long length, int advice);

    private void Advise(long offset, long length, int advice)
    {
        if (OperatingSystem.IsLinux() && Environment.Is64BitProcess)
        {
            _ = PosixFadvise(file, offset, length, advice);
        }
    }
}
