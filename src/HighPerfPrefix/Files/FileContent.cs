using HighPerfPrefix.Memory;
using Microsoft.Win32.SafeHandles;

namespace HighPerfPrefix.Files;

/// <summary>Brings a whole file into the address space, mapped or copied. Neither way keeps a file descriptor.</summary>
internal static class FileContent
{
    private const int BytesPerRead = 1 << 21;

    /// <param name="path">The file.</param>
    /// <param name="options">Whether to copy it.</param>
    /// <param name="checkBeforeCopying">Throws if it is plainly the wrong file. A forged index can name one of any size.</param>
    public static MemoryOwner Open(string path, OpenOptions options, Action<SafeFileHandle>? checkBeforeCopying = null)
    {
        using SafeFileHandle file = OpenHandle(path);
        if (options.InMemory)
        {
            checkBeforeCopying?.Invoke(file);
        }

        return Of(file, options);
    }

    /// <summary>The file, or no more than so many of its first bytes.</summary>
    public static MemoryOwner Of(SafeFileHandle file, OpenOptions options, long most = long.MaxValue) =>
        options.InMemory ? Copy(file, most) : new MappedFile(file, most);

    /// <summary>Opens a file that can be read at any offset.</summary>
    public static SafeFileHandle OpenHandle(string path)
    {
        FilePaths.RequireRegularOrMissing(path);

        // Where the first way fails, the second explains why. The sharing lets a build replace the file under its readers, and an editor append.
        string reachable = FilePaths.ForOpening(path);
        SafeFileHandle file = UnixFiles.TryOpen(reachable) ?? File.OpenHandle(reachable, share: FileShare.ReadWrite | FileShare.Delete);
        try
        {
            _ = RandomAccess.GetLength(file);
            return file;
        }
        catch (NotSupportedException error)
        {
            file.Dispose();
            throw new IOException($"{path} is a pipe or a device, which cannot be mapped; copy it to a file.", error);
        }
    }

    // A file that is cut meanwhile gives a short copy, which its reader refuses as truncated.
    private static NativeList<byte> Copy(SafeFileHandle file, long most)
    {
        long length = Math.Min(RandomAccess.GetLength(file), most);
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
