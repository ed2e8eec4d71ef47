using HighPerfPrefix.Files;
using HighPerfPrefix.Memory;
using HighPerfPrefix.Stores.External;

namespace HighPerfPrefix;

/// <summary>Builds a sidecar: an index whose keys stay in the user's own sorted text file.</summary>
internal static class SidecarBuilder
{
    public static PrefixIndex Build(string textPath, string path, BuildOptions options, byte separator, CancellationToken cancellationToken)
    {
        using MemoryOwner text = MapText(textPath);
        if (FilePaths.AreSame(FilePaths.Resolve(textPath), FilePaths.Resolve(path)))
        {
            throw new ArgumentException($"The index would replace {textPath}, the text that it reads its keys from; name another output.");
        }

        using var sidecar = new SidecarWriter(textPath, text.Region, separator, path, options.TemporaryDirectory ?? AtomicFile.FolderOf(path));
        options = options with { KeyStorage = KeyStorage.External, RequireSorted = true, Sidecar = sidecar };
        using var builder = new PrefixIndexBuilder(path, options, cancellationToken);
        sidecar.Scan(options.Folder, builder.Add, cancellationToken);
        return builder.Build();
    }

    private static MemoryOwner MapText(string path)
    {
        try
        {
            return FileContent.Open(path, options: default);
        }
        catch (IOException error) when (FilePaths.IsSpecial(path))
        {
            throw new IOException($"{path} is a pipe or a device, which cannot be read in place; save it to a file, or embed the keys.", error);
        }
    }
}
