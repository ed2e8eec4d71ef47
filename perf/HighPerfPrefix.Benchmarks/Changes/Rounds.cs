using System.Diagnostics;
using HighPerfPrefix.Benchmarks.Reports;

namespace HighPerfPrefix.Benchmarks.Changes;

/// <summary>Contenders take turns to commit changes one by one, each of which a query must then see.</summary>
internal sealed class Rounds(int passes, int changesAtHand) : IDisposable
{
    /// <summary>These also fill SQLite's log once, after which it is reused and flushes sooner.</summary>
    private const int WarmUps = 3;

    private const int MostPerRound = 400;

    private readonly List<(string Name, Func<int[], Round> Play)> _sides = [];
    private readonly Stack<IDisposable> _resources = [];

    public static int MostChanges(int passes) => (WarmUps + passes) * MostPerRound;

    public static Round Time(int[] changes, Action<int> commit, Action<int> query)
    {
        TimeSpan changing = default, asking = default;
        foreach (int change in changes)
        {
            long start = Stopwatch.GetTimestamp();
            commit(change);
            long committed = Stopwatch.GetTimestamp();
            query(change);
            asking += Stopwatch.GetElapsedTime(committed);
            changing += Stopwatch.GetElapsedTime(start, committed);
        }

        return new Round(changing.TotalMicroseconds / changes.Length, asking.TotalMicroseconds / changes.Length);
    }

    /// <summary>Keeps what a contender needs until the race is over.</summary>
    public T Own<T>(T resource)
        where T : IDisposable
    {
        _resources.Push(resource);
        return resource;
    }

    public void Enter(string name, Func<int[], Round> play) => _sides.Add((name, play));

    /// <summary>Prints the median round of each beside that of the rival, if it was entered, and returns those ratios by name.</summary>
    public Dictionary<string, double> Run(string title, string rival)
    {
        int perRound = Math.Min(MostPerRound, changesAtHand / (WarmUps + passes));
        Workbench.Require(perRound > 0, $"{changesAtHand} changes are too few for {WarmUps + passes} rounds; allow more keys or changes.");
        Round[][] rounds =
            [.. Enumerable.Range(0, perRound * (WarmUps + passes)).Chunk(perRound).Select(changes => _sides.Select(side => side.Play(changes)).ToArray())];
        (string Name, Round[] Rounds)[] timed = [.. _sides.Select((side, place) => (side.Name, Array.ConvertAll(rounds[WarmUps..], round => round[place])))];
        Round[] theirs = Array.Find(timed, side => side.Name == rival).Rounds ?? [];
        Dictionary<string, double> ratios = timed.Where(_ => theirs.Length > 0)
            .ToDictionary(side => side.Name, side => side.Rounds.Zip(theirs, (one, other) => one.Both / other.Both).Median());
        MarkdownReport.PrintTable(
            title,
            [
                ["", "change", "query", "both", $"this / {rival}"],
                .. from side in timed
                   let both = Array.ConvertAll(side.Rounds, round => round.Both)
                   select (string[])
                   [
                       side.Name, $"{side.Rounds.Select(round => round.Change).Median():N1}", $"{side.Rounds.Select(round => round.Query).Median():N1}",
                       $"{both.Median():N1} ±{100 * both.Spread():F0}%", ratios.TryGetValue(side.Name, out double ratio) ? $"{ratio:F2}" : "",
                   ],
            ]);
        return ratios;
    }

    public void Dispose()
    {
        while (_resources.TryPop(out IDisposable? resource))
        {
            resource.Dispose();
        }
    }
}
