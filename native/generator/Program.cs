// Writes the files that are generated from the header. It runs in the root of the repository.

using HighPerfPrefix.Native.Generator;

foreach ((string path, string text) in GeneratedFiles.From(File.ReadAllText(GeneratedFiles.HeaderPath)))
{
    // A file that keeps its date is not compiled again.
    if (!File.Exists(path) || File.ReadAllText(path) != text)
    {
        File.WriteAllText(path, text);
    }
}
