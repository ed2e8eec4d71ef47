using System.CommandLine;
using HighPerfPrefix.Benchmarks;
using HighPerfPrefix.Benchmarks.Comparison;
using HighPerfPrefix.Benchmarks.Corpora;
using HighPerfPrefix.Benchmarks.Kernels;

string[] corpusNames = [.. Corpus.All.Select(corpus => corpus.Name)];
var directory = new Option<string>("--corpora") { Description = "The directory of the corpora. Missing ones are prepared there.", HelpName = "DIR", Required = true };
var corpora = new Option<string[]>("--corpus") { Description = "The corpora to use.", AllowMultipleArgumentsPerToken = true, DefaultValueFactory = _ => corpusNames };
corpora.AcceptOnlyFromAmong(corpusNames);
var hpprefix = new Option<string>("--hpprefix") { Description = "The hpprefix program, to time its build against marisa-build.", HelpName = "PATH" };
var only = new Option<string[]>("--only")
{
    Description = "Time only the rows whose name holds one of these texts, such as weak, count, binary (for the ratios), avx or build.",
    HelpName = "TEXT",
    AllowMultipleArgumentsPerToken = true,
};
var passes = new Option<int>("--passes") { Description = "How many timed passes to take the best of.", HelpName = "N", DefaultValueFactory = _ => 5 };
var output = new Argument<string>("output");

var compare = new Command("compare", "Check and time every contender, and print Markdown tables.") { directory, corpora, hpprefix, only, passes };
compare.SetAction(line => new CompareCommand(line.GetRequiredValue(directory), line.GetValue(hpprefix), line.GetValue(only)!, line.GetValue(passes)).Run(Chosen(line)));

var measure = new Command("measure", "Measure one corpus for compare, and write the figures as JSON.") { output, directory, corpora, only, passes };
measure.Hidden = true;
measure.SetAction(line => CompareCommand.Measure(Chosen(line).Single(), line.GetRequiredValue(directory), line.GetValue(only)!, line.GetValue(passes), line.GetRequiredValue(output)));

var check = new Command("check", "Locate every prefix of every key, and rank every key and strings near it.") { directory, corpora };
check.SetAction(line => Chosen(line).ForEach(corpus => ExhaustiveCheck.Run(corpus, line.GetRequiredValue(directory))));

var kernels = new Command("kernels", "Time the inner routines with BenchmarkDotNet, which gets any further arguments.") { TreatUnmatchedTokensAsErrors = false };
kernels.SetAction(line => KernelSuite.Run([.. line.UnmatchedTokens]));

try
{
    return new RootCommand("Benchmarks and slow checks of HighPerfPrefix.") { compare, measure, check, kernels }
        .Parse(args).Invoke(new InvocationConfiguration { EnableDefaultExceptionHandler = false });
}
catch (Exception error) when (error.GetBaseException() is BenchmarkException cause)
{
    Console.Error.WriteLine(cause.Message);
    return 2;
}

List<Corpus> Chosen(ParseResult line) => [.. line.GetRequiredValue(corpora).Select(Corpus.Named)];
