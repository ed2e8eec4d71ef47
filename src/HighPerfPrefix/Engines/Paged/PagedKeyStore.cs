using HighPerfPrefix.Memory;
using HighPerfPrefix.Stores;

namespace HighPerfPrefix.Engines.Paged;

/// <summary>The keys of a <see cref="PagedEngine"/> by rank.</summary>
internal sealed class PagedKeyStore(PageTree tree) : KeyStore
{
    public override bool ListsThroughReader => true;

    public override bool IsCostly => true;

    public override ReadOnlySpan<byte> Read(long rank, Span<byte> scratch)
    {
        Page leaf = tree.PageOf(rank);
        return leaf.Strings.Spell(leaf.IndexOf(rank), scratch);
    }

    public override bool StartsWith(long rank, ReadOnlySpan<byte> prefix) => Compare(rank, prefix).KeyStartsWithText;

    public override Mismatch Compare(long rank, ReadOnlySpan<byte> text)
    {
        Page leaf = tree.PageOf(rank);
        var key = new Scratch<byte>(stackalloc byte[KeyScratch.Length]);
        var mismatch = Mismatch.Of(leaf.Strings.Spell(leaf.IndexOf(rank), ref key), text);
        key.Dispose();
        return mismatch;
    }

    public override KeyReader OpenReader(RankRange page, bool descending) => new Reader(tree, page, descending);

    /// <summary>Keeps its leaf and its last key, so the next costs only its suffix. It asks for pages ahead of need.</summary>
    private sealed class Reader(PageTree tree, RankRange listed, bool descending) : KeyReader
    {
        private byte[] _key = new byte[256];
        private Page? _leaf;
        private int _index;

        public override ReadOnlySpan<byte> Read(long rank)
        {
            bool staysInLeaf = _leaf is not null && _leaf.Ranks.Contains(rank);
            Page leaf = _leaf = staysInLeaf ? _leaf! : LeafOf(rank);
            int index = leaf.IndexOf(rank), length = leaf.Strings.LengthOf(index);
            if (length > _key.Length)
            {
                Array.Resize(ref _key, (int)Math.Min(2L * length, Array.MaxLength));
            }

            if (staysInLeaf && index == _index + 1)
            {
                leaf.Strings.SuffixOf(index).CopyTo(_key.AsSpan(leaf.Strings.SharedOf(index)));
            }
            else
            {
                leaf.Strings.Spell(index, _key);
            }

            _index = index;
            return _key.AsSpan(0, length);
        }

        private Page LeafOf(long rank)
        {
            Page page = tree.PageOf(rank, level: 1);
            int entry = page.IndexOf(rank);
            if (tree.IsMissing(page, entry))
            {
                var window = new ReadAheadWindow(tree, rank, descending ? listed.End - 1 - rank : rank - listed.Start);
                for (int next = entry; IsListed(page, next) && window.Reaches(page, next); next += descending ? -1 : 1)
                {
                    window.Add(page, next);
                }

                window.Start();
            }

            return tree.ChildPage(page, entry);
        }

        private bool IsListed(Page page, int entry) =>
            (uint)entry < (uint)page.Strings.Count && page.RankAt(entry) < listed.End && page.RankAt(entry + 1) > listed.Start;
    }
}
