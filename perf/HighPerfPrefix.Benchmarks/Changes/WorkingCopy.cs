namespace HighPerfPrefix.Benchmarks.Changes;

/// <summary>A copy of a file to edit, in a directory of its own. It is cached, and already on disk, so that no timed flush writes it.</summary>
internal sealed class WorkingCopy : IDisposable
{
    private readonly ScratchDirectory _directory = new();

    public WorkingCopy(string original)
    {
        File.Copy(original, Path);
        Flush(Path);
    }

    public string Path => _directory.PathOf("edited");

    public static void Flush(string path)
    {
        using FileStream file = File.OpenWrite(path);
        file.Flush(flushToDisk: true);
    }

    public void Dispose() => _directory.Dispose();
}
