using HighPerfPrefix.Memory;
using static HighPerfPrefix.Native.Pointers;

namespace HighPerfPrefix.Native.Exports;

/// <summary>Opening, checking, saving and closing an index.</summary>
internal static unsafe class Opening
{
    [UnmanagedCallersOnly(EntryPoint = "hpprefix_open")]
    public static Status Open(sbyte* path, uint flags, CIndex** @out) =>
        Handles.Create(@out, () => Checked(flags, () => PrefixIndex.Open(Pointers.Path(path))));

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_open_with")]
    public static Status OpenWith(sbyte* path, uint flags, COpenOptions* options, CIndex** @out) =>
        Handles.Create(@out, () => Checked(flags, () => PrefixIndex.Open(Pointers.Path(path), KeysOf(options))));

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_open_buffer")]
    public static Status OpenBuffer(byte* data, nuint length, uint flags, COpenOptions* options, CIndex** @out) =>
        Handles.Create(@out, () => Checked(flags, () => LengthOf(data, length, nameof(data)) is > 0 and long size
            ? PrefixIndex.Open((nint)data, size, KeysOf(options))
            : PrefixIndex.Open(ReadOnlyMemory<byte>.Empty)));

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_verify")]
    public static Status Verify(CIndex* index)
    {
        try
        {
            Check(Handles.Of(index));
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Failure.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_save")]
    public static Status Save(CIndex* index, sbyte* path)
    {
        try
        {
            Handles.Of(index).Save(Pointers.Path(path));
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Failure.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_get_content")]
    public static Status GetContent(CIndex* index, CBytes* @out)
    {
        try
        {
            Region content = Handles.Of(index).File.Content;
            Result(@out) = new CBytes { Data = To(content.Bytes(0, 1)), Length = (nuint)content.Length };
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Failure.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_close")]
    public static void Close(CIndex* index) => Handles.Close(index);

    /// <summary>Opens any structure as the flags say.</summary>
    public static StoredStructure Checked(uint flags, Func<StoredStructure> open)
    {
        Growable.RequireKnown(flags, Constants.OpenVerify);
        StoredStructure structure = open();
        try
        {
            if ((flags & Constants.OpenVerify) != 0)
            {
                Check(structure);
            }

            return structure;
        }
        catch
        {
            structure.Dispose();
            throw;
        }
    }

    private static void Check(StoredStructure structure)
    {
        try
        {
            structure.Verify();
        }
        catch (InvalidOperationException error)
        {
            throw new StatusException(Status.WrongKeys, error.Message);
        }
    }

    private static CallbackKeyStore? KeysOf(COpenOptions* options)
    {
        COpenOptions known = Growable.Read(options);
        return known.ReadKey is null ? null : new CallbackKeyStore(known);
    }
}
