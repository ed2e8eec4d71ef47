namespace HighPerfPrefix.Cli;

internal static class ExitStatus
{
    public const int Success = 0;
    public const int NothingListed = 1;
    public const int Error = 2;
    public const int Interrupted = 130;
}
