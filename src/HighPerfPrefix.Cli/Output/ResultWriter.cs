using System.Buffers.Text;
using System.Text;
using HighPerfPrefix.Cli.Platform;

namespace HighPerfPrefix.Cli.Output;

/// <summary>Buffers results as bytes, so that an answer costs no string and no system call.</summary>
internal sealed class ResultWriter(Stream stream)
{
    private const int MaxNumberBytes = 20;

    private readonly byte[] _buffer = GC.AllocateUninitializedArray<byte>(1 << 16);
    private int _length;

    public void WriteLine(long number) => Write(number, (byte)'\n');

    public void WriteLine(RankRange range)
    {
        Write(range.Start, (byte)'\t');
        Write(range.End, (byte)'\n');
    }

    public void WriteLine(string text) => WriteLine(Encoding.UTF8.GetBytes(text));

    public void WriteLine(ReadOnlySpan<byte> line) => Write(line, (byte)'\n');

    public void Flush()
    {
        // Emptied first, so that bytes which could not be sent are not tried again.
        int length = _length;
        _length = 0;
        Send(_buffer.AsSpan(0, length));
    }

    public void Write(ReadOnlySpan<byte> line, byte separator)
    {
        Reserve(line.Length + 1);
        if (line.Length < _buffer.Length)
        {
            line.CopyTo(_buffer.AsSpan(_length));
            _length += line.Length;
        }
        else
        {
            Send(line);
        }

        _buffer[_length++] = separator;
    }

    public void Write(long number, byte separator)
    {
        Reserve(MaxNumberBytes + 1);
        Utf8Formatter.TryFormat(number, _buffer.AsSpan(_length), out int digits);
        _length += digits;
        _buffer[_length++] = separator;
    }

    private void Reserve(int bytes)
    {
        if (bytes > _buffer.Length - _length)
        {
            Flush();
        }
    }

    private void Send(ReadOnlySpan<byte> bytes)
    {
        try
        {
            stream.Write(bytes);
        }
        catch (IOException error) when (error is not ClosedPipeException)
        {
            throw new CommandException($"Cannot write the results ({error.Message.TrimEnd('.')}); make room or send them elsewhere.");
        }
    }
}
