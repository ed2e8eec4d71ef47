using System.CommandLine;

namespace HighPerfPrefix.Cli.Options;

/// <summary>The options that the building commands share: the differences in text to ignore, and what the sort may use.</summary>
internal sealed class CommonBuildOptions
{
    // Less than this is a forgotten unit.
    private const long LeastMemory = 64 << 10;

    private readonly Option<bool> _ignoreCase = Subcommand.Flag("--ignore-case", "Fold the case of the keys, and of every query to them.");
    private readonly Option<string> _normalize =
        Choices.Normalizations.ToOption("--normalize", "The Unicode normal form of the keys, and of every query to them.");
    private readonly Option<long?> _threads =
        Subcommand.WholeNumber("--max-threads", "The most threads to sort and index with. The default is one for each processor.", least: 1);
    private readonly Option<string> _memory = new("--memory")
    {
        Description = "The most memory to sort in, such as 512M or 2G; the rest goes to disk. An automaton must fit in it. " +
            "The default is a quarter of the machine's.",
        HelpName = "SIZE",
    };
    private readonly Option<string> _temporaryDirectory =
        new("--temporary-directory") { Description = "The folder for temporary files. The default is that of the file that is written.", HelpName = "DIR" };

    public Option[] All => [_ignoreCase, _normalize, .. Resources];

    /// <summary>Those for a command that decides on the folding by itself.</summary>
    public Option[] Resources => [_memory, _temporaryDirectory, _threads];

    public BuildOptions Read(ParseResult parsed) => ReadResources(parsed) with
    {
        Folding = Choices.Normalizations.ValueOf(parsed.GetRequiredValue(_normalize))
            | (parsed.GetValue(_ignoreCase) ? TextFolding.IgnoreCase : TextFolding.None),
    };

    public BuildOptions ReadResources(ParseResult parsed) => new()
    {
        MaxThreads = parsed.GetValue(_threads) is long threads ? (int)Math.Min(threads, Environment.ProcessorCount) : null,
        MemoryLimit = parsed.GetValue(_memory) is string size ? ReadMemory(size) : null,
        TemporaryDirectory = parsed.GetValue(_temporaryDirectory) is ""
            ? throw new CommandException("--temporary-directory is empty; name a folder.")
            : parsed.GetValue(_temporaryDirectory),
    };

    private static long ReadMemory(string size) => ByteSize.Parse(size) is >= LeastMemory and long bytes
        ? bytes
        : throw new CommandException($"'{size}' is not a size of at least {LeastMemory >> 10}K; give --memory one such as 512M or 2G.");
}
