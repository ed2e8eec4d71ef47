namespace HighPerfPrefix.Cli.Input;

/// <summary>Consecutive lines without their ends, or the chosen fields of rows, packed as the library's batch queries take them. It is reused.</summary>
internal sealed class LineBatch
{
    private readonly List<(long Line, bool IsBlank)> _rows = [];
    private byte[] _bytes = [];
    private int[] _offsets = new int[16];
    private long _firstLine;

    public int Count { get; private set; }

    /// <summary>The input that the lines came from, or null if they are arguments.</summary>
    public string? Source { get; private set; }

    public int ByteCount => _offsets[Count];

    public KeyBatch Keys => new(_bytes.AsSpan(0, ByteCount), _offsets.AsSpan(0, Count + 1));

    public ReadOnlySpan<byte> this[int line] => _bytes.AsSpan(_offsets[line].._offsets[line + 1]);

    public void Reset(string? source = null, long firstLine = 1)
    {
        (Count, Source, _firstLine) = (0, source, firstLine);
        _rows.Clear();
    }

    /// <summary>The line of the input, from 1, on which a line or a row of this batch starts.</summary>
    public long LineOf(int row) => _rows.Count == 0 ? _firstLine + row : _rows[row].Line;

    /// <summary>Whether a row of a table is blank in every column, chosen or not.</summary>
    public bool IsBlank(int row) => _rows[row].IsBlank;

    /// <summary>Notes where the next row of a table starts, since a row may span lines.</summary>
    public void StartRow(long line, bool isBlank) => _rows.Add((line, isBlank));

    public void Add(ReadOnlySpan<byte> line) => line.CopyTo(Add(line.Length));

    /// <summary>Adds an entry for the caller to fill.</summary>
    public Span<byte> Add(int length)
    {
        int start = ByteCount;
        int end = start + length;
        if (end > _bytes.Length)
        {
            Array.Resize(ref _bytes, Math.Max(end, 2 * _bytes.Length));
        }

        if (Count + 1 == _offsets.Length)
        {
            Array.Resize(ref _offsets, 2 * _offsets.Length);
        }

        _offsets[++Count] = end;
        return _bytes.AsSpan(start, length);
    }
}
