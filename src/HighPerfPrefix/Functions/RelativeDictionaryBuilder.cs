using HighPerfPrefix.Building;
using HighPerfPrefix.Format;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Functions;

/// <summary>Writes the layout of a <see cref="RelativeDictionary"/>.</summary>
internal static class RelativeDictionaryBuilder
{
    /// <summary>Returns false if a hash is in both lists: then clear the writer and hash again.</summary>
    public static bool TryWrite(LayoutWriter layout, NativeList<ulong> members, NativeList<ulong> others, BuildContext context)
    {
        using var hashes = new NativeList<ulong>(members.Count + others.Count);
        using var answers = new NativeList<ulong>(hashes.Count);
        for (long i = 0; i < hashes.Count; i++)
        {
            (hashes[i], answers[i]) = i < members.Count ? (members[i], 1UL) : (others[i - members.Count], 0UL);
        }

        return CompressedFunctionBuilder.TryWrite(layout, hashes, answers, context);
    }
}
