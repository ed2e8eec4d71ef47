using HighPerfPrefix.Engines.Paper;

namespace HighPerfPrefix;

/// <summary>Decides whether a merge takes its engine and key store from its options or from its first index.</summary>
internal static class MergeLayout
{
    public static BuildOptions Choose(MergeOptions options, PrefixIndex first) => (options.SameEngine, NamesLayout(options.Build)) switch
    {
        (true, true) => throw new ArgumentException(
            "The engine 'same' takes the whole layout from the first index; leave the key storage, compact, both ends and levels unset, or name an engine."),
        (true, _) => Inherit(options.Build, first),
        (false, false) when !options.Build.NamesEngine && IsInheritedByDefault(first.Describe()) => Inherit(options.Build, first),
        _ => options.Build,
    };

    /// <summary>A merge of the other layouts has always given the default one, and programs may rely on that.</summary>
    public static bool IsInheritedByDefault(IndexInfo first) => first.HasBothEnds || first.Engine > IndexEngine.Grammar;

    private static bool NamesLayout(BuildOptions options) => options.ConstantTimeLevels != ConstantTimeLevels.Default
        || options is not { Engine: IndexEngine.Blocked, KeyStorage: KeyStorage.Embedded, Compact: false, BothEnds: false, PageSize: null };

    private static BuildOptions Inherit(BuildOptions options, PrefixIndex first)
    {
        IndexInfo info = first.Describe();
        return options with
        {
            Engine = info.Engine,
            Compact = info.IsCompact,
            BothEnds = info.HasBothEnds,
            PageSize = info.PageSize,

            // A text file or a caller's store holds the old keys, and will not hold the new ones.
            KeyStorage = info.KeyStorage is KeyStorage.External or KeyStorage.None ? KeyStorage.Embedded : info.KeyStorage,
            ConstantTimeLevels = first.FirstShard.BuiltEngine is PaperEngine { ExitNodes: ConstantTimeMap map }
                ? map.Levels
                : options.ConstantTimeLevels,
        };
    }
}
