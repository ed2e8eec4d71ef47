namespace HighPerfPrefix.Cli.Output;

/// <summary>One line on the terminal that follows a build, redrawn at most ten times a second and erased at the end.</summary>
internal sealed class ProgressBar(Shell shell) : IProgress<BuildProgress>, IDisposable
{
    private const int Cells = 30;
    private const int RedrawMilliseconds = 100;
    private const string EraseLine = "\r\e[K";

    // A line that wrapped in a narrow window could not be erased.
    private const string WrapOff = "\e[?7l";
    private const string WrapOn = "\e[?7h";

    private readonly Lock _lock = new();
    private long _drawnAt;
    private string? _phase;

    public void Report(BuildProgress value) =>
        Show(value.Phase.ToString(), value.Total > 0 ? (double)value.Completed / value.Total : null, value.Completed, "key");

    /// <summary>Shows how far a phase is. The fraction is null where the end is unknown, as in a pipe.</summary>
    public void Show(string phase, double? fraction, long count, string noun)
    {
        lock (_lock)
        {
            long now = Environment.TickCount64;
            if (shell.ShowsProgress && (phase != _phase || now - _drawnAt >= RedrawMilliseconds))
            {
                (_phase, _drawnAt) = (phase, now);
                shell.Tell($"{EraseLine}{WrapOff}{phase,-9}{Bar(fraction)}{Units.Count(count, noun)}{WrapOn}");
            }
        }
    }

    /// <summary>Says why nothing happens.</summary>
    public void ShowWaiting(string path)
    {
        if (shell.ShowsProgress)
        {
            _phase = "Waiting";
            shell.Tell($"{EraseLine}{WrapOff}Waiting for another writer of {path.ReplaceLineEndings("\\n")}{WrapOn}");
        }
    }

    public void Dispose() => Erase();

    public void Erase()
    {
        if (_phase is not null)
        {
            _phase = null;
            shell.Tell(EraseLine);
        }
    }

    private static string Bar(double? fraction)
    {
        if (fraction is null)
        {
            return "";
        }

        double done = Math.Clamp(fraction.Value, 0, 1);
        return $"[{new string('#', (int)(done * Cells)).PadRight(Cells, '.')}] {(int)(done * 100),3}%  ";
    }
}
