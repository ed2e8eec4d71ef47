using HighPerfPrefix.Engines.Paper;

namespace HighPerfPrefix;

/// <summary>Decides whether a merge takes its engine and key store from its options or from its first index.</summary>
internal static class MergeLayout
{
    public static BuildOptions Choose(MergeOptions options, PrefixIndex first) =>
        !options.SameEngine ? options.Build
        : NamesLayout(options.Build) ? throw new ArgumentException(
            "The engine 'same' takes the key storage, the compact setting and the levels from the first index too; leave those unset, or name an engine.")
        : Inherit(options.Build, first);

    private static bool NamesLayout(BuildOptions options) =>
        options is not { Engine: IndexEngine.Blocked, KeyStorage: KeyStorage.Embedded, Compact: false, ConstantTimeLevels: ConstantTimeLevels.Default };

    private static BuildOptions Inherit(BuildOptions options, PrefixIndex first)
    {
        IndexInfo info = first.Describe();
        return options with
        {
            Engine = info.Engine,
            Compact = info.IsCompact,

            // A text file or a caller's store holds the old keys, and will not hold the new ones.
            KeyStorage = info.KeyStorage is KeyStorage.External or KeyStorage.None ? KeyStorage.Embedded : info.KeyStorage,
            ConstantTimeLevels = first.FirstShard.Trie is ConstantTimeMap map ? map.Levels : options.ConstantTimeLevels,
        };
    }
}
