using System.Numerics;
using System.Runtime.Intrinsics;

namespace HighPerfPrefix.Cli.Input;

/// <summary>Consecutive lines without their ends, or the chosen fields of rows, packed as the library's batch queries take them. It is reused.</summary>
internal sealed class LineBatch
{
    private readonly List<(long Line, bool IsBlank)> _rows = [];
    private readonly List<int> _numbers = [];
    private readonly List<int> _nested = [];
    private byte[] _bytes = [];
    private int[] _offsets = new int[16];
    private long _firstLine;

    public int Count { get; private set; }

    /// <summary>The input that the lines came from, or null if they are arguments.</summary>
    public string? Source { get; private set; }

    public int ByteCount => _offsets[Count];

    public KeyBatch Keys => new(Bytes, Offsets);

    public ReadOnlySpan<byte> this[int line] => _bytes.AsSpan(_offsets[line].._offsets[line + 1]);

    public ReadOnlySpan<byte> Bytes => _bytes.AsSpan(0, ByteCount);

    public ReadOnlySpan<int> Offsets => _offsets.AsSpan(0, Count + 1);

    public void Reset(string? source = null, long firstLine = 1)
    {
        (Count, Source, _firstLine) = (0, source, firstLine);
        _rows.Clear();
        _numbers.Clear();
        _nested.Clear();
    }

    /// <summary>The line of the input, from 1, on which a line or a row of this batch starts.</summary>
    public long LineOf(int row) => _rows.Count == 0 ? _firstLine + row : _rows[row].Line;

    /// <summary>Whether a line is blank, or a row of a table is so in every column, chosen or not.</summary>
    public bool IsBlank(int row) => _rows.Count == 0 ? Padding.Trim(this[row]).IsEmpty : _rows[row].IsBlank;

    /// <summary>Notes where the next row of a table starts, since a row may span lines.</summary>
    public void StartRow(long line, bool isBlank) => _rows.Add((line, isBlank));

    public void Add(ReadOnlySpan<byte> line) => line.CopyTo(Add(line.Length));

    /// <summary>Adds a number of JSON, whose spelling has one meaning, unlike that of 1.234 in a text.</summary>
    public void AddNumber(ReadOnlySpan<byte> number)
    {
        _numbers.Add(Count);
        Add(number);
    }

    public bool IsNumber(int entry) => _numbers.BinarySearch(entry) >= 0;

    /// <summary>Adds a list or an object of JSON, which a string with the same text is not.</summary>
    public void AddNested(ReadOnlySpan<byte> json)
    {
        _nested.Add(Count);
        Add(json);
    }

    public bool IsNested(int entry) => _nested.BinarySearch(entry) >= 0;

    /// <summary>Adds an entry for the caller to fill.</summary>
    public Span<byte> Add(int length)
    {
        int start = ByteCount;
        int end = start + length;
        Reserve(ref _bytes, end);
        Reserve(ref _offsets, Count + 2);
        _offsets[++Count] = end;
        return _bytes.AsSpan(start, length);
    }

    /// <summary>
    /// Adds the lines that end in LF, but for those near the end of the text, and returns the bytes that it took.
    /// Line ends are found and lines are copied in whole vectors, which spares each line two calls.
    /// </summary>
    public int AddLines(ReadOnlySpan<byte> text)
    {
        int width = Vector512<byte>.Count;
        (int taken, int count, int end) = (0, Count, ByteCount);
        Reserve(ref _bytes, end + text.Length);
        Span<byte> bytes = _bytes;
        for (int block = 0; block <= text.Length - (2 * width); block += width)
        {
            Reserve(ref _offsets, count + width + 1);
            ulong lineEnds = Vector512.Equals(Vector512.Create(text[block..]), Vector512.Create((byte)'\n')).ExtractMostSignificantBits();
            for (; lineEnds != 0; lineEnds &= lineEnds - 1)
            {
                int length = block + BitOperations.TrailingZeroCount(lineEnds) - taken;
                for (int copied = 0; copied < length; copied += width)
                {
                    Vector512.Create(text[(taken + copied)..]).CopyTo(bytes[(end + copied)..]);
                }

                _offsets[++count] = end += length;
                taken += length + 1;
            }
        }

        Count = count;
        return taken;
    }

    private static void Reserve<T>(ref T[] array, int length)
    {
        if (length > array.Length)
        {
            Array.Resize(ref array, Math.Max(length, 2 * array.Length));
        }
    }
}
