namespace HighPerfPrefix;

/// <summary>Which of a search's keys to list, and in which direction. The default is all of them, ascending.</summary>
/// <example>
/// <code>
/// using PrefixIndex index = PrefixIndex.Build(["july", "june", "march", "may"]);
/// var page = new SearchOptions { Descending = true, Offset = 1, Limit = 2 };
/// Console.WriteLine(string.Join(' ', index.Search("", page).ToStrings())); // march june
/// </code>
/// </example>
public readonly record struct SearchOptions
{
    /// <summary>How many keys to pass over, in the order of listing. Passing over them reads none.</summary>
    public long Offset
    {
        get;
        init
        {
            ArgumentOutOfRangeException.ThrowIfNegative(value, nameof(Offset));
            field = value;
        }
    }

    /// <summary>The most keys to list, or null for no limit.</summary>
    public long? Limit
    {
        get;
        init
        {
            ArgumentOutOfRangeException.ThrowIfNegative(value ?? 0, nameof(Limit));
            field = value;
        }
    }

    /// <summary>Whether to list from the largest key to the smallest.</summary>
    public bool Descending { get; init; }

    /// <summary>The part of a range that is listed.</summary>
    internal RankRange Page(RankRange range)
    {
        long offset = Math.Min(Offset, range.Count);
        long count = Math.Min(Limit ?? long.MaxValue, range.Count - offset);
        long start = Descending ? range.End - offset - count : range.Start + offset;
        return new RankRange(start, start + count);
    }

    /// <summary>The ranks of a range that are listed, in the order of listing.</summary>
    internal IEnumerable<long> Ranks(RankRange range)
    {
        RankRange page = Page(range);
        for (long listed = 0; listed < page.Count; listed++)
        {
            yield return Descending ? page.End - 1 - listed : page.Start + listed;
        }
    }
}

/// <summary>Which ends belong to a range of keys.</summary>
[Flags]
public enum RangeEnds
{
    /// <summary>Both ends.</summary>
    Closed = 0,

    /// <summary>Not the lower end.</summary>
    ExcludeFrom = 1,

    /// <summary>Not the upper end.</summary>
    ExcludeTo = 2,

    /// <summary>Neither end.</summary>
    Open = ExcludeFrom | ExcludeTo,
}
