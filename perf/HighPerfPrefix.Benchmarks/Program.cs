using System.CommandLine;
using HighPerfPrefix;
using HighPerfPrefix.Benchmarks;
using HighPerfPrefix.Benchmarks.Applications;
using HighPerfPrefix.Benchmarks.Changes;
using HighPerfPrefix.Benchmarks.Comparison;
using HighPerfPrefix.Benchmarks.Contenders;
using HighPerfPrefix.Benchmarks.Corpora;
using HighPerfPrefix.Benchmarks.Kernels;
using HighPerfPrefix.Benchmarks.Large;
using HighPerfPrefix.Benchmarks.Parts;
using HighPerfPrefix.Benchmarks.Sweeps;

string[] corpusNames = [.. Corpus.All.Select(corpus => corpus.Name)];
var directory = new Option<string>("--corpora")
{
    Description = "The directory of the corpora. Missing ones are prepared there.",
    HelpName = "DIR",
    Required = true,
};
Option<string[]> corpora = CorpusOption(corpusNames), fewCorpora = CorpusOption("english", "paths");
var hpprefix = new Option<string>("--hpprefix") { Description = "The hpprefix program, to time its build and its count.", HelpName = "PATH" };
var peers = new Option<string>("--peers")
{
    Description = "The directory of the external contenders' programs. Those that it lacks are left out.",
    HelpName = "DIR",
};
var kept = new Option<string>("--keep")
{
    Description = "A directory that keeps the peers' files between runs. A file found there is not built or timed again; empty it if a corpus changes.",
    HelpName = "DIR",
};
var only = new Option<string[]>("--only")
{
    Description = "Time only the rows whose name holds one of these texts, " +
        "such as zfast, weak, binary (for the ratios), index (sizes), avx, memory, look or build.",
    HelpName = "TEXT",
    AllowMultipleArgumentsPerToken = true,
};
var workloads = new Option<string[]>("--workload")
{
    Description = "Run only the workloads whose name holds one of these texts.",
    HelpName = "TEXT",
    AllowMultipleArgumentsPerToken = true,
};
var figures = new Option<string>("--figures") { Description = "The JSON file of the comparison's figures.", HelpName = "PATH" };
var fullPlots = new Option<string>("--plots") { Description = "The directory to draw space against time in.", HelpName = "DIR" };
var passes = new Option<int>("--passes") { Description = "How many timed passes to take the median of.", HelpName = "N", DefaultValueFactory = _ => 5 };
var sdsl = new Option<string>("--sdsl") { Description = "The program built from perf/peers/sdsl_bits.cpp. Without it, sdsl is left out.", HelpName = "PATH" };
var plots = new Option<string>("--plots") { Description = "The directory to draw the plot in.", HelpName = "DIR", Required = true };
var keyCount = new Option<long>("--keys") { Description = "How many keys to generate.", HelpName = "N", DefaultValueFactory = _ => 200_000_000 };
var engine = new Option<IndexEngine>("--engine") { Description = "The engine to build." };
var unsorted = new Option<bool>("--unsorted") { Description = "Also build from the same keys out of order." };
var program = new Argument<string>("hpprefix") { Description = "The hpprefix program." };
var essay = new Argument<string>("essay") { Description = "The essay.txt of rime-essay." };
Argument<string> measurement = new("measurement"), file = new("file"), kernel = new("kernel");

var compare = new Command("compare", "Check and time every contender, and print Markdown tables.")
{
    directory, corpora, hpprefix, peers, kept, only, workloads, passes, figures, fullPlots,
};
compare.SetAction(line => CompareCommand.Run(
    new Measurement(
        line.GetRequiredValue(directory),
        line.GetValue(hpprefix),
        line.GetValue(peers),
        line.GetValue(kept),
        line.GetValue(only)!,
        line.GetValue(workloads)!,
        line.GetValue(passes)),
    Chosen(line),
    line.GetValue(figures),
    line.GetValue(fullPlots)));

var report = new Command("report", "Print the tables of compare again, from its JSON file.") { file, fullPlots };
report.SetAction(line => CompareCommand.Report(CompareCommand.Load(line.GetRequiredValue(file)), line.GetValue(fullPlots)));

var measure = new Command("measure", "Measure one corpus for compare.") { measurement, corpora, figures };
measure.SetAction(line => CompareCommand.Measure(Chosen(line).Single(), line.GetRequiredValue(measurement), line.GetRequiredValue(figures)));

var cacheAll = new Option<bool>(IndexServer.CacheAll);
var serve = new Command(IndexServer.Command, "Answer the queries of compare from one index.") { file, kernel, cacheAll };
serve.SetAction(line => IndexServer.Run(line.GetRequiredValue(file), line.GetRequiredValue(kernel), line.GetValue(cacheAll)));

var output = new Argument<string>("output");
var buildPaged = new Command(BuildRace.PagedCommand, "Build one index for builds.") { file, output };
buildPaged.SetAction(line => BuildRace.BuildPaged(line.GetRequiredValue(file), line.GetRequiredValue(output)));
measure.Hidden = serve.Hidden = buildPaged.Hidden = true;

Option<string[]> builtCorpora = CorpusOption("english", "polish", "paths"), longKeys = CorpusOption("paths", "hashes");
var builds = new Command("builds", "Time builds of auto on words and of paged on long keys, beside fst.") { directory, builtCorpora, peers, passes };
builds.SetAction(line => BuildRace.Run(
    line.GetRequiredValue(builtCorpora).Select(Corpus.Named), line.GetRequiredValue(directory), line.GetRequiredValue(peers), line.GetValue(passes)));

var disk = new Command("disk", "Check and time paged from a cold disk, beside SQLite.") { directory, longKeys, peers, kept, passes };
disk.SetAction(line => DiskRace.Run(
    [.. line.GetRequiredValue(longKeys).Select(Corpus.Named)],
    line.GetRequiredValue(directory),
    line.GetRequiredValue(peers),
    line.GetValue(kept),
    line.GetValue(passes)));

var searches = new Command("searches", "Check and time typos and patterns with both ends and in pages, beside grammar.") { directory, passes };
searches.SetAction(line => new SearchRace(line.GetRequiredValue(directory), line.GetValue(passes)).Run());

Option<string[]> otherKinds = CorpusOption(["phrases", "cities", .. Corpus.Others.Select(corpus => corpus.Name)]);
var auto = new Command("auto", "Time automaton against blocked on other kinds of keys, and show which auto picks.") { directory, otherKinds, passes };
auto.SetAction(line => AutoCheck.Run(line.GetRequiredValue(otherKinds).Select(Corpus.Named), line.GetRequiredValue(directory), line.GetValue(passes)));

var bits = new Command("bits", "Check and time rank and select beside sdsl.") { sdsl };
bits.SetAction(line => RankSelectRace.Run(line.GetValue(sdsl)));

var sizes = new Command("sizes", "Build and check the functions and the approximate counter, and print their sizes.") { directory, fewCorpora };
sizes.SetAction(line => PartSizes.Run(line.GetRequiredValue(fewCorpora).Select(Corpus.Named), line.GetRequiredValue(directory)));

var functionSizes = new Command("function-sizes", "Print the sizes of the functions against the number of keys and against their values.");
functionSizes.SetAction(_ => FunctionSizes.Run());

var alphabetSizes = new Command("alphabet-sizes", "Print the size of each engine on paths as bytes and as tokens.") { directory };
alphabetSizes.SetAction(line => AlphabetSizes.Run(Corpus.Named("paths").Load(line.GetRequiredValue(directory))));

var sweepCount = new Command("sweep-count", "Plot query time against the number of keys, at one key length.") { plots };
sweepCount.SetAction(line => KeyCountSweep.Run(line.GetRequiredValue(plots)));

var sweepLength = new Command("sweep-length", "Plot index size against key length, on the lower bound's hard sets.") { plots };
sweepLength.SetAction(line => KeyLengthSweep.Run(line.GetRequiredValue(plots)));

var large = new Command("large", "Build from generated keys and from a tenth as many, check answers, and print time and private memory.")
{
    keyCount, engine, unsorted,
};
large.SetAction(line => LargeBuild.Run(
    line.GetValue(keyCount) is > 0 and long count ? count : throw new BenchmarkException("--keys must be at least 1."),
    line.GetValue(engine),
    line.GetValue(unsorted)));

var sort = new Command("sort", "Time building from shuffled paths against sort -u.") { program, directory, passes };
sort.SetAction(line => SortRace.Run(line.GetRequiredValue(program), Corpus.Named("paths"), line.GetRequiredValue(directory), line.GetValue(passes)));

var merge = new Command("merge", "Time adding 1% to paths with merge, against going by way of text.") { program, directory, passes };
merge.SetAction(line => MergeRace.Run(line.GetRequiredValue(program), Corpus.Named("paths"), line.GetRequiredValue(directory), line.GetValue(passes)));

var completions = new Command("completions", "Check and time best completions beside Lucene.Net, and against the number of matches.") { essay, passes };
completions.SetAction(line => Completions.Run(line.GetRequiredValue(essay), line.GetValue(passes)));

var walks = new Command("walks", "Check and time typos beside Lucene, and patterns beside grep.") { directory, peers, passes };
walks.SetAction(line => new WalkRace(line.GetRequiredValue(directory), line.GetRequiredValue(peers), line.GetValue(passes)).Run());

var suggest = new Command("suggest", "Time suggestions beside Lucene, given the JSON file of word frequencies.") { file, peers, passes };
suggest.SetAction(line => new SuggestRace(line.GetRequiredValue(file), line.GetRequiredValue(peers), line.GetValue(passes)).Run());

Argument<string> list = new Argument<string>("list").AcceptOnlyFromAmong("packages", "cities", "generated");
var entries = new Option<int>("--entries") { Description = "How many entries to generate.", HelpName = "N", DefaultValueFactory = _ => 1_000_000 };
var catalogueOrder = new Command("catalogue-order", "Judge the order of suggestions on Debian's packages and GeoNames' cities.");
catalogueOrder.SetAction(_ => CatalogueOrder.Run(CatalogueLists.Packages(), CatalogueLists.Cities()));

var catalogueBuild = new Command("catalogue-build", "Build every contender's files for catalogue, given the JSON file of word frequencies.")
{
    list, file, directory, peers, entries,
};
catalogueBuild.SetAction(line =>
    FilesOfList(line).Build(CatalogueLists.Named(line.GetRequiredValue(list), line.GetRequiredValue(file), line.GetValue(entries))));

var catalogue = new Command("catalogue", "Time keystrokes, and words in any order beside Lucene and SQLite.") { list, directory, peers, passes };
catalogue.SetAction(line => new CatalogueRace(FilesOfList(line), line.GetValue(passes)).Run(line.GetRequiredValue(list)));

var tables = new Command("tables", "Count Debian's (path, package) rows under two prefixes, and judge error and time by a full scan.");
tables.SetAction(_ => TableRace.Run());

var remote = new Command("remote", "Count the requests and bytes of queries to Debian's paths and packages, on a slow loopback server.");
remote.SetAction(_ => RemoteRace.Run());

var check = new Command("check", "Locate every prefix of every key, and rank every key and strings near it.") { directory, corpora };
check.SetAction(line => Chosen(line).ForEach(corpus => ExhaustiveCheck.Run(corpus, line.GetRequiredValue(directory))));

var kernels = new Command("kernels", "Time the inner routines with BenchmarkDotNet, which gets any further arguments.")
{
    TreatUnmatchedTokensAsErrors = false,
};
kernels.SetAction(line => KernelSuite.Run([.. line.UnmatchedTokens]));

try
{
    return new RootCommand("Benchmarks and slow checks of HighPerfPrefix.")
    {
        compare, report, measure, serve, buildPaged, builds, disk, searches, auto, bits, sizes, functionSizes, alphabetSizes,
        sweepCount, sweepLength, large, sort, merge, completions, walks, suggest, tables, remote, check, kernels,
        catalogueOrder, catalogueBuild, catalogue, ChangesCommand.Create(directory, passes), ChangesCommand.CreateOpen(),
    }
        .Parse(args).Invoke(new InvocationConfiguration { EnableDefaultExceptionHandler = false });
}
catch (Exception error) when (error.GetBaseException() is BenchmarkException cause)
{
    Console.Error.WriteLine(cause.Message);
    return 2;
}

Option<string[]> CorpusOption(params string[] defaults) =>
    new Option<string[]>("--corpus")
    {
        Description = "The corpora to use.",
        AllowMultipleArgumentsPerToken = true,
        DefaultValueFactory = _ => defaults,
    }.AcceptOnlyFromAmong([.. corpusNames.Union(defaults)]);

CatalogueFiles FilesOfList(ParseResult line) =>
    new(Path.Join(line.GetRequiredValue(directory), $"catalogue-{line.GetRequiredValue(list)}"), line.GetRequiredValue(peers));

List<Corpus> Chosen(ParseResult line) => [.. line.GetRequiredValue(corpora).Select(Corpus.Named)];
