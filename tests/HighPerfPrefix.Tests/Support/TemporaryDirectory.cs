namespace HighPerfPrefix.Tests.Support;

internal sealed class TemporaryDirectory : IDisposable
{
    private readonly DirectoryInfo _directory = Directory.CreateTempSubdirectory("hpprefix-test-");

    public string[] FileNames => [.. _directory.EnumerateFiles().Select(file => file.Name).Order()];

    public string PathOf(string name) => Path.Combine(_directory.FullName, name);

    public void Dispose() => _directory.Delete(recursive: true);
}
