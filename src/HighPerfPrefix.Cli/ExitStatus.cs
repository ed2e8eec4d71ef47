namespace HighPerfPrefix.Cli;

internal static class ExitStatus
{
    public const int Success = 0;
    public const int NothingListed = 1;
    public const int Error = 2;

    /// <summary>EX_TEMPFAIL, which tells a script that it may try again.</summary>
    public const int Busy = 75;

    public const int Interrupted = 130;
}
