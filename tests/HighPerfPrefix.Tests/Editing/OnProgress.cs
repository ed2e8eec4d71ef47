namespace HighPerfPrefix.Tests.Editing;

/// <summary>Acts in the middle of a checkpoint.</summary>
internal sealed class OnProgress(Action action) : IProgress<BuildProgress>
{
    public void Report(BuildProgress value) => action();
}
