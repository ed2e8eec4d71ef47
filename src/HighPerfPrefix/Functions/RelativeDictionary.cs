using System.Diagnostics.CodeAnalysis;
using HighPerfPrefix.Format;
using HighPerfPrefix.Functions;
using HighPerfPrefix.Hashing;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix;

/// <summary>
/// An immutable subset of a set of keys, which tells its members from the set's other keys without error. It does not
/// store the keys, so its answer for a key outside the set is arbitrary.
/// </summary>
/// <remarks>
/// It is a <see cref="CompressedFunction"/> to 0 and 1. So m members among n keys take about 1.08 m (log2(n / m) + 2)
/// bits and at most about 1.08 n, and a query is one round of loads.
/// </remarks>
/// <example>
/// <code>
/// using RelativeDictionary summer = RelativeDictionary.Build(["may", "june", "july"], [false, true, true]);
/// Console.WriteLine(summer.Contains("june")); // True
/// Console.WriteLine(summer.Contains("may"));  // False
/// </code>
/// </example>
[SuppressMessage("Naming", "CA1711", Justification = "It is the name that the literature uses.")]
public sealed class RelativeDictionary : KeyedStructure
{
    private static readonly KeyedFactory<RelativeDictionary> Factory = new(SectionType.RelativeDictionary, (layout, hasher) => new(layout, hasher));

    private readonly CompressedFunction _answers;

    internal RelativeDictionary(LayoutReader layout, PrefixHasher? hasher = null)
        : base(hasher) => _answers = new CompressedFunction(layout);

    /// <summary>Records for each key whether it is a member. The number of threads does not change the result.</summary>
    /// <exception cref="ArgumentException">Two keys are equal, or the values are not as many as the keys.</exception>
    public static RelativeDictionary Build(KeyBatch keys, ReadOnlySpan<bool> isMember, int? maxThreads = null, CancellationToken cancellationToken = default)
    {
        KeyedLayout.RequireOneEach(keys, isMember.Length, nameof(isMember));
        using var answers = new NativeList<ulong>(isMember.Length);
        for (int i = 0; i < isMember.Length; i++)
        {
            answers[i] = isMember[i] ? 1UL : 0;
        }

        return Factory.Build(
            keys, (layout, hashes, context) => CompressedFunctionBuilder.TryWrite(layout, hashes, answers, context), maxThreads, cancellationToken);
    }

    /// <inheritdoc cref="Build(KeyBatch, ReadOnlySpan{bool}, int?, CancellationToken)"/>
    public static RelativeDictionary Build(
        IEnumerable<string> keys, ReadOnlySpan<bool> isMember, int? maxThreads = null, CancellationToken cancellationToken = default)
    {
        using var text = new TextKeys(keys);
        return Build(text.Batch, isMember, maxThreads, cancellationToken);
    }

    /// <summary>Maps a saved dictionary, in time independent of its size.</summary>
    /// <exception cref="IndexFormatException">The file holds no readable dictionary.</exception>
    public static RelativeDictionary Open(string path, OpenOptions options = default) => Factory.Open(path, options);

    /// <summary>Reads a saved dictionary in place. The memory stays pinned, and must not change, until disposal.</summary>
    /// <exception cref="IndexFormatException">The memory holds no readable dictionary.</exception>
    public static RelativeDictionary Open(ReadOnlyMemory<byte> content) => Factory.Open(content);

    /// <summary>Whether a key of the set is a member. A key from outside the set gets either answer.</summary>
    public bool Contains(ReadOnlySpan<byte> key) => LookUp(Hasher.Of(key));

    /// <inheritdoc cref="Contains(ReadOnlySpan{byte})"/>
    public bool Contains(ReadOnlySpan<char> key) => LookUp(Hasher.Of(key));

    internal bool Holds(ulong hash) => _answers.ValueOf(hash) != 0;

    /// <summary>The same for a few hashes. A member's answer is not 0.</summary>
    internal void AnswersFor(ReadOnlySpan<ulong> hashes, Span<ulong> answers) => _answers.ValuesOf(hashes, answers);

    internal void Prefetch(ulong hash) => _answers.Prefetch(hash);

    private bool LookUp(ulong hash)
    {
        using ReadScope scope = BeginRead();
        return Holds(hash);
    }
}
