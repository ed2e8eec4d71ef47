using HighPerfPrefix.Building;
using HighPerfPrefix.Format;
using HighPerfPrefix.Stores;
using HighPerfPrefix.Stores.Compressed;
using HighPerfPrefix.Stores.External;
using HighPerfPrefix.Stores.Packed;

namespace HighPerfPrefix.Catalogs;

/// <summary>A key store: the section that marks its files, how to read it, and how to write it from the build's packed keys.</summary>
internal sealed record KeyStoreEntry(
    KeyStorage Kind,
    SectionType Marker,
    Func<IndexFile, KeyStore> Read,
    Action<IndexFileWriter, PackedKeyStore, BuildOptions, BuildContext>? Write);

/// <summary>The one list of the key stores that a file can hold.</summary>
internal static class KeyStoreCatalog
{
    private static readonly KeyStoreEntry[] Entries =
    [
        // The packed keys of a build are this store already.
        new(
            KeyStorage.Embedded,
            SectionType.KeyBytes,
            file => new PackedKeyStore(file.Header.KeyCount, file[SectionType.KeyBytes], file[SectionType.KeyOffsets]),
            Write: null),
        new(
            KeyStorage.Compressed,
            SectionType.KeyBlocks,
            file => new CompressedKeyStore(file),
            (file, keys, _, context) => CompressedKeyWriter.Write(file, keys, context)),
        new(
            KeyStorage.External,
            SectionType.TextFile,
            TextKeyStore.OpenBeside,
            (file, _, options, context) => options.Sidecar!.Write(file, context.CancellationToken)),
    ];

    public static KeyStoreEntry? Of(KeyStorage kind) => Array.Find(Entries, entry => entry.Kind == kind);

    public static KeyStoreEntry? Of(IndexFile file) => Array.FindAll(Entries, entry => file.Has(entry.Marker)) switch
    {
        [] => null,
        [KeyStoreEntry only] => only,

        // The kind of store tells callers how long a key's memory lasts, so it must be beyond doubt.
        _ => throw file.Damaged("it has more than one key store"),
    };
}
