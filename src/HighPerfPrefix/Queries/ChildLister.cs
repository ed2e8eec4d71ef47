using HighPerfPrefix.Automata;
using HighPerfPrefix.Memory;
using HighPerfPrefix.Payloads;
using HighPerfPrefix.Text;

namespace HighPerfPrefix.Queries;

/// <summary>Lists the children of a prefix. A walk finds the runs of keys that are cut alike, and one key of each run gives its name.</summary>
internal sealed class ChildLister(TrieWalker walker, WeightStore? weights, byte[] prefix, byte[] separator)
{
    private static readonly Comparer<Child> ByName = Comparer<Child>.Create((left, right) => left.Bytes.SequenceCompareTo(right.Bytes));

    public IEnumerable<Child> List(byte[]? startAfter, SearchOptions options)
    {
        long end = options.Offset + Math.Min(options.Limit ?? long.MaxValue, long.MaxValue - options.Offset), position = 0;
        foreach (Child child in options.Limit == 0 ? [] : options.Descending ? Before(startAfter).Reverse() : After(startAfter))
        {
            if (position++ >= options.Offset)
            {
                yield return child;
            }

            if (position == end)
            {
                break;
            }
        }
    }

    /// <summary>A child's keys start with its name. So a later child has only later keys, and one that the seek cuts in two is not later.</summary>
    private IEnumerable<Child> After(byte[]? name) =>
        name is null ? From(0) : From(RankAfter(name)).SkipWhile(child => child.Bytes.SequenceCompareTo(name) <= 0);

    private IEnumerable<Child> Before(byte[]? name) => From(0).TakeWhile(child => name is null || child.Bytes.SequenceCompareTo(name) < 0);

    private long RankAfter(byte[] name)
    {
        using ReadScope scope = walker.Owner.BeginRead();
        return walker.Engine.Place(name, walker.Keys).RankAfter;
    }

    private IEnumerable<Child> From(long rank) =>
        Merge(separator is [] ? Pieces<CharacterCutter, PartialCharacter>(default, rank) : Pieces<SeparatorCutter, int>(new(separator), rank));

    private IEnumerable<Child> Pieces<TCutter, TProgress>(TCutter cutter, long rank)
        where TCutter : struct, IByteAutomaton<Cut<TProgress>> =>
        (walker with { StartRank = rank }).List<TCutter, Cut<TProgress>>(prefix, cutter).Select(hit => Describe(hit.Ranks, prefix.Length + hit.State.Length));

    private Child Describe(RankRange ranks, int nameLength)
    {
        // The read may be a request, and an offset or a descending listing makes many before it yields.
        Checkpoint.Pass(walker.CancellationToken);
        using ReadScope scope = walker.Owner.BeginRead();
        Span<byte> room = stackalloc byte[Utf8Text.StackBytes];
        ReadOnlySpan<byte> key = walker.Keys.IsCostly ? walker.Engine.KnownStartOfKey(ranks.Start, room) : [];
        key = key.Length < nameLength ? walker.Keys.Read(ranks.Start, room) : key;
        IndexFormatException.ThrowIf(key.Length < nameLength);
        return new Child(key[..nameLength].ToArray(), ranks.Count, weights?.Sum(ranks));
    }

    /// <summary>
    /// A child comes in several pieces if it spans shards. So does a stray byte, whose keys lie on both sides of those in which
    /// it starts a whole character. Children are held back for as long as another piece can follow.
    /// </summary>
    private IEnumerable<Child> Merge(IEnumerable<Child> pieces)
    {
        List<Child> held = [];
        foreach (Child? piece in pieces.Append(null))
        {
            if (held is [Child first, ..] && (piece is null || !FamilyOf(piece).SequenceEqual(FamilyOf(first))))
            {
                foreach (Child child in held)
                {
                    yield return child;
                }

                held.Clear();
            }

            if (piece is not null)
            {
                Insert(held, piece);
            }
        }
    }

    private ReadOnlySpan<byte> FamilyOf(Child child) =>
        separator is [] && child.Bytes.Length > prefix.Length ? child.Bytes[..(prefix.Length + 1)] : child.Bytes;

    private static void Insert(List<Child> sorted, Child piece)
    {
        int place = sorted.BinarySearch(piece, ByName);
        if (place >= 0)
        {
            sorted[place] = sorted[place].Join(piece);
        }
        else
        {
            sorted.Insert(~place, piece);
        }
    }
}
