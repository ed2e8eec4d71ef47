using System.Runtime.InteropServices;

namespace HighPerfPrefix.Cli.Platform;

/// <summary>
/// Holds off Ctrl-C, SIGTERM and SIGHUP until it is disposed, and cancels a token meanwhile, so that work can clean up.
/// The signal then takes its usual course, which tells a calling script to stop too. A second signal does not wait.
/// </summary>
internal sealed class Interruption : IDisposable
{
    private readonly CancellationTokenSource _cancellation = new();
    private readonly TaskCompletionSource _cleanedUp = new();
    private readonly PosixSignalRegistration[] _registrations;

    public Interruption() => _registrations =
    [
        PosixSignalRegistration.Create(PosixSignal.SIGINT, OnSignal),
        PosixSignalRegistration.Create(PosixSignal.SIGTERM, OnSignal),
        PosixSignalRegistration.Create(PosixSignal.SIGHUP, OnSignal),
    ];

    public CancellationToken Token => _cancellation.Token;

    public void Dispose()
    {
        _cleanedUp.TrySetResult();
        if (_cancellation.IsCancellationRequested)
        {
            // The signal ends the process during this wait.
            Thread.Sleep(TimeSpan.FromSeconds(1));
        }

        Array.ForEach(_registrations, registration => registration.Dispose());
    }

    private void OnSignal(PosixSignalContext context)
    {
        if (!_cancellation.IsCancellationRequested)
        {
            _cancellation.Cancel();
            _cleanedUp.Task.Wait();
        }
    }
}
