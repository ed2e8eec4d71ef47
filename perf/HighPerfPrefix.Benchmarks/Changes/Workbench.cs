using System.Diagnostics;
using HighPerfPrefix.Benchmarks.Comparison;
using HighPerfPrefix.Benchmarks.Contenders;
using HighPerfPrefix.Benchmarks.Corpora;
using HighPerfPrefix.Benchmarks.Reports;

namespace HighPerfPrefix.Benchmarks.Changes;

/// <summary>What the races of changes share: the options of the run, the files that they start from, and the verdicts.</summary>
internal sealed class Workbench : IDisposable
{
    public const int PerCommit = 1000;

    private readonly ScratchDirectory _scratch = new();
    private readonly Dictionary<string, PackedStrings> _corpora = [];
    private readonly List<string[]> _verdicts = [];

    public required string CorpusDirectory { get; init; }

    public required string[] ChosenCorpora { get; init; }

    public required IndexEngine[] ChosenEngines { get; init; }

    public required string? Peers { get; init; }

    public required string? KeptDirectory { get; init; }

    public required int MostKeys { get; init; }

    /// <summary>Races that take fewer changes take the first of these, and so start from the same files.</summary>
    public required int ChangeCount { get; init; }

    public required int Passes { get; init; }

    public static void Require(bool isRight, string complaint)
    {
        if (!isRight)
        {
            throw new BenchmarkException(complaint);
        }
    }

    public static double SecondsOf(Action work)
    {
        long start = Stopwatch.GetTimestamp();
        work();
        return Stopwatch.GetElapsedTime(start).TotalSeconds;
    }

    public string[] Corpora(params string[] defaults) => ChosenCorpora is [] ? defaults : ChosenCorpora;

    public IndexEngine[] Engines(params IndexEngine[] defaults) => ChosenEngines is [] ? defaults : ChosenEngines;

    public string PathOf(string name) => _scratch.PathOf(name);

    /// <summary>Without a directory of peers, our side runs alone.</summary>
    public IEnumerable<(string Name, string Program)> PeersOf(params (string Name, string File)[] peers) =>
        from peer in peers
        where Peers is not null
        let program = Path.GetFullPath(Path.Join(Peers, peer.File))
        select (peer.Name, File.Exists(program) ? program : throw new BenchmarkException($"{program} is missing; ./build.sh bench-changes builds it."));

    public ChangeSet Changes(string corpus, int wanted) => new(corpus, KeysOf(corpus), wanted);

    public ChangeSet OnePercentOf(string corpus) => Changes(corpus, KeysOf(corpus).Count / 100);

    /// <summary>A fresh build of the set after so many of its changes. Its weights are a function of the key.</summary>
    public string Index(ChangeSet changes, int done, IndexEngine engine, Func<int, long>? weightOfRank = null) =>
        Kept($"{changes.NameAfter(done)}.{IndexContender.NameOf(engine)}{(weightOfRank is null ? "" : ".weighted")}", path =>
        {
            using var builder = new PrefixIndexBuilder(path, new BuildOptions { Engine = engine, Weighted = weightOfRank is not null });
            foreach (int rank in changes.RanksAfter(done))
            {
                if (weightOfRank is null)
                {
                    builder.Add(changes.Keys[rank]);
                }
                else
                {
                    builder.Add(changes.Keys[rank], weightOfRank(rank));
                }
            }

            builder.Build().Dispose();
        });

    public string PeerFile(string program, ChangeSet changes, int done) =>
        PeerFile(program, changes.NameAfter(done), lines => Corpus.WriteLines(changes.Keys, changes.RanksAfter(done), lines));

    public string PeerFile(string program, string name, Action<string> writeLines) => Kept($"{name}.{Path.GetFileName(program)}", path =>
    {
        writeLines(PathOf("lines"));
        Tool.Capture(program, "build", PathOf("lines"), path);
        File.Delete(PathOf("lines"));
    });

    /// <summary>A file that is built once, and never edited.</summary>
    public string Kept(string name, Action<string> build)
    {
        string path = Path.Join(Directory.CreateDirectory(KeptDirectory ?? _scratch.Path).FullName, name), partial = $"{path}.partial";
        if (!File.Exists(path))
        {
            Console.Error.WriteLine($"building {name}");
            File.Delete(partial);
            build(partial);
            WorkingCopy.Flush(partial);
            File.Move(partial, path);
        }

        return path;
    }

    public void Judge(string name, Bound bound, double measured) =>
        _verdicts.Add([name, bound.Text, $"{measured:0.###}", bound.Allows(measured) ? "met" : "**missed**"]);

    public void PrintVerdicts()
    {
        if (_verdicts.Count > 0)
        {
            MarkdownReport.PrintTable("Targets", [["", "target", "measured", "verdict"], .. _verdicts]);
        }
    }

    public void Dispose() => _scratch.Dispose();

    private PackedStrings KeysOf(string corpus)
    {
        if (!_corpora.TryGetValue(corpus, out PackedStrings? keys))
        {
            PackedStrings all = Corpus.Named(corpus).Load(CorpusDirectory);
            _corpora[corpus] = keys = all.Count <= MostKeys ? all : PackedStrings.Generate(MostKeys, i => all[(int)((long)i * all.Count / MostKeys)]);
        }

        return keys;
    }
}
