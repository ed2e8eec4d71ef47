using System.CommandLine;
using HighPerfPrefix.Catalogs;
using HighPerfPrefix.Engines.Paged;

namespace HighPerfPrefix.Cli.Options;

/// <summary>The options that choose the engine and the key store of an index.</summary>
/// <param name="offersSame">Whether there is an input whose layout <c>--engine same</c> can name.</param>
/// <param name="offersBothEnds">Whether the file answers the queries that gain from <c>--both-ends</c>.</param>
internal sealed class StructureOptions(bool offersSame = false, bool offersBothEnds = true)
{
    private const string Same = "same";
    private const string EngineHelp =
        "How a prefix is turned into ranks. auto picks the fastest for the keys: automaton for words and short names, and else blocked. " +
        "grammar is small and still fast. paged gives the smallest file, and suits one that is larger than memory or behind a URL.";

    private readonly Option<string> _engine = offersSame
        ? Choices.Engines.ToOption(
            "--engine",
            $"{EngineHelp} same keeps the whole layout of the first INDEX, as naming no engine does if that is automaton or paged, or has both ends.",
            others: Same)
        : Choices.Engines.ToOption("--engine", EngineHelp);
    private readonly Option<bool> _compact = Subcommand.Flag("--compact", "Make the blocked engine smaller and slower: under 8 bits per key on typical sets.");
    private readonly Option<bool> _bothEnds = Subcommand.Flag(
        "--both-ends",
        "Also hold the keys reversed, with the engine auto, automaton or grammar. That about doubles the file, " +
        "and speeds up typos and patterns with a literal end.");
    private readonly Option<long?> _levels = Subcommand.WholeNumber(
        "--constant-time-levels",
        "The levels of the constant-time engine, 2 by default. More are smaller on long keys, and slower.",
        least: 2);
    private readonly Option<long?> _pageSize = ByteSize.Option(
        "--page-size",
        "The bytes in a page of the paged engine before compression, 32K by default. Smaller pages are quicker to read, and make a larger file.");
    private readonly Option<string> _keys = Choices.Keys.ToOption(
        "--keys", "Where the keys go. With external, they stay in the one sorted INPUT of build. With none, only locate --weak can answer.");

    public Option[] All => offersBothEnds ? [_engine, _compact, _bothEnds, _levels, _pageSize, _keys] : [_engine, _compact, _levels, _pageSize, _keys];

    /// <summary>Whether an engine holds the keys itself, so that the index has no key store.</summary>
    public static bool HoldsKeys(IndexEngine engine) => EngineCatalog.Of(new BuildOptions { Engine = engine }).HoldsKeys;

    /// <summary>The words that a summary gains if the engine was left to <c>auto</c>. A table has an index for each column.</summary>
    public static string TellChoice(BuildOptions asked, params IEnumerable<IndexInfo> built)
    {
        string[] names = [.. built.Select(index => Choices.Engines.NameOf(index.Engine)).Distinct()];
        return asked.Engine == IndexEngine.Auto ? $" with the {string.Join(" and ", names)} engine{(names.Length > 1 ? "s" : "")}" : "";
    }

    /// <summary>The options that spell an index's layout, as far as it differs from the default.</summary>
    public static string Spell(IndexInfo index) =>
        $"--engine {Choices.Engines.NameOf(index.Engine)}"
        + (index.IsCompact ? " --compact" : "")
        + (index.HasBothEnds ? " --both-ends" : "")
        + (index.PageSize is not (null or PageFormat.DefaultPage) ? $" --page-size {index.PageSize}" : "")
        + (index.KeyStorage == KeyStorage.Compressed && !HoldsKeys(index.Engine) ? " --keys compress" : "");

    public bool SameEngine(ParseResult parsed) => parsed.Has(_engine) && parsed.GetValue(_engine) == Same;

    /// <summary>Whether a default has replaced a part of an input's layout. To name an engine is to ask for a new layout.</summary>
    public bool ChangesUnasked(ParseResult parsed, IndexInfo input, IndexInfo result) =>
        !parsed.Has(_engine)
        && (input.Engine != result.Engine
            || (input.IsCompact && !result.IsCompact)
            || (input.KeyStorage == KeyStorage.Compressed && result.KeyStorage != KeyStorage.Compressed && !parsed.Has(_keys)));

    public BuildOptions Apply(BuildOptions options, ParseResult parsed)
    {
        if (SameEngine(parsed))
        {
            return Array.Find(All, option => option != _engine && parsed.Has(option)) is Option stray
                ? throw new CommandException($"--engine same takes the whole layout from the first index; leave out {stray.Name}, or name an engine.")
                : options;
        }

        options = options with
        {
            Engine = Choices.Engines.ValueOf(parsed.GetRequiredValue(_engine)),
            NamesEngine = parsed.Has(_engine),
            KeyStorage = Choices.Keys.ValueOf(parsed.GetRequiredValue(_keys)),
            Compact = parsed.GetValue(_compact),
            BothEnds = offersBothEnds && parsed.GetValue(_bothEnds),
        };
        if (options.Compact && options.Engine != IndexEngine.Blocked)
        {
            throw new CommandException("Only the blocked engine has a compact setting; leave out --engine or --compact.");
        }

        if (options is { BothEnds: true, Engine: not (IndexEngine.Auto or IndexEngine.Automaton or IndexEngine.Grammar) })
        {
            throw new CommandException(
                $"The {parsed.GetValue(_engine)} engine cannot hold the keys from both ends; " +
                "give --engine auto, automaton or grammar, or leave out --both-ends.");
        }

        if (options.KeyStorage is KeyStorage.None or KeyStorage.External && (options.BothEnds || HoldsKeys(options.Engine)))
        {
            (string cause, string remedy) = HoldsKeys(options.Engine)
                ? ($"The {parsed.GetValue(_engine)} engine is its keys, compressed", _engine.Name)
                : ("An index with both ends holds its keys", _bothEnds.Name);
            throw new CommandException($"{cause}, so --keys {parsed.GetValue(_keys)} cannot apply; leave out --keys or {remedy}.");
        }

        if (parsed.GetValue(_levels) is long levels)
        {
            options = options.Engine == IndexEngine.ConstantTime
                ? options with { ConstantTimeLevels = int.CreateSaturating(levels) }
                : throw new CommandException("Only the constant-time engine has levels; add --engine constant-time, or leave --constant-time-levels out.");
        }

        return parsed.GetValue(_pageSize) switch
        {
            null => options,
            _ when options.Engine != IndexEngine.Paged =>
                throw new CommandException("Only the paged engine has pages; add --engine paged, or leave --page-size out."),
            >= PageFormat.SmallestPage and <= PageFormat.LargestPage and long bytes => options with { PageSize = (int)bytes },
            _ => throw new CommandException(
                $"A page has from {PageFormat.SmallestPage} bytes to {PageFormat.LargestPage >> 20}M; give --page-size a size between those, such as 8K."),
        };
    }
}
