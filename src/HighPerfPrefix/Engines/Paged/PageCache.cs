namespace HighPerfPrefix.Engines.Paged;

/// <summary>
/// Keeps the decoded pages of an index, with all its shards, within a limit. It drops them as a clock does: a hand goes round, and
/// spares each page that was used since it last came by. A query finds its page in a slot of its file, and never comes here.
/// </summary>
internal sealed class PageCache(long limit)
{
    public const long DefaultLimit = 64 << 20;

    private readonly Queue<(Page?[] Slots, int Index)> _clock = [];

    public long SizeInBytes { get; private set; }

    /// <summary>Fills a slot. The newest page always stays, whatever its size, so that a query need not read it twice.</summary>
    public void Admit(Page?[] slots, int index, Page page)
    {
        lock (_clock)
        {
            if (slots[index] is not null)
            {
                return;
            }

            // Queries may use pages as fast as the hand goes round, so it spares them for one round only.
            for (int spared = _clock.Count; SizeInBytes + page.SizeInBytes > limit && _clock.TryDequeue(out (Page?[] Slots, int Index) oldest);)
            {
                Page old = oldest.Slots[oldest.Index]!;
                if (old.WasUsed && spared-- > 0)
                {
                    old.WasUsed = false;
                    _clock.Enqueue(oldest);
                }
                else
                {
                    oldest.Slots[oldest.Index] = null;
                    SizeInBytes -= old.SizeInBytes;
                }
            }

            SizeInBytes += page.SizeInBytes;
            _clock.Enqueue((slots, index));
            Volatile.Write(ref slots[index], page);
        }
    }

    /// <summary>Frees the pages of a closed index, which its caller may still refer to.</summary>
    public void Clear()
    {
        lock (_clock)
        {
            while (_clock.TryDequeue(out (Page?[] Slots, int Index) slot))
            {
                slot.Slots[slot.Index] = null;
            }

            SizeInBytes = 0;
        }
    }
}
