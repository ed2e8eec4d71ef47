using HighPerfPrefix.Bits;
using HighPerfPrefix.Building;
using HighPerfPrefix.Format;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Functions.Monotone;

/// <summary>The hashes and values that a builder gathers for one function.</summary>
internal sealed class FunctionEntries(long count = 0) : IDisposable
{
    public NativeList<ulong> Hashes { get; } = new(count);

    public NativeList<ulong> Values { get; } = new(count);

    public void Add(ulong hash, long value)
    {
        Hashes.Add(hash);
        Values.Add((ulong)value);
    }

    /// <summary>Fills one of the entries that the constructor made. Threads may fill different ones.</summary>
    public void Set(long index, ulong hash, long value) => (Hashes[index], Values[index]) = (hash, (ulong)value);

    /// <summary>Writes a <see cref="StaticFunction"/> as wide as the largest value, or returns false on a collision.</summary>
    public bool TryWriteStatic(LayoutWriter layout, BuildContext context) =>
        StaticFunctionBuilder.TryWrite(layout, Hashes, Values, PackedArrayBuilder.LeastWidth(Values.Region), context);

    /// <summary>Writes a <see cref="CompressedFunction"/>, or returns false on a collision.</summary>
    public bool TryWriteCompressed(LayoutWriter layout, BuildContext context) => CompressedFunctionBuilder.TryWrite(layout, Hashes, Values, context);

    public void Dispose()
    {
        Hashes.Dispose();
        Values.Dispose();
    }
}
