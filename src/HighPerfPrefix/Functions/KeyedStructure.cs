using HighPerfPrefix.Building;
using HighPerfPrefix.Format;
using HighPerfPrefix.Functions;
using HighPerfPrefix.Hashing;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix;

/// <summary>
/// A structure that answers for the keys it was built on without holding them. It cannot tell any other key from
/// those, and gives it an arbitrary answer. Text stands for its UTF-8 form.
/// </summary>
public abstract class KeyedStructure : StoredStructure
{
    // Null in a nested structure, whose owner does the hashing.
    private readonly PrefixHasher? _hasher;

    private protected KeyedStructure(PrefixHasher? hasher) => _hasher = hasher;

    private protected PrefixHasher Hasher => _hasher!;

    /// <summary>Builds and opens one kind of structure. Its file has one section: the seed of the hashes, and then the structure's layout.</summary>
    private protected sealed class KeyedFactory<T>(SectionType section, Func<LayoutReader, PrefixHasher, T> create)
        where T : KeyedStructure
    {
        public T Build(
            KeyBatch keys, Func<LayoutWriter, NativeList<ulong>, BuildContext, bool> tryWrite, int? maxThreads, CancellationToken cancellationToken)
        {
            using var layout = new LayoutWriter();
            KeyedLayout.Write(layout, keys, tryWrite, maxThreads, cancellationToken);
            return Open(layout);
        }

        /// <summary>The same with a value for each key. <paramref name="tryWrite"/> gets the hashes first, and then the values.</summary>
        public T Build(
            KeyBatch keys,
            ReadOnlySpan<ulong> values,
            Func<LayoutWriter, NativeList<ulong>, NativeList<ulong>, BuildContext, bool> tryWrite,
            int? maxThreads,
            CancellationToken cancellationToken)
        {
            KeyedLayout.RequireOneEach(keys, values.Length, nameof(values));

            // The builder's threads cannot read a span.
            using var copy = new NativeList<ulong>();
            copy.AddRange(values);
            return Build(keys, (layout, hashes, context) => tryWrite(layout, hashes, copy, context), maxThreads, cancellationToken);
        }

        public T Open(string path, OpenOptions options) => Load(IndexFile.Open(path, options), section, Read);

        public T Open(ReadOnlyMemory<byte> content) => Load(IndexFile.Open(content), section, Read);

        public T Open(LayoutWriter written) => Adopt(written, section, Read);

        private T Read(LayoutReader layout) => create(layout, new PrefixHasher(layout.ReadWord()));
    }
}
