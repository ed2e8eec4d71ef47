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

    public static void AllocatesNothing(Action queries)
    {
        queries();
        long before = GC.GetAllocatedBytesForCurrentThread();
        queries();
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    /// <summary>Damages every byte in turn, and then random runs of bytes.</summary>
    public static void DamageIsOnlyEverAFormatError<T>(T built, Func<ReadOnlyMemory<byte>, T> open, Action<T> queries)
        where T : StoredStructure => WithSavedFile(built, path =>
        {
            byte[] intact = File.ReadAllBytes(path);
            var random = new Random(1);
            int answered = 0, refused = 0;
            for (int round = 0; round < 2 * intact.Length; round++)
            {
                byte[] damaged = [.. intact];
                int offset = round % intact.Length;
                damaged[offset] ^= (byte)(1 << random.Next(8));
                random.NextBytes(damaged.AsSpan(offset, round < intact.Length ? 0 : Math.Min(random.Next(12), intact.Length - offset)));
                try
                {
                    using T part = open(damaged);
                    queries(part);
                    answered++;
                }
                catch (IndexFormatException)
                {
                    refused++;
                }
            }

            Assert.True(answered > 0 && refused > 0, $"{answered} answered, {refused} refused");
        });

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
