using System.CommandLine;
using HighPerfPrefix.Cli.Input;
using HighPerfPrefix.Cli.Output;
using HighPerfPrefix.Cli.Platform;

namespace HighPerfPrefix.Cli.Commands;

internal sealed class BuildCommand : Subcommand
{
    private readonly Argument<string[]> _inputs = new("INPUT")
    {
        Description = "Text files with one key per line, in any order, plain or gzip; - is standard input.",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<string> _output = OutputFile.Option("INDEX", "The index to write. An older one is replaced only once the new one is whole.");
    private readonly Option<string> _engine = Choices.Engines.ToOption("--engine", "How a prefix is turned into ranks.");
    private readonly Option<long?> _levels = WholeNumber("--levels", "The levels of the constant-time engine, 2 by default. More are smaller on long keys, and slower.", least: 2);
    private readonly Option<string> _keys = Choices.Keys.ToOption("--keys", "Where the keys go. With none, only locate --weak can answer.");
    private readonly Option<bool> _trim = Flag("--trim", "Drop spaces and tabs from both ends of each key.");
    private readonly Option<bool> _ignoreCase = Flag("--ignore-case", "Fold the case of the keys, and of every query to this index.");
    private readonly Option<string> _normalize = Choices.Normalizations.ToOption("--normalize", "The Unicode normal form of the keys, and of every query to this index.");
    private readonly Option<long?> _threads = WholeNumber("--threads", "The most threads to sort and index with. The default is one for each processor.", least: 1);
    private readonly ColumnOptions _columns = new();

    public BuildCommand()
        : base("build", "Build an index from text files.")
    {
        Add(_inputs);
        Option[] options = [_output, _engine, _levels, _keys, _ignoreCase, _normalize, _trim, TextOptions.Nul(), TextOptions.Encoding(), .. _columns.All, _threads];
        Array.ForEach(options, Add);
    }

    public override string Examples => """
        hpprefix build words.txt -o words.hpx
        hpprefix build january.txt.gz february.txt.gz -o urls.hpx
        find /usr -print0 | hpprefix build - -0 -o paths.hpx
        hpprefix build towns.csv --column name --ignore-case -o towns.hpx
        hpprefix build urls.txt -o urls.hpx --engine constant-time --levels 3
        """;

    public override int Run(ParseResult parsed, Shell shell)
    {
        string?[] inputs = parsed.Operands(_inputs);
        string output = parsed.GetRequiredValue(_output);
        OutputFile.Check(output, inputs);
        var files = new KeyFiles(inputs, shell.Input, parsed.InputFormat(), _columns.Read(parsed));
        var options = new BuildOptions
        {
            Engine = Choices.Engines.ValueOf(parsed.GetRequiredValue(_engine)),
            Keys = Choices.Keys.ValueOf(parsed.GetRequiredValue(_keys)),
            Folding = Choices.Normalizations.ValueOf(parsed.GetRequiredValue(_normalize)) | (parsed.GetValue(_ignoreCase) ? TextFolding.IgnoreCase : TextFolding.None),
            MaxThreads = parsed.GetValue(_threads) is long threads ? (int)Math.Min(threads, Environment.ProcessorCount) : null,
        };
        if (parsed.GetValue(_levels) is long levels)
        {
            options = options.Engine == IndexEngine.ConstantTime
                ? options with { ConstantTimeLevels = int.CreateSaturating(levels) }
                : throw new CommandException("Only the constant-time engine has levels; add --engine constant-time, or leave --levels out.");
        }

        shell.Output.WriteLine(Build(files, parsed.GetValue(_trim), output, options, shell));
        return ExitStatus.Success;
    }

    private static string Build(KeyFiles inputs, bool trims, string output, BuildOptions options, Shell shell)
    {
        using var interruption = new Interruption();
        using var progress = new ProgressBar(shell);
        using var builder = new PrefixIndexBuilder(output, options with { Progress = progress }, interruption.Token);
        var intake = new KeyIntake(builder, inputs.Format, trims);
        foreach (LineBatch batch in inputs.Read(interruption.Token))
        {
            intake.Add(batch);
            progress.Show("Reading", inputs.Fraction, intake.Lines, inputs.Unit);
        }

        using PrefixIndex index = builder.Build();
        long duplicates = intake.Lines - intake.Blank - index.KeyCount;
        return $"{output}: {Units.Count(index.KeyCount, "key")} in {Units.Size(index.SizeInBytes)}, " +
            $"from {Units.Count(intake.Lines, inputs.Unit)} ({intake.Blank:N0} blank, {duplicates:N0} duplicate)" +
            (intake.Padded == 0 ? "" : $"; spaces or tabs at the ends of {Units.Count(intake.Padded, inputs.Unit)} were kept (--trim drops them)");
    }
}
