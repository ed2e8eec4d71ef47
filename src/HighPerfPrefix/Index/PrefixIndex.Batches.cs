using HighPerfPrefix.Memory;
using HighPerfPrefix.Queries;

namespace HighPerfPrefix;

// Many queries in one call.
public sealed partial class PrefixIndex
{
    /// <summary>Answers <see cref="LocateWeak(ReadOnlySpan{byte})"/> for many prefixes, faster than one at a time.</summary>
    public void LocateWeak(KeyBatch prefixes, Span<RankRange> results) => AnswerBatch(
        prefixes, results, static (index, batch, answers) => BatchSearch.LocateWeak(index._engine, batch, answers));

    /// <inheritdoc cref="LocateWeak(KeyBatch, Span{RankRange})"/>
    public void LocateWeak(ReadOnlySpan<string> prefixes, Span<RankRange> results) =>
        QueryGroups.Encode(this, prefixes, results, static (index, batch, answers) => index.LocateWeak(batch, answers));

    /// <summary>Answers <see cref="Locate(ReadOnlySpan{byte})"/> for many prefixes, faster than one at a time.</summary>
    public void Locate(KeyBatch prefixes, Span<RankRange> results) => AnswerBatch(
        prefixes, results, static (index, batch, answers) => BatchSearch.Answer<LocateQuery, RankRange>(index._engine, index.Keys, batch, answers));

    /// <inheritdoc cref="Locate(KeyBatch, Span{RankRange})"/>
    public void Locate(ReadOnlySpan<string> prefixes, Span<RankRange> results) =>
        QueryGroups.Encode(this, prefixes, results, static (index, batch, answers) => index.Locate(batch, answers));

    /// <summary>Answers <see cref="Count(ReadOnlySpan{byte})"/> for many prefixes, faster than one at a time.</summary>
    public void Count(KeyBatch prefixes, Span<long> results) => AnswerBatch(
        prefixes, results, static (index, batch, answers) => BatchSearch.Count(index._engine, index.Keys, batch, answers));

    /// <inheritdoc cref="Count(KeyBatch, Span{long})"/>
    /// <example>
    /// <code>
    /// using PrefixIndex index = PrefixIndex.Build(["july", "june", "march", "may"]);
    /// var counts = new long[3];
    /// index.Count(["ju", "may", "no"], counts);
    /// Console.WriteLine(string.Join(' ', counts)); // 2 1 0
    /// </code>
    /// </example>
    public void Count(ReadOnlySpan<string> prefixes, Span<long> results) =>
        QueryGroups.Encode(this, prefixes, results, static (index, batch, answers) => index.Count(batch, answers));

    /// <summary>Answers <see cref="Rank(ReadOnlySpan{byte})"/> for many strings, faster than one at a time.</summary>
    public void Rank(KeyBatch keys, Span<long> results) => AnswerBatch(
        keys, results, static (index, batch, answers) => BatchSearch.Answer<RankQuery, long>(index._engine, index.Keys, batch, answers));

    /// <inheritdoc cref="Rank(KeyBatch, Span{long})"/>
    public void Rank(ReadOnlySpan<string> keys, Span<long> results) =>
        QueryGroups.Encode(this, keys, results, static (index, batch, answers) => index.Rank(batch, answers));

    private void AnswerBatch<TResult>(KeyBatch queries, Span<TResult> results, QueryGroups.Answer<PrefixIndex, TResult> answerAsIs)
    {
        using ReadScope scope = BeginRead();
        KeyBatch.RequireRoom(queries.Count, results.Length, nameof(results));
        if (_folder is null)
        {
            answerAsIs(this, queries, results);
        }
        else
        {
            QueryGroups.Fold(this, _folder, queries, results, answerAsIs);
        }
    }
}
