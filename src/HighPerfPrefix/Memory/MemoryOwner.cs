using System.Buffers;

namespace HighPerfPrefix.Memory;

/// <summary>
/// Keeps a <see cref="Region"/> at a fixed address until it is disposed. No owner has a finalizer: spans into the
/// memory are invisible to the collector, so a forgotten owner leaks where a finalizer would pull memory from a reader.
/// </summary>
internal abstract class MemoryOwner : IDisposable
{
    public abstract Region Region { get; }

    public abstract void Dispose();
}

/// <summary>The caller's managed memory, pinned.</summary>
internal sealed unsafe class PinnedMemory(ReadOnlyMemory<byte> memory) : MemoryOwner
{
    private MemoryHandle _pin = memory.Pin();

    public override Region Region => new((byte*)_pin.Pointer, memory.Length);

    public override void Dispose() => _pin.Dispose();
}

/// <summary>Memory that someone else keeps alive.</summary>
internal sealed class BorrowedMemory(Region region) : MemoryOwner
{
    public override Region Region => region;

    public override void Dispose()
    {
    }
}
