using System.Runtime.InteropServices;
using HighPerfPrefix.Format;
using HighPerfPrefix.Tests.Damage;
using HighPerfPrefix.Tests.Support;

namespace HighPerfPrefix.Tests.Lifetime;

public sealed class LeakTests : IDisposable
{
    private const int Opens = 10_000;

    // Each way to open runs about 100 times, so one that kept even its smallest file would exceed this.
    private const long SlackBytes = 64 << 10;

    private readonly TemporaryDirectory _directory = new();

    public void Dispose() => _directory.Dispose();

    // Compiling methods again in the background would allocate too.
    [Fact]
    public Task TenThousandOpensLeakNothing() =>
        OwnProcess.AssertPassesAsync(nameof(OpensLeaveTheProcessAsItWas), cases: 1, "export DOTNET_TieredCompilation=0");

    [Fact(Explicit = true)]
    public void OpensLeaveTheProcessAsItWas()
    {
        Action[] opens = [.. WaysToOpen()];
        Array.ForEach(opens, open => open());

        // The first collection makes the runtime compile the code that trims its pools.
        _ = Measure();
        GC.WaitForPendingFinalizers();
        Usage before = Measure();
        for (int count = 0; count < Opens; count++)
        {
            opens[count % opens.Length]();
        }

        Usage after = Measure();
        Assert.Equal((0, before.Descriptors, before.PinnedObjects), (after.Mappings, after.Descriptors, after.PinnedObjects));
        Assert.InRange(after.NativeBytes, 1, before.NativeBytes + SlackBytes);
        Assert.InRange(after.ManagedBytes, 1, before.ManagedBytes + SlackBytes);
    }

    [DllImport("libc", EntryPoint = "mallinfo2")]
    private static extern HeapInfo ReadHeapInfo();

    private static Action Refused(Func<object> open) => () => Assert.ThrowsAny<SystemException>(open);

    private IEnumerable<Action> WaysToOpen()
    {
        string Written(string kind, string name)
        {
            Specimen.Named(kind).Write(_directory.PathOf(name));
            return _directory.PathOf(name);
        }

        Dictionary<string, string> paths = Specimen.Names.ToDictionary(kind => kind, kind => Written(kind, kind));
        string cut = Written("index", "cut"), lastShardMissing = Written("manifest", "lacking"), textChanged = Written("sidecar", "stale");
        byte[] content = File.ReadAllBytes(cut), damaged = content[..^1];
        File.WriteAllBytes(cut, damaged);
        File.Delete($"{lastShardMissing}.300-599");
        TextFiles.Overwrite($"{textChanged}.599", 0, "!"u8);
        string pagesCut = Written("paged index", "pages cut"), rootless = _directory.PathOf("rootless"), packed = _directory.PathOf("packed");
        byte[] paged = File.ReadAllBytes(pagesCut);
        File.WriteAllBytes(pagesCut, paged[..^1]);
        File.WriteAllBytes(rootless, new Mutator(paged).Rewrite(sections => sections[^2] = (SectionType.PagedRoot, [])));
        Indexes.BuildFile(packed, KeySets.Numbers(300), Layouts.Paged);

        yield return () => PrefixIndex.Open(content).Dispose();
        yield return Refused(() => PrefixIndex.Open(damaged));
        yield return () => PrefixIndex.Open(paths["sidecar"], ExternalKeys.FromUrl(new Uri("http://127.0.0.1/never-requested"))).Dispose();
        foreach (OpenOptions options in new OpenOptions[] { default, new() { InMemory = true } })
        {
            foreach ((string kind, string path) in paths)
            {
                yield return () => Specimen.Named(kind).Open(path, options).Dispose();
            }

            foreach (string path in new[] { cut, lastShardMissing, textChanged, pagesCut, rootless, paths["table"], paths["tokens"] })
            {
                yield return Refused(() => PrefixIndex.Open(path, options));
            }

            yield return Refused(() => PrefixIndex.Open(paths["index"], new CountingKeyStore([]), options));
            yield return Refused(() => PrefixTable.Open(paths["index"], options));
            yield return Refused(() => PrefixTable.Open(paths["paged index"], options));
            yield return () =>
            {
                using var index = PrefixIndex.Open(packed, options);
                Assert.Equal(index.SizeInBytes, index.Count("299") * index.File.WholeContent.Length);
            };
            yield return Refused(() => BitVector.Open(paths["index"], options));
        }
    }

    private Usage Measure()
    {
        // These come first, since a finalizer could hide a handle that nobody closed.
        int mappings = File.ReadLines("/proc/self/maps").Count(line => line.Contains(_directory.PathOf(""), StringComparison.Ordinal));
        int descriptors = Directory.GetFiles("/proc/self/fd").Length;
        long managedBytes = GC.GetTotalMemory(forceFullCollection: true);
        HeapInfo heap = ReadHeapInfo();
        return new Usage(mappings, descriptors, GC.GetGCMemoryInfo().PinnedObjectsCount, heap.MappedBytes + heap.UsedBytes, managedBytes);
    }

    private sealed record Usage(int Mappings, int Descriptors, long PinnedObjects, long NativeBytes, long ManagedBytes);

    [StructLayout(LayoutKind.Explicit, Size = 80)]
    private struct HeapInfo
    {
        [FieldOffset(32)]
        public long MappedBytes;

        [FieldOffset(56)]
        public long UsedBytes;
    }
}
