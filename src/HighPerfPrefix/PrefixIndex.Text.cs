using System.Text;
using HighPerfPrefix.Engines;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix;

// The text form of each query: it encodes its arguments as UTF-8 and calls the byte form.
public sealed partial class PrefixIndex
{
    internal static readonly UTF8Encoding StrictUtf8 = new(encoderShouldEmitUTF8Identifier: false, throwOnInvalidBytes: true);

    /// <summary>The key with a rank, as text.</summary>
    /// <exception cref="DecoderFallbackException">The key is not UTF-8.</exception>
    public string GetString(long rank)
    {
        using ReadScope scope = BeginRead();
        return StrictUtf8.GetString(KeyAt(rank, stackalloc byte[Utf8Text.StackBytes]));
    }

    /// <inheritdoc cref="LocateWeak(ReadOnlySpan{byte})"/>
    public RankRange LocateWeak(ReadOnlySpan<char> prefix)
    {
        using var text = new Utf8Text(prefix, stackalloc byte[Utf8Text.StackBytes]);
        return LocateWeak(text.Bytes);
    }

    /// <inheritdoc cref="Locate(ReadOnlySpan{byte})"/>
    public RankRange Locate(ReadOnlySpan<char> prefix)
    {
        using var text = new Utf8Text(prefix, stackalloc byte[Utf8Text.StackBytes]);
        return Locate(text.Bytes);
    }

    /// <inheritdoc cref="Count(ReadOnlySpan{byte})"/>
    public long Count(ReadOnlySpan<char> prefix)
    {
        using var text = new Utf8Text(prefix, stackalloc byte[Utf8Text.StackBytes]);
        return Count(text.Bytes);
    }

    /// <inheritdoc cref="Contains(ReadOnlySpan{byte})"/>
    public bool Contains(ReadOnlySpan<char> key)
    {
        using var text = new Utf8Text(key, stackalloc byte[Utf8Text.StackBytes]);
        return Contains(text.Bytes);
    }

    /// <inheritdoc cref="Search(ReadOnlySpan{byte}, SearchOptions)"/>
    public KeyCursor Search(scoped ReadOnlySpan<char> prefix, SearchOptions options = default)
    {
        using var text = new Utf8Text(prefix, stackalloc byte[Utf8Text.StackBytes]);
        return Search(text.Bytes, options);
    }

    /// <inheritdoc cref="Rank(ReadOnlySpan{byte})"/>
    public long Rank(ReadOnlySpan<char> key)
    {
        using var text = new Utf8Text(key, stackalloc byte[Utf8Text.StackBytes]);
        return Rank(text.Bytes);
    }

    /// <inheritdoc cref="Predecessor(ReadOnlySpan{byte}, bool)"/>
    public long? Predecessor(ReadOnlySpan<char> key, bool inclusive = false)
    {
        using var text = new Utf8Text(key, stackalloc byte[Utf8Text.StackBytes]);
        return Predecessor(text.Bytes, inclusive);
    }

    /// <inheritdoc cref="Successor(ReadOnlySpan{byte}, bool)"/>
    public long? Successor(ReadOnlySpan<char> key, bool inclusive = false)
    {
        using var text = new Utf8Text(key, stackalloc byte[Utf8Text.StackBytes]);
        return Successor(text.Bytes, inclusive);
    }

    /// <inheritdoc cref="LocateRange(ReadOnlySpan{byte}, ReadOnlySpan{byte}, RangeEnds)"/>
    public RankRange LocateRange(ReadOnlySpan<char> from, ReadOnlySpan<char> to, RangeEnds ends = RangeEnds.Closed)
    {
        using var lower = new Utf8Text(from, stackalloc byte[Utf8Text.StackBytes]);
        using var upper = new Utf8Text(to, stackalloc byte[Utf8Text.StackBytes]);
        return LocateRange(lower.Bytes, upper.Bytes, ends);
    }

    /// <inheritdoc cref="CountRange(ReadOnlySpan{byte}, ReadOnlySpan{byte}, RangeEnds)"/>
    public long CountRange(ReadOnlySpan<char> from, ReadOnlySpan<char> to, RangeEnds ends = RangeEnds.Closed) => LocateRange(from, to, ends).Count;

    /// <inheritdoc cref="AnyInRange(ReadOnlySpan{byte}, ReadOnlySpan{byte}, RangeEnds)"/>
    public bool AnyInRange(ReadOnlySpan<char> from, ReadOnlySpan<char> to, RangeEnds ends = RangeEnds.Closed)
    {
        using var lower = new Utf8Text(from, stackalloc byte[Utf8Text.StackBytes]);
        using var upper = new Utf8Text(to, stackalloc byte[Utf8Text.StackBytes]);
        return AnyInRange(lower.Bytes, upper.Bytes, ends);
    }

    /// <inheritdoc cref="SearchRange(ReadOnlySpan{byte}, ReadOnlySpan{byte}, RangeEnds, SearchOptions)"/>
    public KeyCursor SearchRange(scoped ReadOnlySpan<char> from, scoped ReadOnlySpan<char> to, RangeEnds ends = RangeEnds.Closed, SearchOptions options = default)
    {
        using var lower = new Utf8Text(from, stackalloc byte[Utf8Text.StackBytes]);
        using var upper = new Utf8Text(to, stackalloc byte[Utf8Text.StackBytes]);
        return SearchRange(lower.Bytes, upper.Bytes, ends, options);
    }

    /// <inheritdoc cref="LocateWeak(KeyBatch, Span{RankRange})"/>
    public void LocateWeak(ReadOnlySpan<string> prefixes, Span<RankRange> results) =>
        AnswerText(prefixes, results, static (index, batch, answers) => index.LocateWeak(batch, answers));

    /// <inheritdoc cref="Locate(KeyBatch, Span{RankRange})"/>
    public void Locate(ReadOnlySpan<string> prefixes, Span<RankRange> results) =>
        AnswerText(prefixes, results, static (index, batch, answers) => index.Locate(batch, answers));

    /// <inheritdoc cref="Count(KeyBatch, Span{long})"/>
    public void Count(ReadOnlySpan<string> prefixes, Span<long> results) =>
        AnswerText(prefixes, results, static (index, batch, answers) => index.Count(batch, answers));

    /// <inheritdoc cref="Rank(KeyBatch, Span{long})"/>
    public void Rank(ReadOnlySpan<string> keys, Span<long> results) =>
        AnswerText(keys, results, static (index, batch, answers) => index.Rank(batch, answers));

    private void AnswerText<TResult>(ReadOnlySpan<string> queries, Span<TResult> results, BatchQuery<TResult> answer)
    {
        RequireRoom(queries.Length, results.Length, nameof(results));
        for (int i = 0; i < queries.Length; i++)
        {
            _ = queries[i] ?? throw new ArgumentException($"The query at position {i} is null.");
        }

        Span<byte> bytes = stackalloc byte[GroupStackBytes];
        Span<int> offsets = stackalloc int[Engine.GroupSize + 1];
        offsets[0] = 0;
        while (!queries.IsEmpty)
        {
            int count = 0;
            while (count < Math.Min(Engine.GroupSize, queries.Length) && Utf8Text.TryEncode(queries[count], bytes[offsets[count]..], out int length))
            {
                offsets[count + 1] = offsets[count] + length;
                count++;
            }

            if (count > 0)
            {
                answer(this, new KeyBatch(bytes, offsets[..(count + 1)]), results);
            }
            else
            {
                // One query outgrows the group's room and goes alone.
                using var text = new Utf8Text(queries[count++], room: default);
                offsets[1] = text.Bytes.Length;
                answer(this, new KeyBatch(text.Bytes, offsets[..2]), results);
            }

            queries = queries[count..];
            results = results[count..];
        }
    }
}
