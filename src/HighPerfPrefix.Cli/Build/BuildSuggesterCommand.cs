using System.CommandLine;
using HighPerfPrefix.Cli.Input;
using HighPerfPrefix.Cli.Options;
using HighPerfPrefix.Cli.Output;
using HighPerfPrefix.Cli.Platform;

namespace HighPerfPrefix.Cli.Build;

internal sealed class BuildSuggesterCommand : WritingCommand
{
    private readonly Option<string> _output = OutputFile.Option("FILE", "The suggester to write. An older one is replaced only once the new one is whole.");
    private readonly Option<bool> _laterWords = Flag("--later-words", "Also match at each later word, so that york finds New York.");
    private readonly Option<bool> _exactFirst = Flag("--exact-first", "Put an entry that is typed in full before heavier ones that only start so.");
    private readonly Option<bool> _anyOrder = Flag("--any-order", "Also match words in any order, as http py finds python3-httpx. It implies --exact-first.");
    private readonly Option<bool> _sumDuplicates = Flag("--sum-duplicates", "Make entries with the same text one, with the sum of their weights.");
    private readonly InputOptions _input = new(InputUse.Suggester);
    private readonly DetailOptions _details = new(InputUse.Suggester);
    private readonly CommonBuildOptions _common = new();

    public BuildSuggesterCommand()
        : base("build-suggester", "Build the suggestions for a search box from text files.")
    {
        Array.ForEach([_output, _laterWords, _exactFirst, _anyOrder, _sumDuplicates], (Option option) => Add(option));
        _input.AddTo(this);
        Array.ForEach(_details.All, Add);
        Array.ForEach(_common.Resources, Add);
    }

    public override string Examples => """
        hpprefix build-suggester towns.csv --column name --weight-column people --value-column country --later-words --exact-first -o towns.hpx
        hpprefix build-suggester towns.csv --column name --alias-column others --list-separator '|' --filter-column country -o towns.hpx
        hpprefix build-suggester packages.jsonl --column name --keyword-column description --filter-column tags -o packages.hpx
        hpprefix build-suggester searches.log --count-duplicates -o searches.hpx
        hpprefix build-suggester frequencies.txt --counts last -o words.hpx
        """;

    protected override string Build(ParseResult parsed, Shell shell, Warnings warnings)
    {
        string output = parsed.GetRequiredValue(_output);
        OutputFile.Check(output, _input.Paths(parsed));
        BuildOptions common = _input.Apply(_common.ReadResources(parsed), parsed);
        DetailColumns details = _details.Read(parsed, _input.HasKeyColumn(parsed));
        KeyInput input = _input.Read(parsed, WeightRange.Any, staysInPlace: false, details.All);
        bool sums = parsed.GetValue(_sumDuplicates) || _input.Payload.CountsDuplicates(parsed);
        string? mistake =
            input.Format.IsRaw ? SuggesterSink.RawRefusal
            : _input.Payload.ChoosesValues(parsed) && !sums ? "Each entry keeps its own value; leave out --on-conflict, or add --sum-duplicates."
            : null;

        using var interruption = new Interruption();
        using var progress = new ProgressBar(shell);
        SuggesterOptions options = mistake is not null ? throw new CommandException(mistake) : new()
        {
            LaterWords = parsed.GetValue(_laterWords),
            ExactFirst = parsed.GetValue(_exactFirst) || details.Aliases is not [],
            AnyOrder = parsed.GetValue(_anyOrder) || details.Keywords is not [],
            SumDuplicates = sums,
            Values = common.Values,
            MaxThreads = common.MaxThreads,
            MemoryLimit = common.MemoryLimit,
            TemporaryDirectory = common.TemporaryDirectory,
            Progress = progress,
        };
        SuggesterBuilder? builder = null;
        try
        {
            Func<long, string> summary = input.FeedByNames(Start, shell, progress, warnings, interruption.Token);
            using Suggester suggester = Finish(builder!);
            return $"{output}: {Units.Count(suggester.EntryCount, "suggestion")} in {Units.Size(suggester.SizeInBytes)}, {summary(suggester.EntryCount)}";
        }
        finally
        {
            builder?.Dispose();
        }

        // The filters are named by the header, which only the first read finds.
        SuggesterSink Start(string[]? names)
        {
            string[] fields = details.FilterFields(names);
            builder = new SuggesterBuilder(output, options with { FilterFields = fields }, interruption.Token);
            return new SuggesterSink(builder, details.All is [] ? null : new EntryReader(details, fields, input.Trims, warnings));
        }
    }

    private static Suggester Finish(SuggesterBuilder builder)
    {
        try
        {
            return builder.Build();
        }
        catch (ArgumentException overflow) when (overflow is not ValueConflictException)
        {
            throw new CommandException(overflow.Message);
        }
    }
}
