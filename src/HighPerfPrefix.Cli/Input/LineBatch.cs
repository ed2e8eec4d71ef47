namespace HighPerfPrefix.Cli.Input;

/// <summary>Consecutive lines without their ends, packed as the library's batch queries take them. It is reused.</summary>
internal sealed class LineBatch
{
    private byte[] _bytes = [];
    private int[] _offsets = new int[16];

    public int Count { get; private set; }

    /// <summary>The input that the lines came from, or null if they are arguments.</summary>
    public string? Source { get; private set; }

    /// <summary>The number of the first line in its input, from 1.</summary>
    public long FirstLine { get; private set; }

    public KeyBatch Keys => new(_bytes.AsSpan(0, _offsets[Count]), _offsets.AsSpan(0, Count + 1));

    public ReadOnlySpan<byte> this[int line] => _bytes.AsSpan(_offsets[line].._offsets[line + 1]);

    public void Reset(string? source = null, long firstLine = 1) => (Count, Source, FirstLine) = (0, source, firstLine);

    public void Add(ReadOnlySpan<byte> line)
    {
        int start = _offsets[Count];
        int end = start + line.Length;
        if (end > _bytes.Length)
        {
            Array.Resize(ref _bytes, Math.Max(end, 2 * _bytes.Length));
        }

        if (Count + 1 == _offsets.Length)
        {
            Array.Resize(ref _offsets, 2 * _offsets.Length);
        }

        line.CopyTo(_bytes.AsSpan(start));
        _offsets[++Count] = end;
    }
}
