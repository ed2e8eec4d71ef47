using Microsoft.Win32.SafeHandles;

namespace HighPerfPrefix.Memory;

/// <summary>Brings a whole file into the address space, mapped or copied. Neither way keeps a file descriptor.</summary>
internal static class FileContent
{
    private const int BytesPerRead = 1 << 24;

    public static MemoryOwner Open(string path, OpenOptions options)
    {
        FilePaths.RequireRegularOrMissing(path);

        // Sharing for deletion lets a new build replace the file under its readers.
        using SafeFileHandle file = File.OpenHandle(path, share: FileShare.Read | FileShare.Delete);
        try
        {
            return options.InMemory ? Copy(file) : new MappedFile(file);
        }
        catch (NotSupportedException error)
        {
            throw new IOException($"{path} is a pipe or a device, which cannot be mapped; copy it to a file.", error);
        }
    }

    // A file that is cut meanwhile gives a short copy, which its reader refuses as truncated.
    private static NativeList<byte> Copy(SafeFileHandle file)
    {
        long length = RandomAccess.GetLength(file);
        var copy = new NativeList<byte>();
        try
        {
            copy.SetCapacity(length);
            for (int read = -1; read != 0 && copy.Count < length;)
            {
                long offset = copy.Count;
                read = RandomAccess.Read(file, copy.Extend((int)Math.Min(BytesPerRead, length - offset)), offset);
                copy.Truncate(offset + read);
            }

            return copy;
        }
        catch
        {
            copy.Dispose();
            throw;
        }
    }
}
