using System.Runtime.InteropServices;

namespace HighPerfPrefix.Cli.Platform;

/// <summary>
/// A standard stream on Unix, as plain read and write calls. The console's streams hide a closed pipe and re-encode
/// what is typed; a FileStream keeps its own position, so two commands that share a redirection would overwrite each other.
/// </summary>
internal sealed class DescriptorStream(int descriptor) : SequentialStream
{
    public override bool CanWrite => true;

    public override int Read(Span<byte> buffer)
    {
        nint count;
        while ((count = Libc.Read(descriptor, buffer, buffer.Length)) < 0)
        {
            AwaitRetry(Libc.Readable);
        }

        return (int)count;
    }

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        while (!buffer.IsEmpty)
        {
            nint count = Libc.Write(descriptor, buffer, buffer.Length);
            if (count < 0)
            {
                AwaitRetry(Libc.Writable);
            }
            else
            {
                buffer = buffer[(int)count..];
            }
        }
    }

    private void AwaitRetry(short readiness)
    {
        int error = Marshal.GetLastPInvokeError();
        if (error != Libc.Interrupted && error != Libc.WouldBlock)
        {
            throw error == Libc.BrokenPipe ? new ClosedPipeException() : new IOException(Marshal.GetPInvokeErrorMessage(error));
        }

        Libc.WaitUntil(descriptor, readiness);
    }
}

/// <summary>The reader of our output has all that it wants, as <c>head</c> soon does.</summary>
internal sealed class ClosedPipeException : IOException;
