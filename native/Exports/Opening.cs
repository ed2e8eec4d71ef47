using HighPerfPrefix.Format;
using HighPerfPrefix.Memory;
using static HighPerfPrefix.Native.Pointers;

namespace HighPerfPrefix.Native.Exports;

/// <summary>Opening, checking, saving and closing an index.</summary>
internal static unsafe class Opening
{
    [UnmanagedCallersOnly(EntryPoint = "hpprefix_open")]
    public static Status Open(sbyte* path, uint flags, CIndex** @out) =>
        Handles.Create(@out, () => Checked(flags, loading => PrefixIndex.Open(Pointers.Path(path), loading)));

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_open_with")]
    public static Status OpenWith(sbyte* path, uint flags, COpenOptions* options, CIndex** @out) =>
        Handles.Create(@out, () => Checked(flags, loading => OpenFile(Pointers.Path(path), Read(options), WithCache(loading, Read(options).CacheBytes))));

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_open_buffer")]
    public static Status OpenBuffer(byte* data, nuint length, uint flags, COpenOptions* options, CIndex** @out) =>
        Handles.Create(@out, () => Checked(flags, loading =>
            loading.InMemory ? throw StatusException.Invalid("An index in a buffer is read in place; leave out HPPREFIX_OPEN_IN_MEMORY.")
            : LengthOf(data, length, nameof(data)) is > 0 and long size ? OpenInPlace(new Region(data, size), Read(options))
            : PrefixIndex.Open(ReadOnlyMemory<byte>.Empty)));

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_open_latest")]
    public static Status OpenLatest(CIndex* index, CIndex** @out) => Handles.Create(@out, () => Handles.Of(index).OpenLatest());

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_verify")]
    public static Status Verify(CIndex* index) => Failure.Guard(() => Handles.Of(index).Verify());

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_save")]
    public static Status Save(CIndex* index, sbyte* path) => Failure.Guard(() => Handles.Of(index).Save(Pointers.Path(path)));

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_get_content")]
    public static Status GetContent(CIndex* index, CBytes* @out) =>
        Failure.Guard(() =>
        {
            IndexFile file = Handles.Of(index).File;
            Region content = file.Sections.Any(section => section.Type.NamesCompanions())
                ? throw new StatusException(Status.Unsupported, $"{file.Source} names other files, so its bytes alone are no index; copy the files together.")
                : file.WholeContent;
            Result(@out) = new CBytes { Data = To(content.Bytes(0, 1)), Length = (nuint)content.Length };
        });

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_close")]
    public static void Close(CIndex* index) => Handles.Close(index);

    /// <summary>Opens any structure as the flags say.</summary>
    public static StoredStructure Checked(uint flags, Func<OpenOptions, StoredStructure> open)
    {
        Growable.RequireKnown(flags, Constants.OpenVerify | Constants.OpenInMemory);
        StoredStructure structure = open(new OpenOptions { InMemory = (flags & Constants.OpenInMemory) != 0 });
        try
        {
            if ((flags & Constants.OpenVerify) != 0)
            {
                structure.Verify();
            }

            return structure;
        }
        catch
        {
            structure.Dispose();
            throw;
        }
    }

    public static OpenOptions WithCache(OpenOptions options, ulong bytes) => options with { CacheBytes = bytes == 0 ? null : long.CreateSaturating(bytes) };

    private static COpenOptions Read(COpenOptions* options)
    {
        COpenOptions known = Growable.Read(options);
        return known.HeaderCount == 0 || known.KeysUrl is not null
            ? known
            : throw StatusException.Invalid("Headers apply to a URL; give keys_url, or leave them out.");
    }

    private static PrefixIndex OpenFile(string path, COpenOptions options, OpenOptions loading) =>
        (options.ReadKey is not null, options.KeysPath is not null, options.KeysUrl is not null) switch
        {
            (_, false, false) => PrefixIndex.Open(path, CallbackOf(options), loading),
            (false, true, false) => PrefixIndex.Open(path, ExternalKeys.FromFile(Pointers.Path(options.KeysPath)), loading),
            (false, false, true) => PrefixIndex.Open(path, Urls.KeysOf(options), loading),
            _ => throw StatusException.Invalid("The options name more than one source of keys; keep one."),
        };

    private static PrefixIndex OpenInPlace(Region content, COpenOptions options) => options.KeysPath is null && options.KeysUrl is null
        ? PrefixIndex.Open(IndexFile.Open(new BorrowedMemory(content), path: null, WithCache(default, options.CacheBytes)), CallbackOf(options))
        : throw StatusException.Invalid("An index in a buffer takes no keys_path or keys_url; open the sidecar by its path.");

    private static CallbackKeyStore? CallbackOf(COpenOptions options) => options.ReadKey is null ? null : new CallbackKeyStore(options);
}
