using HighPerfPrefix.Building;
using HighPerfPrefix.Engines.Heavy;
using HighPerfPrefix.Format;
using HighPerfPrefix.Stores;
using HighPerfPrefix.Stores.Packed;

namespace HighPerfPrefix.Counting;

/// <summary>Writes the layout of an <see cref="ApproximateCounter"/>, in time linear in the keys' bytes.</summary>
internal static class ApproximateCounterBuilder
{
    public static void Write(LayoutWriter layout, KeyStore keys, long keyCount, int errorBound, TrieLimits limits, BuildContext context)
    {
        using PackedKeyWriter? copy = keys is PackedKeyStore ? null : new PackedKeyWriter(new IndexFileWriter(path: null), context);
        PackedKeyStore packed = copy is null ? (PackedKeyStore)keys : Copy(keys, keyCount, copy, context);
        RequireSound(packed, keyCount, context);
        using var trie = new LevelTrieBuilder(packed, ApproximateCounter.LevelKeys(errorBound), context);
        trie.Build();

        layout.WriteCount(keyCount);
        layout.WriteCount(errorBound);
        layout.WriteArray(trie.Records.Region);
        HeavyTrieWriter.Write(layout, trie, limits, context);
    }

    // A file can pass its checksums and hold any keys, and the trie's builder does not check its writes.
    private static void RequireSound(PackedKeyStore keys, long keyCount, BuildContext context)
    {
        IndexFormatException.ThrowIf(keys.Count != keyCount);
        for (long rank = 0; rank < keyCount; rank++)
        {
            context.CancellationToken.ThrowIfCancellationRequested();
            IndexFormatException.ThrowIf(
                keys[rank].Length > PrefixIndexBuilder.MaxKeyLength || (rank > 0 && keys[rank].SequenceCompareTo(keys[rank - 1]) <= 0));
        }
    }

    // The builder returns to keys and holds several at once, which only a packed store makes cheap.
    private static PackedKeyStore Copy(KeyStore keys, long keyCount, PackedKeyWriter copy, BuildContext context)
    {
        KeyReader? reader = null;
        for (long rank = 0; rank < keyCount; rank++)
        {
            context.CancellationToken.ThrowIfCancellationRequested();
            reader ??= keys.OpenReader(new RankRange(0, keyCount), descending: false);
            copy.TryAdd(reader.Read(rank));
        }

        return copy.Finish();
    }
}
