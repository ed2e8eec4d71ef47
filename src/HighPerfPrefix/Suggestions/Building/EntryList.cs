using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Text;
using HighPerfPrefix.Building;
using HighPerfPrefix.Memory;
using HighPerfPrefix.Payloads;
using HighPerfPrefix.Sorting;

namespace HighPerfPrefix.Suggestions;

/// <summary>The entries of a build. They come in any order, and end in that of their standings in the <see cref="Ranking"/>.</summary>
internal sealed class EntryList(SuggesterOptions options, BuildContext context) : IDisposable
{
    private const long NoExtras = -1;

    private readonly ValueLog _texts = new(context.ScratchFolder);

    // Entries that are summed keep the extras of all, as a chain.
    private readonly NativeList<(long Place, long Next)> _extras = new();
    private NativeList<Entry> _entries = new();

    public delegate void GroupHandler(ReadOnlySpan<byte> key, ReadOnlySpan<long> numbers);

    public long Count => _entries.Count;

    public ValueLog? Values { get; } = options.Values == ValueMode.None ? null : new(context.ScratchFolder);

    public void Add(ReadOnlySpan<byte> text, double weight, ReadOnlySpan<byte> value, ReadOnlySpan<byte> extras)
    {
        _entries.Add(new Entry(_texts.Append(0, text), weight == 0 ? 0 : weight, Values?.Append(0, value) ?? 0, extras.IsEmpty ? NoExtras : _extras.Count));
        if (!extras.IsEmpty)
        {
            _extras.Add((_texts.Append(0, extras), NoExtras));
        }
    }

    /// <summary>An entry's aliases, keywords and values to filter by, each once.</summary>
    public List<Extra> ExtrasOf(long number)
    {
        List<Extra> extras = [];
        for (long link = _entries[number].Extras; link != NoExtras; link = _extras[link].Next)
        {
            Extra.Decode(_texts.ValueOf(_extras[link].Place), extras);
        }

        return extras.Count > 1 ? [.. extras.Distinct()] : extras;
    }

    public ReadOnlySpan<byte> TextOf(long number) => _texts.ValueOf(_entries[number].Text);

    public double WeightOf(long number) => _entries[number].Weight;

    public long ValueOf(long number) => _entries[number].Value;

    /// <summary>Ends the additions, which came in the order of their standings.</summary>
    public void TakeAsSorted()
    {
        _texts.Finish();
        Values?.Finish();
    }

    public void SortByStanding()
    {
        TakeAsSorted();
        if (options.SumDuplicates)
        {
            Rearrange((number, sorter) => sorter.Add(TextOf(number), number), (text, same, sorted) => sorted.Add(Sum(text, same)));
        }

        byte[] key = GC.AllocateUninitializedArray<byte>(sizeof(long) + TextStore.MaxTextBytes);
        Rearrange(
            (number, sorter) =>
            {
                BinaryPrimitives.WriteInt64BigEndian(key, Ranking.NumberOf(WeightOf(number), isWhole: false) ^ long.MaxValue);
                TextOf(number).CopyTo(key.AsSpan(sizeof(long)));
                sorter.Add(key.AsSpan(0, sizeof(long) + TextOf(number).Length), number);
            },
            (_, same, sorted) =>
            {
                foreach (long number in same)
                {
                    sorted.Add(_entries[number]);
                }
            });
    }

    /// <summary>Sorts some keys of each entry, and hands over each distinct one with the numbers that it was given, ascending.</summary>
    public void Group(Action<long, ExternalSorter> addKeys, GroupHandler handle)
    {
        // The sorter needs room for the longest text, whatever the limit.
        long? limit = options.MemoryLimit is long given ? Math.Max(given, 2L * ExternalSorter.KeysPerLimit * TextStore.MaxTextBytes) : null;
        using ExternalSorter sorter = (options.ForIndex with { MemoryLimit = limit }).NewSorter(context, hasTags: true);
        for (long number = 0; number < Count; number++)
        {
            addKeys(number, sorter);
            if (number % BuildContext.KeysPerReport == 0)
            {
                context.Report(BuildPhase.Sorting, number, Count);
            }
        }

        (List<byte> key, List<long> numbers) = ([], []);
        SortedRun sorted = sorter.Finish();
        for (bool hasNext = sorted.MoveNext(); hasNext; Checkpoint.Pass(context.CancellationToken))
        {
            key.Clear();
            key.AddRange(sorted.Key);
            for (numbers.Clear(); hasNext && sorted.Key.SequenceEqual(CollectionsMarshal.AsSpan(key)); hasNext = sorted.MoveNext())
            {
                numbers.Add(sorted.Tag);
            }

            numbers.Sort();
            handle(CollectionsMarshal.AsSpan(key), CollectionsMarshal.AsSpan(numbers));
        }
    }

    public void Dispose()
    {
        _texts.Dispose();
        _entries.Dispose();
        _extras.Dispose();
        Values?.Dispose();
    }

    private void Rearrange(Action<long, ExternalSorter> addKey, Placer place)
    {
        var sorted = new NativeList<Entry>();
        try
        {
            Group(addKey, (key, numbers) => place(key, numbers, sorted));
            (_entries, sorted) = (sorted, _entries);
        }
        finally
        {
            sorted.Dispose();
        }
    }

    private Entry Sum(ReadOnlySpan<byte> text, ReadOnlySpan<long> numbers)
    {
        (double total, long extras) = (0, NoExtras);
        for (int i = numbers.Length - 1; i >= 0; i--)
        {
            if (_entries[numbers[i]].Extras is not NoExtras and long own)
            {
                (_extras[own].Next, extras) = (extras, own);
            }
        }

        foreach (long number in numbers)
        {
            total += WeightOf(number);
        }

        return double.IsFinite(total)
            ? new Entry(_entries[numbers[0]].Text, total, Values?.Settle([.. numbers.ToArray().Select(ValueOf)], options.Values, text) ?? 0, extras)
            : throw new ArgumentException($"The weights of {Encoding.UTF8.GetString(text)} add up to more than a number can hold; scale them down.");
    }

    private delegate void Placer(ReadOnlySpan<byte> key, ReadOnlySpan<long> numbers, NativeList<Entry> sorted);

    /// <summary>The text and the value are places in their logs, and the extras the first link of a chain.</summary>
    private readonly record struct Entry(long Text, double Weight, long Value, long Extras);
}
