using System.Diagnostics.CodeAnalysis;
using System.Text;
using System.Text.Unicode;

namespace HighPerfPrefix.Native;

/// <summary>Checks the caller's pointers and lengths, and reads them in place.</summary>
internal static unsafe class Pointers
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Require(void* pointer, [CallerArgumentExpression(nameof(pointer))] string name = "")
    {
        if (pointer is null)
        {
            ThrowNull(name);
        }
    }

    /// <summary>Where a result goes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ref T Result<T>(T* pointer)
        where T : unmanaged
    {
        Require(pointer, "out");
        return ref *pointer;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<byte> Bytes(byte* data, nuint length, [CallerArgumentExpression(nameof(data))] string name = "")
    {
        if (length > int.MaxValue || (data is null && length != 0))
        {
            ThrowImpossible(data, length, name);
        }

        return MemoryMarshal.CreateReadOnlySpan(ref Unsafe.AsRef<byte>(data), (int)length);
    }

    /// <summary>A string that the caller may leave out, which is then empty.</summary>
    public static ReadOnlySpan<byte> Bytes(CBytes* bytes, [CallerArgumentExpression(nameof(bytes))] string name = "") =>
        bytes is null ? [] : Bytes(bytes->Data, bytes->Length, name);

    /// <summary>The caller's array, to read or to fill.</summary>
    public static Span<T> Items<T>(T* items, nuint count, [CallerArgumentExpression(nameof(items))] string name = "")
        where T : unmanaged => new(items, Bytes((byte*)items, count, name).Length);

    /// <summary>The length of a buffer that may exceed a span's.</summary>
    public static long LengthOf(byte* data, nuint length, string name)
    {
        if (length > long.MaxValue || (data is null && length != 0))
        {
            ThrowImpossible(data, length, name);
        }

        return (long)length;
    }

    public static string Path(sbyte* path, [CallerArgumentExpression(nameof(path))] string name = "")
    {
        Require(path, name);
        ReadOnlySpan<byte> bytes = MemoryMarshal.CreateReadOnlySpanFromNullTerminated((byte*)path);
        return bytes.IsEmpty ? throw StatusException.Invalid("The path is empty; name a file.")
            : Utf8.IsValid(bytes) ? Encoding.UTF8.GetString(bytes)
            : throw StatusException.Invalid($"The path {Encoding.UTF8.GetString(bytes)} is not UTF-8; rename the file, or link to it.");
    }

    public static string Name(sbyte* name)
    {
        Require(name);
        return Text(MemoryMarshal.CreateReadOnlySpanFromNullTerminated((byte*)name), "name");
    }

    public static string[] Names(sbyte** names, nuint count, [CallerArgumentExpression(nameof(names))] string argument = "") =>
        Array.ConvertAll(Items((nint*)names, count, argument).ToArray(), name => Name((sbyte*)name));

    /// <summary>A string that must be text.</summary>
    public static string Text(ReadOnlySpan<byte> bytes, string what) =>
        Utf8.IsValid(bytes)
            ? Encoding.UTF8.GetString(bytes)
            : throw StatusException.Invalid($"The {what} {Encoding.UTF8.GetString(bytes)} is not UTF-8; convert it.");

    /// <summary>Writes UTF-8 and a NUL, cut at a whole character if the room is short.</summary>
    public static void WriteText(string text, Span<byte> room)
    {
        Utf8.FromUtf16(text, room[..^1], out _, out int length);
        room[length] = 0;
    }

    /// <summary>The address of bytes that the collector does not move.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static byte* To(ReadOnlySpan<byte> bytes) => (byte*)Unsafe.AsPointer(ref MemoryMarshal.GetReference(bytes));

    [DoesNotReturn]
    private static void ThrowNull(string name) => throw StatusException.Invalid($"The argument `{name}` is NULL; pass a valid pointer.");

    [DoesNotReturn]
    private static void ThrowImpossible(byte* data, nuint length, string name) => throw StatusException.Invalid(data is null
        ? $"The argument `{name}` is NULL but has a length of {length}; pass a valid pointer."
        : $"The argument `{name}` cannot have a length of {length}; check for a negative or unset length.");
}
