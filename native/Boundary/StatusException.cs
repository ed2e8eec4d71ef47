namespace HighPerfPrefix.Native;

/// <summary>A failure that the C layer itself finds, and so knows the status of.</summary>
internal sealed class StatusException(Status status, string message) : Exception(message)
{
    public Status Status => status;

    public static StatusException Invalid(string message) => new(Status.InvalidArgument, message);
}
