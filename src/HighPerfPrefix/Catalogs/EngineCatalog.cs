using HighPerfPrefix.Building;
using HighPerfPrefix.Engines;
using HighPerfPrefix.Engines.Automaton;
using HighPerfPrefix.Engines.Automaton.Building;
using HighPerfPrefix.Engines.Blocked;
using HighPerfPrefix.Engines.Compact;
using HighPerfPrefix.Engines.Grammar;
using HighPerfPrefix.Engines.Grammar.Building;
using HighPerfPrefix.Engines.Paged;
using HighPerfPrefix.Engines.Paged.Building;
using HighPerfPrefix.Engines.Paper;
using HighPerfPrefix.Format;
using HighPerfPrefix.Payloads;
using HighPerfPrefix.Stores;
using HighPerfPrefix.Stores.Packed;

namespace HighPerfPrefix.Catalogs;

/// <summary>An engine: the section that marks its files, how to read it and how to build it.</summary>
/// <remarks>An engine that holds its own keys is read together with their store. Any other leaves the store to <see cref="KeyStoreCatalog"/>.</remarks>
internal sealed record EngineEntry(
    IndexEngine Kind,
    SectionType Marker,
    Func<IndexFile, PageCache, (Engine Engine, KeyStore? Keys)> Read,
    Action<EngineSections, PackedKeyStore, PayloadWriter?, BuildOptions, BuildContext> Write,
    bool IsCompact = false,
    bool HoldsKeys = false)
{
    public bool HasBothEnds(IndexFile file) => HoldsKeys && file.Has(Marker.Reversed());
}

/// <summary>The one list of engines.</summary>
internal static class EngineCatalog
{
    private static readonly EngineEntry[] Entries =
    [
        new(
            IndexEngine.Blocked,
            SectionType.BlockedRecords,
            (file, _) => (new BlockedEngine(file), null),
            (sections, keys, _, options, context) => BlockedEngineBuilder.Write(sections, keys, options.TrieLimits, context)),
        new(
            IndexEngine.Blocked,
            SectionType.CompactRecords,
            (file, _) => (new CompactEngine(file), null),
            (sections, keys, _, options, context) => CompactEngineBuilder.Write(sections, keys, options.TrieLimits, context),
            IsCompact: true),
        new(IndexEngine.ZFast, SectionType.ZfastExits, (file, _) => (new PaperEngine(file), null), WritePaperEngine),
        new(IndexEngine.ConstantTime, SectionType.ConstantTimeExits, (file, _) => (new PaperEngine(file), null), WritePaperEngine),
        new(
            IndexEngine.Grammar,
            SectionType.GrammarNodes,
            (file, _) => GrammarEngine.Read(file),
            (sections, keys, _, options, context) => GrammarEngineBuilder.Write(sections, keys, options.BlockLimits, context),
            HoldsKeys: true),
        new(
            IndexEngine.Automaton,
            SectionType.Automaton,
            (file, _) => AutomatonEngine.Read(file),
            (sections, keys, _, options, context) => AutomatonEngineBuilder.Write(sections, keys, options.MemoryToUse, options.AutomatonShape, context),
            HoldsKeys: true),
        new(
            IndexEngine.Paged,
            SectionType.PagedRoot,
            ReadPagedEngine,
            (sections, keys, payloads, options, context) => PagedEngineBuilder.Write(sections, keys, payloads, options.PageSizes, context),
            HoldsKeys: true),
    ];

    /// <summary>For <see cref="IndexEngine.Auto"/>, the engine that it takes when the automaton does not suit.</summary>
    public static EngineEntry Of(BuildOptions options)
    {
        IndexEngine kind = options.Engine != IndexEngine.Auto ? options.Engine : options.BothEnds ? IndexEngine.Grammar : IndexEngine.Blocked;
        return Array.Find(Entries, entry => entry.Kind == kind && entry.IsCompact == options.Compact)!;
    }

    /// <summary>Builds the engine that the options ask for, and returns them with <see cref="IndexEngine.Auto"/> settled.</summary>
    public static BuildOptions Write(EngineSections sections, PackedKeyStore keys, PayloadWriter? payloads, BuildOptions options, BuildContext context)
    {
        if (options is { Engine: IndexEngine.Auto, KeyStorage: KeyStorage.Embedded }
            && AutomatonEngineBuilder.TryWriteIfFastest(sections, keys, options.MemoryToUse, options.AutomatonShape, context))
        {
            return options with { Engine = IndexEngine.Automaton };
        }

        EngineEntry engine = Of(options);
        engine.Write(sections, keys, payloads, options, context);
        return options with { Engine = engine.Kind };
    }

    public static EngineEntry Of(IndexFile file) =>
        file.Has(SectionType.SuggesterTexts) ? throw file.WrongKind("a prefix index but a suggester")
        : Array.Find(Entries, entry => file.Has(entry.Marker)) ?? throw file.WrongKind("a prefix index");

    private static (Engine, KeyStore?) ReadPagedEngine(IndexFile file, PageCache cache)
    {
        var tree = new PageTree(file, cache);
        return (new PagedEngine(tree), new PagedKeyStore(tree));
    }

    private static void WritePaperEngine(EngineSections sections, PackedKeyStore keys, PayloadWriter? payloads, BuildOptions options, BuildContext context) =>
        PaperEngineBuilder.Write(sections, keys, options.PaperSettings, context);
}
