using System.Runtime.ExceptionServices;

namespace HighPerfPrefix.Tests.Support;

/// <summary>Work on a thread of its own, so that it may block.</summary>
internal sealed class Worker
{
    /// <summary>Only a hung test ever waits this long.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    private readonly Thread _thread;
    private Exception _error;

    public Worker(Action work, int stackBytes = 0)
    {
        _thread = new Thread(() => _error = Record.Exception(work), stackBytes) { IsBackground = true };
        _thread.Start();
    }

    public bool IsRunning => _thread.IsAlive;

    public static void WaitUntil(Func<bool> condition) => Assert.True(SpinWait.SpinUntil(condition, Patience));

    /// <summary>Returns once the work sleeps or has ended.</summary>
    public void WaitUntilIdle() => WaitUntil(() => (_thread.ThreadState & (ThreadState.WaitSleepJoin | ThreadState.Stopped)) != 0);

    /// <summary>Waits for the work, and throws what it threw.</summary>
    public void Finish()
    {
        Assert.True(_thread.Join(Patience));
        if (_error is not null)
        {
            ExceptionDispatchInfo.Throw(_error);
        }
    }
}
