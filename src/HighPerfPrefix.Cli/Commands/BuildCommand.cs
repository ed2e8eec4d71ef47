using System.CommandLine;
using HighPerfPrefix.Cli.Input;
using HighPerfPrefix.Cli.Input.Tables;
using HighPerfPrefix.Cli.Output;
using HighPerfPrefix.Cli.Platform;

namespace HighPerfPrefix.Cli.Commands;

internal sealed class BuildCommand : Subcommand
{
    // Less than this is a forgotten unit.
    private const long LeastMemory = 64 << 10;

    private readonly Argument<string[]> _inputs = new("INPUT")
    {
        Description = "Text files with one key per line, in any order, plain or gzip; - is standard input.",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<string> _output = OutputFile.Option("INDEX", "The index to write. An older one is replaced only once the new one is whole.");
    private readonly Option<string> _engine = Choices.Engines.ToOption("--engine", "How a prefix is turned into ranks.");
    private readonly Option<long?> _levels = WholeNumber("--levels", "The levels of the constant-time engine, 2 by default. More are smaller on long keys, and slower.", least: 2);
    private readonly Option<string> _keys = Choices.Keys.ToOption("--keys", "Where the keys go. With external, they stay in the one sorted INPUT. With none, only locate --weak can answer.");
    private readonly Option<bool> _trim = Flag("--trim", "Drop spaces and tabs from both ends of each key.");
    private readonly Option<bool> _ignoreCase = Flag("--ignore-case", "Fold the case of the keys, and of every query to this index.");
    private readonly Option<string> _normalize = Choices.Normalizations.ToOption("--normalize", "The Unicode normal form of the keys, and of every query to this index.");
    private readonly Option<long?> _threads = WholeNumber("--threads", "The most threads to sort and index with. The default is one for each processor.", least: 1);
    private readonly Option<string> _memory = new("--memory") { Description = "The most memory to sort in, such as 512M or 2G; the rest goes to disk. The default is a quarter of the machine's.", HelpName = "SIZE" };
    private readonly Option<string> _tempDir = new("--temp-dir") { Description = "The folder for temporary files. The default is that of the output.", HelpName = "DIR" };
    private readonly ColumnOptions _columns = new();

    public BuildCommand()
        : base("build", "Build an index from text files.")
    {
        Add(_inputs);
        Option[] options = [_output, _engine, _levels, _keys, _ignoreCase, _normalize, _trim, TextOptions.Nul(), TextOptions.Encoding(), .. _columns.All, _memory, _tempDir, _threads];
        Array.ForEach(options, Add);
    }

    public override string Examples => """
        hpprefix build words.txt -o words.hpx
        hpprefix build january.txt.gz february.txt.gz -o urls.hpx
        find /usr -print0 | hpprefix build - -0 -o paths.hpx
        hpprefix build towns.csv --column name --ignore-case -o towns.hpx
        hpprefix build urls.txt -o urls.hpx --engine constant-time --levels 3
        hpprefix build sorted.txt -o sorted.hpx --keys external
        hpprefix build huge.txt -o huge.hpx --keys compress --memory 1G
        """;

    public override int Run(ParseResult parsed, Shell shell)
    {
        string?[] inputs = parsed.Operands(_inputs);
        string output = parsed.GetRequiredValue(_output);
        OutputFile.Check(output, inputs);
        BuildOptions options = ReadOptions(parsed);
        TableOptions? table = _columns.Read(parsed);
        TextFormat format = parsed.InputFormat() with { StaysInPlace = options.Keys == KeyStorage.External };
        bool trims = parsed.GetValue(_trim);
        string? text = format.StaysInPlace ? RequireOneTextFile(inputs, table is not null ? "--column" : trims ? "--trim" : format.Encoding is not null ? "--encoding" : null) : null;

        using var interruption = new Interruption();
        using var progress = new ProgressBar(shell);
        options = options with { Progress = progress };

        // The library reads external keys by itself, and takes any bytes. This pass still checks and counts their lines.
        using PrefixIndexBuilder? builder = text is null ? new(output, options, interruption.Token) : null;
        var files = new KeyFiles(inputs, shell.Input, format, table);
        var intake = new KeyIntake(builder, format, trims);
        foreach (LineBatch batch in files.Read(interruption.Token))
        {
            intake.Add(batch);
            progress.Show("Reading", files.Fraction, intake.Lines, files.Unit);
        }

        using PrefixIndex index = builder?.Build() ?? BuildSidecar(text!, output, options, format, interruption.Token);
        shell.Output.WriteLine($"{output}: {Units.Count(index.KeyCount, "key")} in {Units.Size(index.SizeInBytes)}, {intake.Summary(index.KeyCount, files.Unit)}");
        return ExitStatus.Success;
    }

    private static string RequireOneTextFile(string?[] inputs, string? rewritingOption)
    {
        if (rewritingOption is not null)
        {
            throw new CommandException($"--keys external takes each line as it stands, which rules out {rewritingOption}; leave that out, or use --keys compress.");
        }

        return inputs is [string path]
            ? path
            : throw new CommandException("--keys external reads its keys from one file, not from several or from standard input; write them to one with LC_ALL=C sort -u, or use --keys compress.");
    }

    private static PrefixIndex BuildSidecar(string text, string output, BuildOptions options, TextFormat format, CancellationToken cancellationToken)
    {
        try
        {
            return PrefixIndex.BuildSidecar(text, output, options, format.EndsInNul ? (byte)0 : (byte)'\n', cancellationToken);
        }
        catch (ArgumentException refusal)
        {
            throw new CommandException(refusal.Message);
        }
    }

    private static long ReadMemory(string size) => ByteSize.Parse(size) is >= LeastMemory and long bytes
        ? bytes
        : throw new CommandException($"'{size}' is not a size of at least {LeastMemory >> 10}K; give --memory one such as 512M or 2G.");

    private BuildOptions ReadOptions(ParseResult parsed)
    {
        var options = new BuildOptions
        {
            Engine = Choices.Engines.ValueOf(parsed.GetRequiredValue(_engine)),
            Keys = Choices.Keys.ValueOf(parsed.GetRequiredValue(_keys)),
            Folding = Choices.Normalizations.ValueOf(parsed.GetRequiredValue(_normalize)) | (parsed.GetValue(_ignoreCase) ? TextFolding.IgnoreCase : TextFolding.None),
            MaxThreads = parsed.GetValue(_threads) is long threads ? (int)Math.Min(threads, Environment.ProcessorCount) : null,
            MemoryLimit = parsed.GetValue(_memory) is string size ? ReadMemory(size) : null,
            TemporaryDirectory = parsed.GetValue(_tempDir) is "" ? throw new CommandException("--temp-dir is empty; name a folder.") : parsed.GetValue(_tempDir),
        };
        if (parsed.GetValue(_levels) is long levels)
        {
            options = options.Engine == IndexEngine.ConstantTime
                ? options with { ConstantTimeLevels = int.CreateSaturating(levels) }
                : throw new CommandException("Only the constant-time engine has levels; add --engine constant-time, or leave --levels out.");
        }

        return options;
    }
}
