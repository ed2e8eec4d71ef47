using System.Buffers.Binary;
using HighPerfPrefix.Building;
using HighPerfPrefix.Memory;
using HighPerfPrefix.Stores.Packed;

namespace HighPerfPrefix.Engines.Automaton.Building;

/// <summary>What tests change, to reach with few keys what otherwise takes millions.</summary>
internal sealed record AutomatonShape(int? ShortestLabel = null, bool ForcesWideWords = false);

/// <summary>Builds an <see cref="AutomatonEngine{TWord}"/>. The whole automaton is in memory, so it gives up as soon as that is too much.</summary>
internal static class AutomatonEngineBuilder
{
    /// <summary>Keys of more bytes in the mean take so many steps that <c>blocked</c> is faster, and are better off with short labels.</summary>
    private const int LongestWord = 24;

    /// <summary>A label breaks a count's tight loop, which the endings of words are too short to make up for.</summary>
    private const int ShortestLabelOfWords = 16;
    private const int ShortestLabel = 4;

    /// <summary>Beyond about this footprint the arcs outgrow the processor's caches, and <c>blocked</c> is faster.</summary>
    private const long LargestFastFootprint = 160 << 20;

    /// <summary>Keys that share next to nothing, such as random ids, need more for each of their bytes, and miss the cache at every step.</summary>
    private const int LargestFootprintPerKeyByte = 20;

    /// <summary>An automaton of this footprint stays in the cache, whatever its keys.</summary>
    private const long SmallFootprint = 8 << 20;

    /// <exception cref="ArgumentException">The automaton outgrows the memory limit.</exception>
    public static void Write(EngineSections sections, PackedKeyStore keys, long memoryLimit, AutomatonShape shape, BuildContext context)
    {
        if (!TryWriteWithin(sections, keys, memoryLimit, shape, context))
        {
            throw new ArgumentException(
                $"The automaton of these {keys.Count} keys needs more than the memory limit of {memoryLimit} bytes; " +
                "raise the limit, or choose the engine grammar, blocked or paged, which build any set in little memory; of those only grammar has both ends.");
        }
    }

    public static bool TryWriteWithin(EngineSections sections, PackedKeyStore keys, long memoryLimit, AutomatonShape shape, BuildContext context) =>
        TryWrite(sections, keys, _ => memoryLimit, shape, context);

    /// <summary>Writes the automaton only if it is the fastest engine for the keys. Most sets that it does not suit show that early.</summary>
    public static bool TryWriteIfFastest(EngineSections sections, PackedKeyStore keys, long memoryLimit, AutomatonShape shape, BuildContext context)
    {
        long keyBytes = keys.BytesIn(new RankRange(0, keys.Count));
        long largest = Math.Min(memoryLimit, Math.Clamp(LargestFootprintPerKeyByte * keyBytes, SmallFootprint, LargestFastFootprint));

        // An automaton grows ever more slowly, since later keys reuse the endings of earlier ones. So it may start out at a few times its share.
        return AreWords(keys) && TryWrite(sections, keys, share => (long)(largest * Math.Min((1.0 / 16) + (2 * share), 1)), shape, context);
    }

    private static bool AreWords(PackedKeyStore keys) => keys.BytesIn(new RankRange(0, keys.Count)) <= LongestWord * keys.Count;

    /// <summary>The budget gives the largest footprint that is allowed once a share of the keys is in.</summary>
    private static bool TryWrite(EngineSections sections, PackedKeyStore keys, Func<double, long> budget, AutomatonShape shape, BuildContext context)
    {
        using var pool = new StatePool();
        using var minimizer = new Minimizer(pool, shape.ShortestLabel ?? (AreWords(keys) ? ShortestLabelOfWords : ShortestLabel));
        for (long rank = 0, allowed = 0; rank < keys.Count; rank++)
        {
            if ((rank & (BuildContext.KeysPerReport - 1)) == 0)
            {
                context.Report(BuildPhase.Indexing, rank, keys.Count);
                allowed = budget((double)(rank + BuildContext.KeysPerReport) / keys.Count);
            }

            minimizer.Add(keys[rank], rank + 1 < keys.Count ? keys.SharedBefore(rank + 1) : 0);
            if (pool.Footprint > allowed)
            {
                return false;
            }
        }

        Arc root = minimizer.Finish();
        using var writer = new DoubleArrayWriter(pool, root, context.CancellationToken);
        writer.Write(sections, sections.Keep(HintsOf(keys)).Region, shape.ForcesWideWords);
        context.Report(BuildPhase.Indexing, keys.Count, keys.Count);
        return true;
    }

    private static NativeList<ulong> HintsOf(PackedKeyStore keys)
    {
        var hints = new NativeList<ulong>(DoubleArray.HintCountFor(keys.Count));
        Span<byte> hint = stackalloc byte[sizeof(ulong)];
        for (long i = 0; i < hints.Count; i++)
        {
            ReadOnlySpan<byte> key = keys[i << DoubleArray.HintShift];
            int length = Math.Min(key.Length, DoubleArray.HintBytes);
            hint.Clear();
            key[..length].CopyTo(hint);
            hint[length] = 1;
            hints[i] = BinaryPrimitives.ReadUInt64LittleEndian(hint);
        }

        return hints;
    }
}
