namespace HighPerfPrefix.Native;

/// <summary>Each thread's pinned home for a result that would otherwise lie on the stack, or where the collector can move it.</summary>
internal static unsafe class ResultBuffer
{
    // A longer result gets an array of its own, which the next result lets go.
    private const int UsualBytes = 4096;

    [ThreadStatic]
    private static byte[]? _buffer;

    /// <summary>A copy that lasts until this thread's next one. The bytes may be the previous one.</summary>
    public static CBytes Keep(ReadOnlySpan<byte> bytes)
    {
        int length = Math.Max(bytes.Length, UsualBytes);
        byte[] buffer = _buffer?.Length == length ? _buffer : GC.AllocateUninitializedArray<byte>(length, pinned: true);
        bytes.CopyTo(buffer);
        _buffer = buffer;
        return new CBytes { Data = Pointers.To(buffer), Length = (nuint)bytes.Length };
    }
}
