using System.CommandLine;
using System.CommandLine.Parsing;
using HighPerfPrefix.Cli.Options;
using HighPerfPrefix.Cli.Output;
using HighPerfPrefix.Cli.Platform;

namespace HighPerfPrefix.Cli.Build;

internal sealed class MergeCommand : WritingCommand
{
    private readonly Argument<string[]> _indexes =
        new("INDEX") { Description = "Indexes with their keys, of any engine and store, as files or URLs.", Arity = ArgumentArity.OneOrMore };
    private readonly Option<string> _output =
        OutputFile.Option("INDEX", "The index to write. It may be one of the inputs, which is replaced once it is whole.");
    private readonly Option<bool> _intersect = Flag("--intersect", "Keep only the keys that all the indexes have.");
    private readonly Option<string[]> _minus = new("--minus") { Description = "Leave out the keys of this index. It may be repeated.", HelpName = "INDEX" };
    private readonly Option<string> _onConflict = PayloadOptions.OnConflict();
    private readonly StructureOptions _structure = new(offersSame: true);
    private readonly CommonBuildOptions _common = new();
    private readonly ReadingOptions _reading = new();

    public MergeCommand()
        : base("merge", "Write the union of indexes, or their common keys, less those of others. Weights add up.")
    {
        Add(_indexes);
        Array.ForEach([_output, _intersect, _minus, _onConflict, .. _structure.All, .. _common.Resources, .. _reading.All], (Option option) => Add(option));
    }

    public override string Examples => """
        hpprefix merge urls.hpx added.hpx --minus removed.hpx --engine same -o urls.hpx
        hpprefix merge towns.hpx corrections.hpx --on-conflict last -o towns.hpx
        hpprefix merge ours.hpx theirs.hpx --intersect -o common.hpx
        hpprefix merge words.hpx --engine grammar -o small.hpx
        hpprefix merge https://example.com/paths.hpx added.hpx -o paths.hpx
        """;

    protected override string Build(ParseResult parsed, Shell shell, Warnings warnings)
    {
        string output = parsed.GetRequiredValue(_output);
        OutputFile.Check(output, inputs: []);
        BuildOptions layout = _structure.Apply(_common.ReadResources(parsed), parsed);
        if (layout.KeyStorage == KeyStorage.External)
        {
            throw new CommandException("A merge writes no text file, so --keys external cannot apply; use --keys compress.");
        }

        RequireOneIndexPerMinus(parsed);
        string?[] kept = parsed.Operands(_indexes);
        FileOperand[] inputs = Array.ConvertAll(IndexesRead(parsed), FileOperand.Of);
        try
        {
            return _reading.Use(inputs, parsed, shell, opener => Merge(Array.ConvertAll(inputs, opener.OpenIndex)));
        }
        catch (ArgumentException refusal) when (refusal is not ValueConflictException)
        {
            throw CommandException.Of(refusal);
        }

        string Merge(PrefixIndex[] opened)
        {
            using var interruption = new Interruption();
            using var progress = new ProgressBar(shell);
            var options = new MergeOptions
            {
                Intersect = parsed.GetValue(_intersect),
                Minus = opened[kept.Length..],
                SameEngine = _structure.SameEngine(parsed),
                Build = layout with { Values = Choices.Conflicts.ValueOf(parsed.GetRequiredValue(_onConflict)), Progress = progress },
            };
            using PrefixIndex index = PrefixIndex.Merge(output, opened[..kept.Length], options, interruption.Token);
            if (_structure.ChangesUnasked(parsed, opened[0].Describe(), index.Info))
            {
                warnings.Add(
                    Doubt.ChangedLayout,
                    $"{inputs[0]} was built with {StructureOptions.Spell(opened[0].Describe())}, but the result with {StructureOptions.Spell(index.Info)}; "
                    + "add --engine same to keep a layout, or name the engine that you want.");
            }

            return $"{output}: {Units.Count(index.KeyCount, "key")} in {Units.Size(index.SizeInBytes)}{StructureOptions.TellChoice(layout, index.Info)}";
        }
    }

    protected override string?[] IndexesRead(ParseResult parsed) => [.. parsed.Operands(_indexes), .. parsed.GetValue(_minus) ?? []];

    /// <summary>In <c>merge live --minus removed*</c>, all matches but the first would be added to the index that the result may replace.</summary>
    private void RequireOneIndexPerMinus(ParseResult parsed)
    {
        IReadOnlyList<Token> inputs = parsed.GetResult(_indexes)!.Tokens, subtracted = parsed.GetResult(_minus)?.Tokens ?? [];
        foreach ((Token before, Token next) in parsed.Tokens.Zip(parsed.Tokens.Skip(1)))
        {
            if (subtracted.Contains(before, ReferenceEqualityComparer.Instance) && inputs.Skip(1).Contains(next, ReferenceEqualityComparer.Instance))
            {
                throw new CommandException($"--minus takes one index; write --minus {next.Value} to subtract that too, or move it before --minus to add it.");
            }
        }
    }
}
