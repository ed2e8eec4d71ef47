using System.Buffers;
using HighPerfPrefix.Format;
using HighPerfPrefix.Tests.Support;

namespace HighPerfPrefix.Tests.Damage;

/// <summary>
/// Opens any bytes as each kind of file that they claim to be, and asks every kind of query. It throws unless each
/// answer is in range or a refusal. The bytes lie against a no-access page, at either end in turn.
/// </summary>
/// <param name="folder">Where a manifest or a sidecar finds the files that it names.</param>
internal sealed partial class Exerciser(string folder) : IDisposable
{
    public const int MaxFileBytes = 1 << 16;

    private const long MaxAllocatedBytes = 1_000L * MaxFileBytes;

    private readonly GuardedBuffer _buffer = new(MaxFileBytes);
    private bool _atEnd;

    /// <summary>How many openings and queries gave an answer.</summary>
    public long Answers { get; private set; }

    /// <summary>How many said that the file is damaged.</summary>
    public long Refusals { get; private set; }

    public unsafe void Run(ReadOnlySpan<byte> file)
    {
        long allocated = GC.GetAllocatedBytesForCurrentThread();
        fixed (byte* start = _buffer.Place(file, _atEnd = !_atEnd))
        {
            ReadOnlyMemory<byte> content = new PlacedBytes(start, file.Length).Memory;
            Try(() => OpenEachKind(content));
        }

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - allocated, 0, MaxAllocatedBytes);
    }

    public void Dispose() => _buffer.Dispose();

    private static void Within(long value, long least, long most)
    {
        // The assertion is too slow to make for every answer.
        if (value < least || value > most)
        {
            Assert.InRange(value, least, most);
        }
    }

    private static void Within(RankRange ranks, long keyCount)
    {
        Within(ranks.Start, 0, ranks.End);
        Within(ranks.End, 0, keyCount);
    }

    /// <summary>The first, the last and a few between, of the numbers below a count.</summary>
    private static long[] Spread(long count) => count == 0 ? [] : [0, count / 7, count / 3, count / 2, count - 1 - (count / 9), count - 1];

    private void OpenEachKind(ReadOnlyMemory<byte> content)
    {
        using var file = IndexFile.Open(content);

        // Only a path with two dots in a row can lead out of the folder.
        Section[] naming = [.. file.Sections.Where(section => section.Type.NamesCompanions())];
        if (Array.Exists(naming, section => content.Span.Slice((int)section.Offset, (int)section.Length).IndexOf(".."u8) >= 0))
        {
            return;
        }

        if (file.Sections.Any(section => section.Type.HoldsEngine()) || naming.Length > 0)
        {
            OpenAsIndex(file, content, naming.Length > 0 ? Path.Join(folder, "damaged") : null);
        }

        foreach (Section section in file.Sections.DistinctBy(section => section.Type))
        {
            OpenAsPart(section.Type, content);
        }
    }

    private void With<T>(Func<T> open, Action<T> ask)
        where T : StoredStructure => Try(() =>
        {
            using T structure = open();
            ask(structure);
        });

    // One refusal must not hide what the other queries do.
    private void Each<T>(T[] arguments, Action<T> query)
    {
        foreach (T argument in arguments)
        {
            Try(() => query(argument));
        }
    }

    private void EachProbe(Action<byte[]> query) => Each(Probes.Texts, query);

    private void Try(Action query)
    {
        try
        {
            query();
            Answers++;
        }
        catch (Exception error) when (error is IndexFormatException or MissingCompanionException)
        {
            Refusals++;
        }
    }

    private sealed unsafe class PlacedBytes(byte* start, int length) : MemoryManager<byte>
    {
        public override Span<byte> GetSpan() => new(start, length);

        public override MemoryHandle Pin(int elementIndex = 0) => new(start + elementIndex);

        public override void Unpin()
        {
        }

        protected override void Dispose(bool disposing)
        {
        }
    }
}
