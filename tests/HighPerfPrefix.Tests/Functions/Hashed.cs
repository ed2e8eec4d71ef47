using HighPerfPrefix.Building;
using HighPerfPrefix.Format;
using HighPerfPrefix.Functions;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Tests.Functions;

/// <summary>A function's layout over given hashes, as a structure that nests it would write it.</summary>
internal sealed class Hashed : IDisposable
{
    private readonly LayoutWriter _layout = new();

    private Hashed(ulong[] first, ulong[] second, int threads, Func<LayoutWriter, NativeList<ulong>, NativeList<ulong>, BuildContext, bool> tryWrite)
    {
        using NativeList<ulong> left = new(), right = new();
        left.AddRange(first);
        right.AddRange(second);
        Written = tryWrite(_layout, left, right, new BuildContext(threads, null, CancellationToken.None));
        Assert.True(left.AsSpan().SequenceEqual(first) && right.AsSpan().SequenceEqual(second), "The builder changed its input.");
    }

    public bool Written { get; }

    public double Bits => 8.0 * _layout.Region.Length;

    public ReadOnlySpan<byte> Bytes => _layout.Region.AsSpan();

    public LayoutReader Reader => Written ? new LayoutReader(_layout.Region) : throw new InvalidOperationException("The builder refused the hashes.");

    /// <summary>Hashes as regular as a linear hash can make them.</summary>
    public static ulong[] Hashes(int count) => Values(count, i => (ulong)i << 20);

    public static ulong[] Values(int count, Func<int, ulong> valueAt) => [.. Enumerable.Range(0, count).Select(valueAt)];

    public static Hashed Static(ulong[] hashes, ulong[] values, int width, int threads = 2) =>
        new(hashes, values, threads, (layout, left, right, context) => StaticFunctionBuilder.TryWrite(layout, left, right, width, context));

    public static Hashed Compressed(ulong[] hashes, ulong[] values, int threads = 2) => new(hashes, values, threads, CompressedFunctionBuilder.TryWrite);

    public static Hashed Relative(ulong[] members, ulong[] others) => new(members, others, 2, RelativeDictionaryBuilder.TryWrite);

    public static Hashed Perfect(ulong[] hashes, int threads = 2) =>
        new(hashes, [], threads, (layout, left, _, context) => MinimalPerfectHashBuilder.TryWrite(layout, left, context));

    public static void AssertMaps(ulong[] hashes, ulong[] values, Func<ulong, ulong> valueOf) =>
        Assert.Equal(values.Length, values.AsSpan().CommonPrefixLength(Array.ConvertAll(hashes, hash => valueOf(hash))));

    public void Dispose() => _layout.Dispose();
}
