using System.Diagnostics;
using System.Globalization;
using System.Text;
using HighPerfPrefix.Benchmarks.Contenders;
using HighPerfPrefix.Benchmarks.Large;
using HighPerfPrefix.Benchmarks.Reports;

namespace HighPerfPrefix.Benchmarks.Changes;

/// <summary>The time and memory to open a file whose checkpoint has just come due and to ask it once, beside the same file without changes.</summary>
internal sealed class OpenRace(Workbench bench)
{
    public const string Command = "open-changed", IsSuggester = "--suggester";

    private const int Reopenings = 5;

    private readonly List<string[]> _rows =
        [["", "changes", "MB of file", "ms in a new process", "ms again", "MiB of heap kept", "peak private MiB gained"]];

    /// <summary>The new process. It prints the two times, the two memories and the number of keys or entries.</summary>
    public static void Measure(string file, bool isSuggester)
    {
        using var memory = new PrivateMemory();
        (long privateBefore, long heapBefore, long size) = (memory.PeakBytes, GC.GetTotalMemory(forceFullCollection: true), 0);
        IDisposable? opened = null;
        double first = Workbench.SecondsOf(() => opened = Open());
        long heap = GC.GetTotalMemory(forceFullCollection: true) - heapBefore, peak = memory.PeakBytes - privateBefore;
        opened!.Dispose();
        double again = Enumerable.Range(0, Reopenings).Select(_ => Workbench.SecondsOf(() => Open().Dispose())).Median();
        Console.WriteLine(string.Create(CultureInfo.InvariantCulture, $"{first * 1e3} {again * 1e3} {heap / 1048576.0} {peak / 1048576.0} {size}"));

        IDisposable Open()
        {
            if (isSuggester)
            {
                var suggester = Suggester.Open(file);
                size = suggester.Suggest("s").Count > 0 ? suggester.EntryCount : 0;
                return suggester;
            }

            var index = PrefixIndex.Open(file);
            size = index.Count(""u8);
            return index;
        }
    }

    public void Run(IEnumerable<EntryChangeSet> lists)
    {
        foreach (ChangeSet changes in bench.Corpora("paths").Select(corpus => bench.Changes(corpus, bench.ChangeCount)))
        {
            foreach (IndexEngine engine in bench.Engines(IndexEngine.Grammar, IndexEngine.Paged))
            {
                var subject = new Subject($"{changes.Corpus}, {IndexContender.NameOf(engine)}", bench.Index(changes, done: 0, engine), changes.Count);
                Race(subject, changes.RanksAfter(done: 0).Count(), (path, options) => PrefixIndexEditor.Open(path, options), changes.Apply);
            }
        }

        foreach (EntryChangeSet entries in lists)
        {
            var subject = new Subject($"suggester of {entries.Title}", entries.Suggester(bench, isChanged: false), entries.Count);
            Race(subject, entries.Before.Count(), (path, options) => SuggesterEditor.Open(path, options), entries.Apply);
        }

        MarkdownReport.PrintTable("Opening a file and asking it once", _rows);
    }

    private static double[] MeasureInNewProcess(string file, bool isSuggester)
    {
        ProcessStartInfo start = Tool.Self([Command, file, $"{IsSuggester}={isSuggester}"]);
        string reply = Encoding.UTF8.GetString(Tool.Capture(start.FileName, [.. start.ArgumentList]).Output);
        return Array.ConvertAll(reply.Split(' '), field => double.Parse(field, CultureInfo.InvariantCulture));
    }

    /// <summary>Commits until a checkpoint starts, and cancels that, so the file has as many changes as the library lets it have.</summary>
    private void Race<TEditor>(Subject subject, long sizeBefore, Func<string, EditOptions, TEditor> open, Action<TEditor, int> apply)
        where TEditor : FileEditor
    {
        using var copy = new WorkingCopy(subject.File);
        using var stop = new CancellationTokenSource();
        int done = 0;
        using (TEditor editor = open(copy.Path, new EditOptions { Progress = new Canceller(stop) }))
        {
            foreach (int[] commit in Enumerable.Range(0, subject.Changes).Chunk(Workbench.PerCommit).TakeWhile(_ => !stop.IsCancellationRequested))
            {
                Array.ForEach(commit, change => apply(editor, change));
                editor.Commit(stop.Token);
                done += commit.Length;
            }

            Workbench.Require(editor.ChangeCount == done, $"A checkpoint of {subject.Name} ran although it was cancelled.");
        }

        bool isSuggester = typeof(TEditor) == typeof(SuggesterEditor);
        Report($"{subject.Name}: unchanged", subject.File, changes: 0);
        Report($"{subject.Name}: {(stop.IsCancellationRequested ? "checkpoint due" : "all changes, and no checkpoint due")}", copy.Path, done);

        // Additions and removals alternate.
        void Report(string name, string file, int changes)
        {
            double[][] runs = [.. Enumerable.Range(0, bench.Passes).Select(_ => MeasureInNewProcess(file, isSuggester))];
            Workbench.Require(runs.All(run => run[^1] == sizeBefore + (changes % 2)), $"{name} opens with the wrong number of keys or entries.");
            _rows.Add(
            [
                name, $"{changes:N0}", $"{new FileInfo(file).Length / 1e6:N1}",
                .. runs[0][..^1].Select((_, figure) => $"{runs.Select(run => run[figure]).Median():N1}"),
            ]);
        }
    }

    private sealed record Subject(string Name, string File, int Changes);

    private sealed class Canceller(CancellationTokenSource stop) : IProgress<BuildProgress>
    {
        public void Report(BuildProgress value) => stop.Cancel();
    }
}
