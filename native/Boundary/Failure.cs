namespace HighPerfPrefix.Native;

/// <summary>Turns an exception into a status and this thread's message. Every export that can throw ends here.</summary>
internal static unsafe class Failure
{
    // Room for two paths of the longest kind.
    private const int MessageBytes = 9000;

    [ThreadStatic]
    private static byte[]? _message;

    /// <summary>The array is pinned, and a literal lies in the library's image, so the pointer stays valid.</summary>
    public static sbyte* Message => (sbyte*)Pointers.To(_message ?? "\0"u8);

    /// <summary>
    /// The body of an export that is slow or allocates anyway. The lambda costs an allocation and an indirect call,
    /// so a fast query spells out this try and catch instead.
    /// </summary>
    public static Status Guard(Action body)
    {
        try
        {
            body();
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Report(error);
        }
    }

    public static Status Report(Exception error)
    {
        try
        {
            (Status status, string message) = Explain(error);
            _message ??= GC.AllocateArray<byte>(MessageBytes, pinned: true);
            Pointers.WriteText(message, _message);
            return status;
        }
        catch (OutOfMemoryException)
        {
            return Status.OutOfMemory;
        }
    }

    // The library's own sentence serves, unless it speaks of C#.
    private static (Status, string) Explain(Exception error) => error switch
    {
        StatusException known => (known.Status, error.Message),
        IndexFormatException format => (StatusOf(format.Problem), error.Message),
        MissingCompanionException or DirectoryNotFoundException => (Status.NotFound, error.Message),
        FileNotFoundException missing => (Status.NotFound, $"{missing.FileName} does not exist; check the name."),
        UnauthorizedAccessException => (Status.PermissionDenied, error.Message),
        FileBusyException => (Status.Busy, error.Message),
        IOException => (Status.IoError, error.Message),
        KeyOrderException => (Status.KeyOrder, error.Message.Replace("turn off RequireSorted", "do not require them sorted", StringComparison.Ordinal)),
        ValueConflictException => (Status.ValueConflict, error.Message),
        WeightOverflowException => (Status.WeightOverflow, error.Message),
        ArgumentException => (Status.InvalidArgument, error.Message.Split(" (Parameter '")[0]),
        ObjectDisposedException { ObjectName: var name } when name.EndsWith("Builder", StringComparison.Ordinal) =>
            (Status.InvalidArgument, "This builder has finished or failed; close it and create another."),
        ObjectDisposedException => (Status.InvalidArgument, "The index that this came from is closed; keep it open while you use its halves."),
        MissingKeysException => (Status.NoKeys, error.Message),
        WrongKeysException => (Status.WrongKeys, error.Message),
        NotOfferedException => (Status.Unsupported, error.Message),
        MissingIcuException => (Status.NoIcu, error.Message),
        OutOfMemoryException => (Status.OutOfMemory, "There is not enough memory; free some, map the file, or build to a file under a lower memory limit."),
        _ => (Status.InternalError, $"The library has a bug; please report this: {error}"),
    };

    private static Status StatusOf(FormatProblem problem) => problem switch
    {
        FormatProblem.WrongKind => Status.WrongKind,
        FormatProblem.Truncated => Status.Truncated,
        FormatProblem.Newer => Status.Newer,
        FormatProblem.Replaced => Status.Replaced,
        _ => Status.Damaged,
    };
}
