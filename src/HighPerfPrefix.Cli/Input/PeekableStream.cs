using HighPerfPrefix.Cli.Platform;

namespace HighPerfPrefix.Cli.Input;

/// <summary>Lets the first bytes of a stream be examined before they are read, even from a pipe.</summary>
internal sealed class PeekableStream(Stream source) : SequentialStream
{
    private readonly byte[] _head = new byte[16];
    private int _start;
    private int _end;

    /// <summary>Whether the source has reported its end. A terminal reports it only once, so it is not asked again.</summary>
    public bool HasEnded { get; private set; }

    /// <summary>Waits for a byte only while all before it match, so a short first query is never held up.</summary>
    public bool StartsWith(ReadOnlySpan<byte> signature)
    {
        while (_end < signature.Length && signature.StartsWith(_head.AsSpan(0, _end)) && !HasEnded)
        {
            _end += ReadSource(_head.AsSpan(_end));
        }

        return _head.AsSpan(0, _end).StartsWith(signature);
    }

    public override int Read(Span<byte> buffer)
    {
        if (_start == _end)
        {
            return HasEnded || buffer.IsEmpty ? 0 : ReadSource(buffer);
        }

        int count = Math.Min(buffer.Length, _end - _start);
        _head.AsSpan(_start, count).CopyTo(buffer);
        _start += count;
        return count;
    }

    private int ReadSource(Span<byte> buffer)
    {
        int count = source.Read(buffer);
        HasEnded = count == 0;
        return count;
    }
}
