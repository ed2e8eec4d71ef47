namespace HighPerfPrefix;

/// <summary>A query would have had to wait. It has changed nothing, and can be asked again once the task is done.</summary>
internal sealed class SuspendedQueryException(Task awaited) : Exception
{
    public Task Awaited => awaited;
}

/// <summary>
/// How a query waits for a remote file. Queries are written once, as plain code. An async one runs that code until it would wait,
/// awaits the read, and runs it again: it then finds the page in the cache.
/// </summary>
internal readonly ref struct Waits
{
    private const int MillisecondsPerCheckpoint = 100;

    /// <summary>Enough for a shard to open and for a few levels of pages. With a small cache, each round may fetch them all again.</summary>
    private const int MaxOverlappedRounds = 6;

    [ThreadStatic]
    private static Manner _current;

    private readonly Manner _outer;

    /// <summary>Says how this thread waits, until the result is disposed.</summary>
    public Waits(bool suspends, CancellationToken cancellationToken) => (_outer, _current) = (_current, new Manner(suspends, cancellationToken));

    /// <summary>Returns once a task is over, whether or not it succeeded.</summary>
    /// <exception cref="SuspendedQueryException">It is not over yet, and the query is async.</exception>
    public static void For(Task task)
    {
        if (!task.IsCompleted && _current.Suspends)
        {
            throw new SuspendedQueryException(task);
        }

        while (!task.IsCompleted && Task.WaitAny([task], MillisecondsPerCheckpoint, _current.CancellationToken) < 0)
        {
            Checkpoint.Pass(_current.CancellationToken);
        }
    }

    /// <summary>Runs queries so that their reads overlap: each goes as far as it can, and those that would wait run again later.</summary>
    public static void Overlap(List<Action> queries)
    {
        for (int round = 1; queries.Count > 0; round++)
        {
            List<(Action Query, Task Awaited)> suspended = [];
            foreach (Action query in queries)
            {
                try
                {
                    using var waits = new Waits(suspends: round <= MaxOverlappedRounds, _current.CancellationToken);
                    query();
                }
                catch (SuspendedQueryException suspension)
                {
                    suspended.Add((query, suspension.Awaited));
                }
            }

            foreach ((_, Task awaited) in suspended)
            {
                For(awaited);
                awaited.GetAwaiter().GetResult();
            }

            queries = suspended.ConvertAll(each => each.Query);
        }
    }

    public void Dispose() => _current = _outer;

    private readonly record struct Manner(bool Suspends, CancellationToken CancellationToken);
}
