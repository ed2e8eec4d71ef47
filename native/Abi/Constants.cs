namespace HighPerfPrefix.Native.Abi;

/// <summary>
/// The header's constants. Where the exports cast one to or from the library's enum it is defined by that enum, so that
/// the header's test notices a renumbering.
/// </summary>
internal static class Constants
{
    public const uint AbiVersion = 1;
    public const uint VersionMajor = 1;
    public const uint VersionMinor = 0;
    public const uint VersionPatch = 0;
    public const uint MaxKeyLength = PrefixIndexBuilder.MaxKeyLength;
    public const ulong MaxWeight = long.MaxValue;
    public const uint DefaultBudget = PrefixTable.DefaultBudget;
    public const ulong NoRank = ulong.MaxValue;
    public const ulong NoLimit = ulong.MaxValue;

    public const uint EngineBlocked = (uint)IndexEngine.Blocked;
    public const uint EngineZfast = (uint)IndexEngine.ZFast;
    public const uint EngineConstantTime = (uint)IndexEngine.ConstantTime;
    public const uint EngineGrammar = (uint)IndexEngine.Grammar;
    public const uint EngineSame = 255;

    public const uint KeysEmbed = (uint)KeyStorage.Embedded;
    public const uint KeysNone = (uint)KeyStorage.None;
    public const uint KeysCompress = (uint)KeyStorage.Compressed;
    public const uint KeysExternal = (uint)KeyStorage.External;

    public const uint ValuesNone = (uint)ValueMode.None;
    public const uint ValuesUnique = (uint)ValueMode.Unique;
    public const uint ValuesFirst = (uint)ValueMode.First;
    public const uint ValuesLast = (uint)ValueMode.Last;

    public const uint PhaseSorting = (uint)BuildPhase.Sorting;
    public const uint PhaseWriting = (uint)BuildPhase.Writing;
    public const uint PhaseIndexing = (uint)BuildPhase.Indexing;
    public const uint PhaseChecking = (uint)BuildPhase.Checking;
    public const uint PhaseMatching = 4;

    public const uint PatternGlob = 0;
    public const uint PatternRegex = 1;
    public const uint PatternFuzzy = 2;

    public const uint OpenVerify = 1;
    public const uint OpenInMemory = 2;

    public const uint BuildRequireSorted = 1;
    public const uint BuildCompact = 2;

    public const uint LaterWords = 64;
    public const uint SumDuplicates = 128;
    public const uint Intersect = 256;
    public const uint AutoTypos = uint.MaxValue;

    public const uint ExcludeFrom = (uint)RangeEnds.ExcludeFrom;
    public const uint ExcludeTo = (uint)RangeEnds.ExcludeTo;
    public const uint Descending = 4;
    public const uint Inclusive = 8;

    public const uint IgnoreCase = (uint)TextFolding.IgnoreCase << FoldingFlags.Shift;
    public const uint NormalizeNfc = (uint)TextFolding.NormalizeNfc << FoldingFlags.Shift;
}
