using HighPerfPrefix.Benchmarks.Corpora;
using Lucene.Net.Util;
using Lucene.Net.Util.Fst;
using Lucene.Net.Util.Packed;
using Rank = J2N.Numerics.Int64;

namespace HighPerfPrefix.Benchmarks.Contenders;

/// <summary>Lucene.Net's FST as a map from key to rank. It counts in one descent, and reuses its reader and its arcs.</summary>
internal sealed class LuceneMap : Contender
{
    public const string Name = "Lucene.Net", Row = $"{Name}: {IndexContender.ExactCountRow}", PackedRow = $"{Name}, packed: index and keys";

    private const int LongTail = 8, SampledKeys = 4096;

    /// <summary>Packing rewrites the whole FST several times, after a build that is already slow on a large set.</summary>
    private const int MostPackedKeyBytes = 100 << 20;

    private readonly FST<Rank> _fst;
    private readonly FST.BytesReader _reader;
    private readonly FST.Arc<Rank>[] _path;
    private readonly long _keyCount, _fileBytes;

    public LuceneMap(PackedStrings keys, string directory)
    {
        var file = new FileInfo(Path.Combine(directory, "lucene.fst"));
        FST<Rank>? fst = null;
        TimeBuild(Name, () => (fst = Build(keys, isPacked: false)).Save(file));
        (_fst, _keyCount, _fileBytes) = (fst!, keys.Count, new FileInfo(file.FullName).Length);
        _reader = _fst.GetBytesReader();

        // The root's arc, one for each byte of the longest key, and one for a byte beyond it.
        _path = [.. Enumerable.Range(0, Enumerable.Range(0, keys.Count).Max(rank => keys[rank].Length) + 2).Select(_ => new FST.Arc<Rank>())];
        _fst.GetFirstArc(_path[0]);
    }

    public override IEnumerable<(string, long)> Sizes => [(WholeSizeOf(Name), _fileBytes)];

    public override IEnumerable<Operation> Operations => [Operation.OneByOne(Row, new ExactCount(this), range => range.Count)];

    /// <summary>Its smallest form is packed and has no arrays of arcs. That is much slower to search, so it enters for its size alone.</summary>
    public static long? PackedSizeOf(PackedStrings keys, string directory)
    {
        if (keys.Bytes.Length > MostPackedKeyBytes)
        {
            return null;
        }

        string path = Path.Combine(directory, "lucene-packed.fst");
        Build(keys, isPacked: true).Save(new FileInfo(path));
        return new FileInfo(path).Length;
    }

    private static FST<Rank> Build(PackedStrings keys, bool isPacked)
    {
        // Unpacked, these are the defaults, but for the tail: looking for long shared ones among random keys takes long and finds none.
        var builder = new Builder<Rank>(
            FST.INPUT_TYPE.BYTE1,
            minSuffixCount1: 0,
            minSuffixCount2: 0,
            doShareSuffix: true,
            doShareNonSingletonNodes: true,
            shareMaxTailLength: SharesLongTails(keys) ? int.MaxValue : LongTail,
            PositiveInt32Outputs.Singleton,
            freezeTail: null,
            doPackFST: isPacked,
            PackedInt32s.COMPACT,
            allowArrayArcs: !isPacked,
            bytesPageBits: 15);
        var labels = new Int32sRef();
        for (int rank = 0; rank < keys.Count; rank++)
        {
            ReadOnlySpan<byte> key = keys[rank];
            labels.Grow(key.Length);
            for (labels.Length = 0; labels.Length < key.Length; labels.Length++)
            {
                labels.Int32s[labels.Length] = key[labels.Length];
            }

            builder.Add(labels, (long)rank);
        }

        return builder.Finish();
    }

    private static bool SharesLongTails(PackedStrings keys) => Enumerable.Range(0, SampledKeys)
        .Select(i => (int)((long)i * keys.Count / SampledKeys))
        .Where(rank => keys[rank].Length >= LongTail)
        .CountBy(rank => Convert.ToHexString(keys[rank][^LongTail..]))
        .Any(tail => tail.Value > 1);

    /// <summary>The outputs along a prefix add up to its first rank. Its range ends where the path's last right sibling starts.</summary>
    private long Count(ReadOnlySpan<byte> prefix)
    {
        FST.Arc<Rank>? beforeSibling = null;
        long start = 0, aboveSibling = 0;
        for (int depth = 0; depth < prefix.Length; depth++)
        {
            if (_fst.FindTargetArc(prefix[depth], _path[depth], _path[depth + 1], _reader) is not { } arc)
            {
                return 0;
            }

            if (!arc.IsLast)
            {
                (beforeSibling, aboveSibling) = (arc, start);
            }

            start += (long)arc.Output;
        }

        return (beforeSibling is null ? _keyCount : aboveSibling + (long)_fst.ReadNextRealArc(beforeSibling, _reader).Output) - start;
    }

    private readonly struct ExactCount(LuceneMap map) : IQuery<long>
    {
        public long Answer(ReadOnlySpan<byte> query) => map.Count(query);
    }
}
