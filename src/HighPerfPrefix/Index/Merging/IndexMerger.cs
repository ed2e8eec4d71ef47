using System.Runtime.InteropServices;
using HighPerfPrefix.Engines.Paged;
using HighPerfPrefix.Files;
using HighPerfPrefix.Memory;
using HighPerfPrefix.Stores;
using HighPerfPrefix.Text;

namespace HighPerfPrefix;

/// <summary>
/// Merges indexes into a new one. Their keys are in order already, so they stream to the builder with no sort. An input runs
/// ahead for as long as its keys are below all the others', and a long run of plain keys is copied in pieces, so a small change costs little
/// more than a copy.
/// </summary>
internal sealed class IndexMerger
{
    /// <summary>Each input is held open by a frame of the stack.</summary>
    public const int MaxInputs = 1000;

    /// <summary>After so many keys in a row, an input is likely to go on for a piece.</summary>
    private const int LongRun = 4;

    private const int KeysPerPiece = 64;

    private readonly Input[] _inputs;
    private readonly int _keptCount;
    private readonly MergeOptions _options;
    private readonly MergeProgress _progress;
    private readonly CancellationToken _cancellationToken;
    private readonly PriorityQueue<Input, Input> _waiting = new(Comparer<Input>.Create(Input.Compare));

    public IndexMerger(PrefixIndex[] indexes, MergeOptions options, CancellationToken cancellationToken)
    {
        PrefixIndex[] all = [.. indexes, .. options.Minus];
        if (indexes is [] || all.Length > MaxInputs || Array.IndexOf(all, null) >= 0)
        {
            throw new ArgumentException($"A merge takes from 1 to {MaxInputs} indexes, and none may be null; merge more in several steps.");
        }

        _progress = new MergeProgress(all.Sum(index => index.KeyCount), options.Build.Progress, cancellationToken);
        _inputs = [.. all.Select((index, number) => new Input(index, number, _progress))];
        (_keptCount, _options, _cancellationToken) = (indexes.Length, options, cancellationToken);
    }

    public PrefixIndex Write(string? path) => Holding(0, () =>
    {
        BuildOptions options = Settle(path, MergeLayout.Choose(_options, _inputs[0].Index));

        // From here on no commit can come to an input that the result replaces.
        using FileLock? keepsEditorsOut = path is null || options.Editor is not null ? null : FileLock.ForReplacing(path, _cancellationToken);
        Array.ForEach(keepsEditorsOut is null ? [] : _inputs, input => input.Index.File.RequireLatestIfAt(path!));

        // Damage would otherwise pass into a file with good checksums, which may replace its source. Pages are checked as they are read.
        foreach (PrefixIndex index in _inputs.Select(input => input.Index).Distinct().Where(index => index.Engine is not PagedEngine))
        {
            _progress.Report();
            index.VerifyContent(_cancellationToken);
        }

        using PrefixIndexBuilder builder = path is null ? new(options, _cancellationToken) : new(path, options, _cancellationToken);
        try
        {
            Copy(builder);
        }
        catch (KeyOrderException)
        {
            throw IndexFormatException.Damaged("An index of the merge", "its keys are out of order");
        }

        return builder.Build();
    });

    private PrefixIndex Holding(int number, Func<PrefixIndex> work)
    {
        using ReadScope scope = _inputs[number].Index.BeginRead();
        return number + 1 < _inputs.Length ? Holding(number + 1, work) : work();
    }

    private BuildOptions Settle(string? path, BuildOptions layout)
    {
        PrefixIndex first = _inputs[0].Index;
        Repertoire? repertoire = null;
        foreach (Input input in _inputs)
        {
            PrefixIndex index = input.Index;
            string? problem =
                !index.HasKeys ? "it holds no keys; build it with them"
                : path is not null && index.KeepsKeysAt(FilePaths.Resolve(path))
                    ? $"its keys are in {path}, which the result would replace; name another output"
                : index.Folding != first.Folding ? $"it folds text in another way than {_inputs[0].Name}; build both with the same options"
                : Repertoire.Read(index.File) is Repertoire own && !(repertoire ??= own).HasSameMembers(own)
                    ? $"it folds by Unicode {own.UnicodeVersion} and those before it by {repertoire.UnicodeVersion}; build all with the same ICU"
                : input.Number < _keptCount && (index.HasWeights, index.HasValues) != (first.HasWeights, first.HasValues)
                    ? $"it differs from {_inputs[0].Name} in having {(index.HasWeights != first.HasWeights ? "weights" : "values")}; build both alike"
                : null;
            if (problem is not null)
            {
                throw new ArgumentException($"{input.Name} cannot be merged, because {problem}.");
            }
        }

        if ((layout.Folding != TextFolding.None && layout.Folding != first.Folding) || (layout.Weighted && !first.HasWeights))
        {
            throw new ArgumentException("A merge keeps the folding and the weights of its indexes, and can add neither; leave those options unset.");
        }

        ValueMode values = !first.HasValues ? ValueMode.None : layout.Values == ValueMode.None ? ValueMode.Unique : layout.Values;
        return layout with { Folding = first.Folding, Repertoire = repertoire, Weighted = first.HasWeights, Values = values, RequireSorted = true };
    }

    private void Copy(PrefixIndexBuilder builder)
    {
        Array.ForEach(_inputs, input => Requeue(input, input.Advance()));
        List<Input> holders = [];
        while (_waiting.TryDequeue(out Input? leader, out _))
        {
            holders.Add(leader);
            while (_waiting.TryPeek(out Input? next, out _) && next.Key.SequenceEqual(leader.Key))
            {
                holders.Add(_waiting.Dequeue());
            }

            // They come by their numbers, so any that is subtracted comes last.
            bool isKept = holders[^1].Number < _keptCount && (!_options.Intersect || holders.Count == _keptCount);
            foreach (Input holder in holders)
            {
                if (isKept)
                {
                    holder.AddTo(builder, holder.Key);
                }

                Requeue(holder, holders.Count == 1 && isKept ? RunAhead(holder, builder) : holder.Advance());
            }

            holders.Clear();
        }
    }

    /// <summary>Adds an input's keys up to the first that another input has or precedes. Returns false at its end.</summary>
    private bool RunAhead(Input input, PrefixIndexBuilder builder)
    {
        ReadOnlySpan<byte> limit = _waiting.TryPeek(out Input? next, out _) ? next.Key : default;
        for (long added = 1; input.TryReadNext(out ReadOnlySpan<byte> key); added++)
        {
            if (next is not null && key.SequenceCompareTo(limit) >= 0)
            {
                input.Keep(key);
                return true;
            }

            input.AddTo(builder, key);
            if (added == LongRun)
            {
                input.AddPackedTo(builder, limit, hasLimit: next is not null);
            }
        }

        return false;
    }

    private void Requeue(Input input, bool hasKey)
    {
        if (hasKey)
        {
            _waiting.Enqueue(input, input);
        }
    }

    /// <summary>An index, at one of its keys.</summary>
    private sealed class Input(PrefixIndex index, int number, MergeProgress progress)
    {
        private readonly List<byte> _key = [];
        private KeyReader? _reader;
        private long _rank = -1;

        public PrefixIndex Index => index;

        public int Number => number;

        /// <summary>What errors call it. Indexes in memory have no path to tell them apart.</summary>
        public string Name => index.File.HasPath ? index.File.Source : $"Input {number + 1}";

        /// <summary>The key that was last kept.</summary>
        public ReadOnlySpan<byte> Key => CollectionsMarshal.AsSpan(_key);

        public static int Compare(Input left, Input right) => left.Key.SequenceCompareTo(right.Key) is not 0 and int order ? order : left.Number - right.Number;

        public bool Advance()
        {
            bool hasKey = TryReadNext(out ReadOnlySpan<byte> key);
            Keep(key);
            return hasKey;
        }

        public bool TryReadNext(out ReadOnlySpan<byte> key)
        {
            bool hasKey = ++_rank < index.KeyCount;
            key = hasKey ? (_reader ??= index.Keys.OpenReader(new RankRange(0, index.KeyCount), descending: false)).Read(_rank) : default;
            progress.Advance(hasKey ? 1 : 0, key.Length);
            return hasKey;
        }

        public void Keep(ReadOnlySpan<byte> key)
        {
            _key.Clear();
            _key.AddRange(key);
        }

        public void AddTo(PrefixIndexBuilder builder, ReadOnlySpan<byte> key)
        {
            ReadOnlySpan<byte> value = index.HasValues ? index.ValueAt(_rank, stackalloc byte[Utf8Text.StackBytes]) : default;
            builder.AddStored(key, index.HasWeights ? index.WeightAt(_rank) : null, value);
            progress.Advance(keys: 0, value.Length);
        }

        /// <summary>Adds the next keys that are below a limit, if they lie end to end and nothing goes with them.</summary>
        public void AddPackedTo(PrefixIndexBuilder builder, ReadOnlySpan<byte> limit, bool hasLimit)
        {
            Span<int> offsets = stackalloc int[KeysPerPiece + 1];
            for (int count = KeysPerPiece; count == KeysPerPiece && !index.HasWeights && !index.HasValues; _rank += count)
            {
                KeyBatch piece = index.Keys.ReadPacked(_rank + 1, offsets);
                count = hasLimit ? CountBelow(piece, limit) : piece.Count;
                builder.AddStored(piece, count);
                progress.Advance(count, piece.Bytes.Length);
            }
        }

        // The search starts at the last key, since most pieces lie wholly below.
        private static int CountBelow(KeyBatch keys, ReadOnlySpan<byte> limit)
        {
            (int low, int high) = (0, keys.Count);
            for (int probe = high - 1; low < high; probe = (low + high) >>> 1)
            {
                (low, high) = keys[probe].SequenceCompareTo(limit) < 0 ? (probe + 1, high) : (low, probe);
            }

            return low;
        }
    }
}
