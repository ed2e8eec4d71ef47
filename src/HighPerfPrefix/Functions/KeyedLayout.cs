using System.Text;
using System.Text.Unicode;
using HighPerfPrefix.Building;
using HighPerfPrefix.Format;
using HighPerfPrefix.Functions.Fuse;
using HighPerfPrefix.Hashing;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Functions;

/// <summary>
/// What makes a structure over hashes one over keys: a seed under which the keys' hashes all differ, stored before it.
/// </summary>
internal static class KeyedLayout
{
    private const int MaxShownBytes = 100;

    /// <summary>Writes the first seed that works, and then what <paramref name="tryWrite"/> makes of the hashes.</summary>
    /// <exception cref="ArgumentException">Two keys are equal.</exception>
    public static void Write(
        LayoutWriter layout,
        KeyBatch keys,
        Func<LayoutWriter, NativeList<ulong>, BuildContext, bool> tryWrite,
        int? maxThreads,
        CancellationToken cancellationToken)
    {
        var context = BuildContext.Silent(maxThreads, cancellationToken);
        using var hashes = new NativeList<ulong>(keys.Count);
        for (ulong seed = 0; ; seed++)
        {
            var hasher = new PrefixHasher(seed);
            for (int i = 0; i < keys.Count; i++)
            {
                cancellationToken.ThrowIfCancellationRequested();
                hashes[i] = hasher.Of(keys[i]);
            }

            layout.Clear();
            layout.WriteWord(seed);
            if (FindEqualHashes(hashes, context) is (int first, int second))
            {
                if (keys[first].SequenceEqual(keys[second]))
                {
                    throw new ArgumentException($"The keys at positions {first} and {second} are both {Show(keys[first])}; pass each key once.", nameof(keys));
                }
            }
            else if (tryWrite(layout, hashes, context))
            {
                return;
            }
        }
    }

    /// <exception cref="ArgumentException">The values are not as many as the keys.</exception>
    public static void RequireOneEach(KeyBatch keys, int valueCount, string name)
    {
        if (valueCount != keys.Count)
        {
            throw new ArgumentException($"There are {keys.Count} keys but {valueCount} values; pass one value for each key.", name);
        }
    }

    private static (int First, int Second)? FindEqualHashes(NativeList<ulong> hashes, BuildContext context)
    {
        using var entries = new ShardedEntries(hashes, values: null, context);
        var found = new (int, int)?[entries.ShardCount];
        bool distinct = entries.All(() => new ShardSorter(), IsDistinct, context);
        return distinct ? null : found.First(pair => pair is not null);

        bool IsDistinct(ShardSorter sorter, int shard)
        {
            found[shard] = sorter.TrySort(entries[shard], multiplier: SplitMix.Golden) ? null : ((int)sorter.Conflict.First, (int)sorter.Conflict.Second);
            return found[shard] is null;
        }
    }

    private static string Show(ReadOnlySpan<byte> key)
    {
        ReadOnlySpan<byte> start = key[..Math.Min(key.Length, MaxShownBytes)];
        string more = start.Length < key.Length ? "..." : "";
        return Utf8.IsValid(key) ? $"\"{Encoding.UTF8.GetString(start)}{more}\"" : $"0x{Convert.ToHexString(start)}{more}";
    }
}
