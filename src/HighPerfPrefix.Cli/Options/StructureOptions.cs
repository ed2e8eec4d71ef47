using System.CommandLine;

namespace HighPerfPrefix.Cli.Options;

/// <summary>The options that choose the engine and the key store of an index.</summary>
/// <param name="offersSame">Whether there is an input whose layout <c>--engine same</c> can name.</param>
internal sealed class StructureOptions(bool offersSame = false)
{
    private const string Same = "same";
    private const string EngineHelp = "How a prefix is turned into ranks. blocked is the fastest, and grammar gives the smallest file that holds the keys.";

    private readonly Option<string> _engine = offersSame
        ? Choices.Engines.ToOption("--engine", $"{EngineHelp} same keeps the whole layout of the first INDEX.", others: Same)
        : Choices.Engines.ToOption("--engine", EngineHelp);
    private readonly Option<bool> _compact = Subcommand.Flag("--compact", "Make the blocked engine smaller and slower: under 8 bits per key on typical sets.");
    private readonly Option<long?> _levels = Subcommand.WholeNumber(
        "--constant-time-levels",
        "The levels of the constant-time engine, 2 by default. More are smaller on long keys, and slower.",
        least: 2);
    private readonly Option<string> _keys = Choices.Keys.ToOption(
        "--keys", "Where the keys go. With external, they stay in the one sorted INPUT of build. With none, only locate --weak can answer.");

    public Option[] All => [_engine, _compact, _levels, _keys];

    public bool AsksForSame(ParseResult parsed) => parsed.GetValue(_engine) == Same;

    /// <summary>The options that spell an index's layout, as far as it differs from the default.</summary>
    public static string Spell(IndexInfo index) =>
        $"--engine {Choices.Engines.NameOf(index.Engine)}"
        + (index.IsCompact ? " --compact" : "")
        + (index is { KeyStorage: KeyStorage.Compressed, Engine: not IndexEngine.Grammar } ? " --keys compress" : "");

    /// <summary>Whether a default has replaced a part of an input's layout. To name an engine is to ask for a new layout.</summary>
    public bool ChangesUnasked(ParseResult parsed, IndexInfo input, IndexInfo result) =>
        !parsed.Has(_engine)
        && (input.Engine != result.Engine
            || (input.IsCompact && !result.IsCompact)
            || (input.KeyStorage == KeyStorage.Compressed && !parsed.Has(_keys)));

    public BuildOptions Apply(BuildOptions options, ParseResult parsed)
    {
        if (AsksForSame(parsed))
        {
            return Array.Find(All, option => option != _engine && parsed.Has(option)) is Option stray
                ? throw new CommandException($"--engine same takes the whole layout from the first index; leave out {stray.Name}, or name an engine.")
                : options;
        }

        options = options with
        {
            Engine = Choices.Engines.ValueOf(parsed.GetRequiredValue(_engine)),
            KeyStorage = Choices.Keys.ValueOf(parsed.GetRequiredValue(_keys)),
            Compact = parsed.GetValue(_compact),
        };
        if (options.Compact && options.Engine != IndexEngine.Blocked)
        {
            throw new CommandException("Only the blocked engine has a compact setting; leave out --engine or --compact.");
        }

        if (options is { Engine: IndexEngine.Grammar, KeyStorage: KeyStorage.None or KeyStorage.External })
        {
            throw new CommandException(
                $"The grammar engine is its keys, compressed, so --keys {parsed.GetValue(_keys)} cannot apply; leave out --keys or --engine.");
        }

        if (parsed.GetValue(_levels) is long levels)
        {
            options = options.Engine == IndexEngine.ConstantTime
                ? options with { ConstantTimeLevels = int.CreateSaturating(levels) }
                : throw new CommandException("Only the constant-time engine has levels; add --engine constant-time, or leave --constant-time-levels out.");
        }

        return options;
    }
}
