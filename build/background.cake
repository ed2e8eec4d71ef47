// Runs tests beside each other, and beside the tasks that follow. The build ends once they all have.
// MSBuild and apt stay in the foreground, since two runs of either would write the same files.

using System.Collections.Concurrent;
using System.Diagnostics;
using System.Threading;

var backgroundJobs = new List<Thread>();
var backgroundFailures = new ConcurrentQueue<string>();
var freeProcessors = new SemaphoreSlim(Environment.ProcessorCount);

// A job's output is held until it ends, so that no two are mixed.
var heldOutput = new ThreadLocal<ConcurrentQueue<string>>();

void Say(string line) => Listener()(line);

Action<string> Listener() => heldOutput.Value is { } held ? held.Enqueue : Console.WriteLine;

void InBackground(Action job)
{
    backgroundJobs.Add(new Thread(() =>
    {
        freeProcessors.Wait();
        heldOutput.Value = new();
        var clock = Stopwatch.StartNew();
        try
        {
            job();
        }
        catch (Exception error)
        {
            backgroundFailures.Enqueue(error is CakeException ? error.Message : error.ToString());
        }

        Console.WriteLine($"{string.Join('\n', heldOutput.Value)}\n({clock.Elapsed.TotalSeconds:F0} s in the background)\n");
        freeProcessors.Release();
    }));
    backgroundJobs[^1].Start();
}

// Returns what failed.
string[] AwaitBackground()
{
    backgroundJobs.ForEach(job => job.Join());
    return [.. backgroundFailures];
}
