using System.CommandLine;
using HighPerfPrefix.Cli.Input;
using HighPerfPrefix.Cli.Options;
using HighPerfPrefix.Cli.Output;
using HighPerfPrefix.Cli.Platform;

namespace HighPerfPrefix.Cli.Build;

internal sealed class BuildCommand : WritingCommand
{
    private readonly Option<string> _output = OutputFile.Option("INDEX", "The index to write. An older one is replaced only once the new one is whole.");
    private readonly StructureOptions _structure = new();
    private readonly InputOptions _input = new(InputUse.Index);
    private readonly CommonBuildOptions _common = new();

    public BuildCommand()
        : base("build", "Build an index from text files.")
    {
        Array.ForEach([_output, .. _structure.All], (Option option) => Add(option));
        _input.AddTo(this);
        Array.ForEach(_common.All, Add);
    }

    public override string Examples => """
        hpprefix build words.txt -o words.hpx --engine auto
        hpprefix build words.txt -o spelling.hpx --engine auto --both-ends
        hpprefix build words.txt -o small.hpx --engine grammar
        hpprefix build paths.txt -o paths.hpx --engine paged
        hpprefix build january.txt.gz february.txt.zst -o urls.hpx
        find /usr -print0 | hpprefix build - -0 -o paths.hpx
        hpprefix build towns.csv --column name --ignore-case -o towns.hpx
        hpprefix build towns.csv --column name --weight-column people --value-column country -o towns.hpx
        hpprefix build towns.jsonl --column name --value-column country.code -o towns.hpx
        hpprefix build phrases.tsv --column 1 --weight-column 2 --no-header -o phrases.hpx
        hpprefix build searches.log --count-duplicates -o searches.hpx
        sort searches.log | uniq -c | hpprefix build - --counts first -o searches.hpx
        hpprefix build urls.txt -o urls.hpx --engine constant-time --constant-time-levels 3
        hpprefix build words.txt -o tiny.hpx --compact --keys none
        hpprefix build sorted.txt -o sorted.hpx --keys external
        hpprefix build huge.txt -o huge.hpx --keys compress --memory 1G
        """;

    protected override string Build(ParseResult parsed, Shell shell, Warnings warnings)
    {
        string output = parsed.GetRequiredValue(_output);
        OutputFile.Check(output, _input.Paths(parsed));
        BuildOptions options = _input.Apply(_structure.Apply(_common.Read(parsed), parsed), parsed);
        KeyInput input = _input.Read(parsed, WeightRange.Counts, staysInPlace: options.KeyStorage == KeyStorage.External);
        string? rewritingOption = input.Table is not null ? "--column" : input.Trims ? "--trim" : input.Format.Encoding is not null ? "--encoding" : null;
        string? text = input.Format.StaysInPlace ? RequireOneTextFile(input.Paths, rewritingOption) : null;

        using var interruption = new Interruption();
        using var progress = new ProgressBar(shell);
        options = options with { Progress = progress };

        // The library reads external keys by itself, and takes any bytes. This pass still checks and counts their lines.
        using PrefixIndexBuilder? builder = text is null ? new(output, options, interruption.Token) : null;
        Func<long,
            string> summary = input.Feed(builder is null ? null : new IndexSink(builder, input.HasValues), shell, progress, warnings, interruption.Token);
        using PrefixIndex index = Finish(builder, text, output, options, input.Format, interruption.Token);
        string engine = StructureOptions.TellChoice(options, index.Info);
        return $"{output}: {Units.Count(index.KeyCount, "key")} in {Units.Size(index.SizeInBytes)}{engine}, {summary(index.KeyCount)}";
    }

    private static string RequireOneTextFile(string?[] inputs, string? rewritingOption)
    {
        if (rewritingOption is not null)
        {
            throw new CommandException(
                $"--keys external takes each line as it stands, which rules out {rewritingOption}; leave that out, or use --keys compress.");
        }

        return inputs is [string path]
            ? path
            : throw new CommandException(
                "--keys external reads its keys from one file, not from several or from standard input; " +
                "write them to one with LC_ALL=C sort -u, or use --keys compress.");
    }

    private static PrefixIndex Finish(
        PrefixIndexBuilder? builder, string? text, string output, BuildOptions options, TextFormat format, CancellationToken cancellationToken)
    {
        try
        {
            return builder?.Build() ?? PrefixIndex.BuildSidecar(text!, output, options, format.EndsInNul ? (byte)0 : (byte)'\n', cancellationToken);
        }
        catch (ArgumentException refusal) when (refusal is not ValueConflictException)
        {
            throw CommandException.Of(refusal);
        }
    }
}
