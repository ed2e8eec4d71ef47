using HighPerfPrefix.Tests.Support;

namespace HighPerfPrefix.Tests.Bits;

/// <summary>The promises that every stored part makes. Each check takes a function that runs all of a part's queries.</summary>
internal static class PartChecks
{
    public static void SurvivesSaving<T>(T built, Func<string, OpenOptions, T> openPath, Func<ReadOnlyMemory<byte>, T> openMemory, Action<T> check)
        where T : StoredStructure => WithSavedFile(built, path =>
        {
            using T mapped = openPath(path, default);
            using T pinned = openMemory(File.ReadAllBytes(path));
            mapped.Verify();
            Assert.Equal(new FileInfo(path).Length, built.SizeInBytes);
            check(mapped);
            check(pinned);
        });

    public static void AllocatesNothing(Action queries) => Assert.Equal(0, Allocations.Of(queries));

    public static void AllThrow<TException>(params Action[] calls)
        where TException : Exception => Assert.All(calls, call => Assert.Throws<TException>(call));

    public static void WithSavedFile(StoredStructure structure, Action<string> use)
    {
        string path = Path.GetTempFileName();
        try
        {
            structure.Save(path);
            use(path);
        }
        finally
        {
            File.Delete(path);
        }
    }
}
