using HighPerfPrefix.Benchmarks.Contenders;
using HighPerfPrefix.Benchmarks.Corpora;

namespace HighPerfPrefix.Benchmarks.Changes;

/// <summary>
/// Changes to random keys of a corpus, none twice. The even ones add a key, which the set therefore starts without, and the odd ones remove a key.
/// It is also the model that answers are checked against.
/// </summary>
internal sealed class ChangeSet
{
    private const ulong FnvStart = 14695981039346656037, FnvPrime = 1099511628211;

    private readonly int[] _rankOfChange;
    private readonly int[] _changeOfRank;

    /// <summary>At most a quarter of the keys change, whatever is wanted.</summary>
    public ChangeSet(string corpus, PackedStrings keys, int wanted)
    {
        int[] ranks = [.. Enumerable.Range(0, keys.Count)];
        new Random(1).Shuffle(ranks);
        (Corpus, Keys, _rankOfChange, _changeOfRank) = (corpus, keys, ranks[..Math.Min(wanted, keys.Count / 4)], ranks);
        Array.Fill(_changeOfRank, -1);
        for (int change = 0; change < Count; change++)
        {
            _changeOfRank[_rankOfChange[change]] = change;
        }

        ChangedKeys = PackedStrings.Generate(Count, change => keys[_rankOfChange[change]]);
    }

    public string Corpus { get; }

    /// <summary>Every key that is ever in the set.</summary>
    public PackedStrings Keys { get; }

    /// <summary>The key of each change. They lie in the order of the changes, so that no timed loop waits for one.</summary>
    public PackedStrings ChangedKeys { get; }

    public int Count => _rankOfChange.Length;

    public static bool Adds(int change) => change % 2 == 0;

    /// <summary>FNV-1a of the keys as lines, which the peers compute too.</summary>
    public static long DigestOf(PrefixIndex index)
    {
        ulong digest = FnvStart;
        foreach (ReadOnlySpan<byte> key in index.Search(""u8))
        {
            digest = Mix(digest, key);
        }

        return (long)digest;
    }

    public string NameAfter(int done) => $"{Corpus}-{Keys.Count}-{done}-of-{Count}";

    public int RankOf(int change) => _rankOfChange[change];

    public IEnumerable<int> RanksAfter(int done) => RanksAfter(change => change < done);

    public IEnumerable<int> RanksAfter(Func<int, bool> isDone) => Enumerable.Range(0, Keys.Count).Where(rank => IsPresent(rank, isDone));

    public long DigestOf(IEnumerable<int> ranks) => (long)ranks.Aggregate(FnvStart, (digest, rank) => Mix(digest, Keys[rank]));

    /// <summary>How many keys start with a change's key, once that change and those before it are done.</summary>
    public long CountAfter(int last)
    {
        RankRange range = BinarySearch.Locate(Keys, ChangedKeys[last]);
        return Enumerable.Range((int)range.Start, (int)range.Count).Count(rank => IsPresent(rank, change => change <= last));
    }

    public void Apply(PrefixIndexEditor editor, int change)
    {
        if (Adds(change))
        {
            editor.Add(ChangedKeys[change]);
        }
        else
        {
            editor.Remove(ChangedKeys[change]);
        }
    }

    /// <summary>A line for each change: a plus or a minus, and the key.</summary>
    public void Write(string path, IEnumerable<int> changes)
    {
        using FileStream file = File.Create(path, bufferSize: 1 << 20);
        foreach (int change in changes)
        {
            file.Write(Adds(change) ? "+"u8 : "-"u8);
            file.Write(ChangedKeys[change]);
            file.WriteByte((byte)'\n');
        }

        // Or a timed flush would write it.
        file.Flush(flushToDisk: true);
    }

    private static ulong Mix(ulong digest, ReadOnlySpan<byte> key)
    {
        foreach (byte next in key)
        {
            digest = (digest ^ next) * FnvPrime;
        }

        return (digest ^ '\n') * FnvPrime;
    }

    private bool IsPresent(int rank, Func<int, bool> isDone) => _changeOfRank[rank] is int change && (change < 0 || Adds(change) == isDone(change));
}
