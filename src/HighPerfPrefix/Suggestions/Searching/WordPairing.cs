namespace HighPerfPrefix.Suggestions;

/// <summary>
/// Gives each typed word a different word of an entry, with few enough typos in all. Taking the first that fits would not do:
/// in <c>p py</c> against <c>python perl</c>, the <c>p</c> must give way. It is a bipartite matching, for each way to share out the typos.
/// </summary>
internal sealed class WordPairing(int typedCount)
{
    private readonly List<(int Typed, int Word, int Typos)> _options = [];
    private readonly int[] _allowed = new int[typedCount];
    private readonly (int Word, int Typos)[] _pairs = new (int, int)[typedCount];
    private readonly int[] _counts = new int[typedCount * TypedWord.NoMatch];
    private ulong _offered;

    public void Clear()
    {
        if (_offered != 0)
        {
            _options.Clear();
            Array.Clear(_counts);
            _offered = 0;
        }
    }

    /// <summary>The other typed words can take only so many of one's options, so any beyond those are not kept.</summary>
    public void Allow(int typed, int word, int typos)
    {
        _offered |= 1UL << typed;
        if (_counts[(typed * TypedWord.NoMatch) + typos]++ < typedCount)
        {
            _options.Add((typed, word, typos));
        }
    }

    /// <summary>The word and the typos of each typed one, until the next call, or null if there is no pairing.</summary>
    public (int Word, int Typos)[]? Find(int typos)
    {
        if (ulong.PopCount(_offered) < (uint)typedCount)
        {
            return null;
        }

        for (int typed = 0; typed < typedCount; typos -= _allowed[typed++])
        {
            _allowed[typed] = _counts.AsSpan(typed * TypedWord.NoMatch, TypedWord.NoMatch).IndexOfAnyExcept(0);
        }

        return typos >= 0 && ShareOut(typos, from: 0) ? _pairs : null;
    }

    private bool ShareOut(int spare, int from)
    {
        bool isPaired = PairAll();
        for (int typed = from; !isPaired && spare > 0 && typed < typedCount; typed++)
        {
            _allowed[typed]++;
            isPaired = ShareOut(spare - 1, typed);
            _allowed[typed]--;
        }

        return isPaired;
    }

    private bool PairAll()
    {
        _pairs.AsSpan().Fill((-1, 0));
        for (int typed = 0; typed < typedCount; typed++)
        {
            ulong moved = 0;
            if (!Pair(typed, ref moved))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Takes a free word if there is one, and else one whose holder can move on.</summary>
    private bool Pair(int typed, ref ulong moved)
    {
        moved |= 1UL << typed;
        foreach (bool displaces in (ReadOnlySpan<bool>)[false, true])
        {
            foreach ((int owner, int word, int typos) in _options)
            {
                if (owner == typed && typos <= _allowed[typed] && HolderOf(word) is int holder
                    && (holder < 0 || (displaces && (moved & (1UL << holder)) == 0 && Pair(holder, ref moved))))
                {
                    _pairs[typed] = (word, typos);
                    return true;
                }
            }
        }

        return false;
    }

    private int HolderOf(int word)
    {
        int holder = typedCount - 1;
        while (holder >= 0 && _pairs[holder].Word != word)
        {
            holder--;
        }

        return holder;
    }
}
