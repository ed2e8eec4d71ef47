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

    private readonly Option<string> _output = new("--output", "-o")
    {
        Description = "The index to write. An older one is replaced only once the new one is whole.",
        HelpName = "INDEX",
        Required = true,
    };

    private readonly Option<string> _engine = Choices.Engines.ToOption("--engine", "How a prefix is turned into ranks.");
    private readonly Option<long?> _levels = WholeNumber("--levels", "The levels of the constant-time engine, 2 by default. More are smaller on long keys, and slower.", least: 2);
    private readonly Option<string> _keys = Choices.Keys.ToOption("--keys", "Where the keys go. With none, only locate --weak can answer.");

    public BuildCommand()
        : base("build", "Build an index from text files.")
    {
        Add(_inputs);
        Add(_output);
        Add(_engine);
        Add(_levels);
        Add(_keys);
    }

    public override string Examples => """
        hpprefix build words.txt -o words.hpx
        hpprefix build january.txt.gz february.txt.gz -o urls.hpx
        find /usr | hpprefix build - -o paths.hpx
        hpprefix build urls.txt -o urls.hpx --engine constant-time --levels 3
        """;

    public override int Run(ParseResult parsed, Shell shell)
    {
        string?[] inputs = parsed.Operands(_inputs);
        string output = parsed.GetRequiredValue(_output);
        CheckOutput(output, inputs);
        var options = new BuildOptions
        {
            Engine = Choices.Engines.ValueOf(parsed.GetRequiredValue(_engine)),
            Keys = Choices.Keys.ValueOf(parsed.GetRequiredValue(_keys)),
        };
        if (parsed.GetValue(_levels) is long levels)
        {
            options = options.Engine == IndexEngine.ConstantTime
                ? options with { ConstantTimeLevels = int.CreateSaturating(levels) }
                : throw new CommandException("Only the constant-time engine has levels; add --engine constant-time, or leave --levels out.");
        }

        shell.Output.WriteLine(Build(new KeyFiles(inputs, shell.Input), output, options, shell));
        return ExitStatus.Success;
    }

    private static string Build(KeyFiles inputs, string output, BuildOptions options, Shell shell)
    {
        using var interruption = new Interruption();
        using var progress = new ProgressBar(shell);
        using var builder = new PrefixIndexBuilder(output, options with { Progress = progress }, interruption.Token);
        var intake = new KeyIntake(builder);
        foreach (LineBatch batch in inputs.Read(interruption.Token))
        {
            intake.Add(batch);
            progress.Show("Reading", inputs.Fraction, intake.Lines, "line");
        }

        using PrefixIndex index = builder.Build();
        long duplicates = intake.Lines - intake.Blank - index.KeyCount;
        return $"{output}: {Units.Count(index.KeyCount, "key")} in {Units.Size(index.SizeInBytes)}, " +
            $"from {Units.Count(intake.Lines, "line")} ({intake.Blank:N0} blank, {duplicates:N0} duplicate)" +
            (intake.Padded == 0 ? "" : $"; spaces or tabs at the ends of {Units.Count(intake.Padded, "line")} were kept");
    }

    private static void CheckOutput(string output, string?[] inputs)
    {
        if (output is "" or "-")
        {
            throw new CommandException("An index must be written to a file; name one after -o.");
        }

        if (File.Exists(output) && Identity(output) is string target && inputs.Any(input => Identity(input ?? "/dev/stdin") == target))
        {
            throw new CommandException($"{output} is also an input, which the index would replace; name another file after -o.");
        }
    }

    private static string? Identity(string path) =>
        !File.Exists(path) ? null : OperatingSystem.IsWindows() ? Path.GetFullPath(path).ToUpperInvariant() : Libc.RealPath(path);
}
