using System.Buffers.Text;
using System.Text;
using HighPerfPrefix.Cli.Platform;

namespace HighPerfPrefix.Cli.Output;

/// <summary>
/// Buffers results as bytes, so that an answer costs no string and no system call. The fields of a row are held back until it
/// ends, so an error never leaves half of one.
/// </summary>
internal sealed class ResultWriter(Stream stream)
{
    private const int BufferBytes = 1 << 16;
    private const int MaxNumberBytes = 20;

    private byte[] _buffer = GC.AllocateUninitializedArray<byte>(BufferBytes);
    private int _length;
    private int _rowStart;

    public void WriteLine(string text) => Write(Encoding.UTF8.GetBytes(text), (byte)'\n');

    /// <summary>Writes bytes that cannot be taken back, after any fields of the row in progress.</summary>
    public void Write(ReadOnlySpan<byte> bytes)
    {
        if (bytes.Length > _buffer.Length - _length)
        {
            _rowStart = _length;
            Flush();
            Send(bytes);
            return;
        }

        bytes.CopyTo(_buffer.AsSpan(_length));
        _rowStart = _length += bytes.Length;
    }

    /// <summary>Writes a row of one field.</summary>
    public void Write(ReadOnlySpan<byte> field, byte lineEnd)
    {
        AddField(field, lineEnd, mostHeld: BufferBytes);
        _rowStart = _length;
    }

    /// <inheritdoc cref="Write(ReadOnlySpan{byte}, byte)"/>
    public void Write(long number, byte lineEnd)
    {
        AddField(number, lineEnd);
        _rowStart = _length;
    }

    // Only a value can be longer than a key, and no field but a suggestion's alias follows it.
    public void AddField(ReadOnlySpan<byte> field, byte separator) => AddField(field, separator, mostHeld: PrefixIndexBuilder.MaxKeyLength);

    public void AddField(long number, byte separator)
    {
        Reserve(MaxNumberBytes + 1);
        Utf8Formatter.TryFormat(number, _buffer.AsSpan(_length), out int digits);
        _length += digits;
        _buffer[_length++] = separator;
    }

    /// <summary>Puts a line end in place of the last field's separator.</summary>
    public void EndRow(byte lineEnd)
    {
        _buffer[_length - 1] = lineEnd;
        _rowStart = _length;
    }

    /// <summary>Sends all but the row in progress.</summary>
    public void Flush()
    {
        // Emptied first, so that bytes which could not be sent are not tried again.
        (int whole, int length) = (_rowStart, _length);
        (_rowStart, _length) = (0, 0);
        Send(_buffer.AsSpan(0, whole));
        _buffer.AsSpan(whole..length).CopyTo(_buffer);
        _length = length - whole;
    }

    private void AddField(ReadOnlySpan<byte> field, byte separator, int mostHeld)
    {
        if (field.Length > mostHeld)
        {
            Write(field);
            field = [];
        }

        Reserve(field.Length + 1);
        field.CopyTo(_buffer.AsSpan(_length));
        _length += field.Length;
        _buffer[_length++] = separator;
    }

    private void Reserve(int bytes)
    {
        if (bytes > _buffer.Length - _length)
        {
            MakeRoom(bytes);
        }
    }

    private void MakeRoom(int bytes)
    {
        Flush();
        if (bytes > _buffer.Length - _length)
        {
            Array.Resize(ref _buffer, _length + bytes);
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
