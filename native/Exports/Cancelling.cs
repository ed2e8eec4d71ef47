namespace HighPerfPrefix.Native.Exports;

/// <summary>Stopping any long call.</summary>
internal static unsafe class Cancelling
{
    [UnmanagedCallersOnly(EntryPoint = "hpprefix_set_cancel_callback")]
    public static Status SetCancelCallback(delegate* unmanaged<void*, int> cancel, void* context)
    {
        try
        {
            Checkpoint.Callback = cancel is null ? null : Asking(cancel, context);
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Failure.Report(error);
        }
    }

    // Apart, so that removing a callback allocates nothing and cannot fail.
    private static Action Asking(delegate* unmanaged<void*, int> cancel, void* context) => () =>
    {
        if (cancel(context) != 0)
        {
            throw new StatusException(Status.Cancelled, "The cancel callback stopped the call; any older file is unchanged.");
        }
    };
}
