using HighPerfPrefix.Building;
using HighPerfPrefix.Engines;
using HighPerfPrefix.Engines.Blocked;
using HighPerfPrefix.Engines.Compact;
using HighPerfPrefix.Engines.Grammar;
using HighPerfPrefix.Engines.Grammar.Building;
using HighPerfPrefix.Engines.Paper;
using HighPerfPrefix.Format;
using HighPerfPrefix.Stores;
using HighPerfPrefix.Stores.Packed;

namespace HighPerfPrefix.Catalogs;

/// <summary>An engine: the section that marks its files, how to read it and how to build it.</summary>
/// <remarks>An engine that holds its own keys is read together with their store. Any other leaves the store to <see cref="KeyStoreCatalog"/>.</remarks>
internal sealed record EngineEntry(
    IndexEngine Kind,
    SectionType Marker,
    Func<IndexFile, (Engine Engine, KeyStore? Keys)> Read,
    Action<EngineSections, PackedKeyStore, BuildOptions, BuildContext> Write,
    bool IsCompact = false,
    bool HoldsKeys = false);

/// <summary>The one list of engines.</summary>
internal static class EngineCatalog
{
    private static readonly EngineEntry[] Entries =
    [
        new(
            IndexEngine.Blocked,
            SectionType.BlockedRecords,
            file => (new BlockedEngine(file), null),
            (sections, keys, options, context) => BlockedEngineBuilder.Write(sections, keys, options.TrieLimits, context)),
        new(
            IndexEngine.Blocked,
            SectionType.CompactRecords,
            file => (new CompactEngine(file), null),
            (sections, keys, options, context) => CompactEngineBuilder.Write(sections, keys, options.TrieLimits, context),
            IsCompact: true),
        new(IndexEngine.ZFast, SectionType.ZfastExits, file => (new PaperEngine(file), null), WritePaperEngine),
        new(IndexEngine.ConstantTime, SectionType.ConstantTimeExits, file => (new PaperEngine(file), null), WritePaperEngine),
        new(
            IndexEngine.Grammar,
            SectionType.GrammarNodes,
            GrammarEngine.Read,
            (sections, keys, options, context) => GrammarEngineBuilder.Write(sections, keys, options.BlockLimits, context),
            HoldsKeys: true),
    ];

    public static EngineEntry Of(BuildOptions options) => Array.Find(Entries, entry => entry.Kind == options.Engine && entry.IsCompact == options.Compact)!;

    public static EngineEntry Of(IndexFile file) =>
        file.Has(SectionType.SuggesterTexts) ? throw file.WrongKind("a prefix index but a suggester")
        : Array.Find(Entries, entry => file.Has(entry.Marker)) ?? throw file.WrongKind("a prefix index");

    private static void WritePaperEngine(EngineSections sections, PackedKeyStore keys, BuildOptions options, BuildContext context) =>
        PaperEngineBuilder.Write(sections, keys, options.PaperSettings, context);
}
