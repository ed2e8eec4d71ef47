using HighPerfPrefix.Benchmarks.Corpora;

namespace HighPerfPrefix.Benchmarks.Contenders;

/// <summary>Binary search in two levels. The first is a dense copy of every 32nd key, more of which stays in the cache.</summary>
internal sealed class SampledBinarySearch(PackedStrings keys) : Contender
{
    public const string Name = "sampled binary search";

    private const int Step = 32;

    private readonly PackedStrings _samples = PackedStrings.Generate((keys.Count + Step - 1) / Step, i => keys[i * Step]);

    public override IEnumerable<(string, long)> Sizes => [(WholeSizeOf(Name), keys.SizeInBytes + _samples.SizeInBytes)];

    public override IEnumerable<Operation> Operations => [Over(new PlainReads(keys))];

    public override IEnumerable<Operation> OperationsOver(CountingKeys store) => [Over(new CountedReads(store))];

    private LocalOperation<RankRange> Over<TKeys>(TKeys reads)
        where TKeys : struct, IKeyReads => Operation.OneByOne(Name, new TwoLevels<TKeys>(_samples, reads, keys.Count), range => range);

    private readonly struct TwoLevels<TKeys>(PackedStrings samples, TKeys keys, int keyCount) : IQuery<RankRange>
        where TKeys : struct, IKeyReads
    {
        public RankRange Answer(ReadOnlySpan<byte> query)
        {
            RankRange sampled = BinarySearch.Locate(samples, query);
            (int low, int high) = KeysBefore((int)sampled.Start);
            if (sampled.IsEmpty)
            {
                return BinarySearch.Locate(keys, query, low, high);
            }

            int start = BinarySearch.FirstWhere(keys, query, matches: true, low, high);
            (low, high) = KeysBefore((int)sampled.End);
            return new RankRange(start, BinarySearch.FirstWhere(keys, query, matches: false, low, high));
        }

        /// <summary>The keys between a sample and the one before it.</summary>
        private (int Low, int High) KeysBefore(int sample) => (Math.Max(((sample - 1) * Step) + 1, 0), Math.Min(sample * Step, keyCount));
    }
}
