using System.Text;
using Lucene.Net.Util;
using Lucene.Net.Util.Fst;
using Cost = J2N.Numerics.Int64;
using Fsts = Lucene.Net.Util.Fst.Util;

namespace HighPerfPrefix.Benchmarks.Applications;

/// <summary>
/// Lucene.Net's weighted FST and its search for shortest paths, in the arrangement of its WFSTCompletionLookup: arcs are
/// UTF-8 bytes, a phrase costs what its weight lacks to the largest int, and the builder keeps its defaults. Buffers are reused between queries.
/// </summary>
internal sealed class LuceneSuggester
{
    private static readonly Comparer<Cost> Cheaper = Comparer<Cost>.Create((left, right) => ((long)left).CompareTo((long)right));

    private readonly FST<Cost> _fst;
    private readonly FST.BytesReader _reader;
    private readonly FST.Arc<Cost> _arc = new();
    private readonly byte[] _phrase;

    public LuceneSuggester(WeightedPhrases phrases)
    {
        var builder = new Builder<Cost>(FST.INPUT_TYPE.BYTE1, PositiveInt32Outputs.Singleton);
        var labels = new Int32sRef();
        int longest = 0;
        for (int rank = 0; rank < phrases.Keys.Count; rank++)
        {
            builder.Add(Fsts.ToInt32sRef(new BytesRef(phrases.Keys[rank].ToArray()), labels), (long)int.MaxValue - phrases.Weights[rank]);
            longest = Math.Max(longest, labels.Length);
        }

        _fst = builder.Finish();
        _reader = _fst.GetBytesReader();
        _phrase = new byte[longest];
    }

    public long Save(string path)
    {
        _fst.Save(new FileInfo(path));
        return new FileInfo(path).Length;
    }

    /// <summary>Fills the room with the heaviest phrases under a prefix of some phrase, and returns how many there are.</summary>
    public int Top(string prefix, Span<(string Phrase, long Weight)> room)
    {
        int typed = Encoding.UTF8.GetBytes(prefix, _phrase), found = 0;
        long spent = 0;
        _fst.GetFirstArc(_arc);
        foreach (byte label in _phrase.AsSpan(0, typed))
        {
            spent += (long)_fst.FindTargetArc(label, _arc, _arc, _reader).Output;
        }

        foreach (Fsts.Result<Cost> path in Fsts.ShortestPaths(_fst, _arc, spent, Cheaper, room.Length, allowEmptyString: true))
        {
            Int32sRef rest = path.Input;
            for (int i = 0; i < rest.Length; i++)
            {
                _phrase[typed + i] = (byte)rest.Int32s[rest.Offset + i];
            }

            room[found++] = (Encoding.UTF8.GetString(_phrase, 0, typed + rest.Length), int.MaxValue - (long)path.Output);
        }

        return found;
    }
}
