using HighPerfPrefix.Memory;
using HighPerfPrefix.Text;

namespace HighPerfPrefix;

// Queries to an index that folds text: they fold their strings and go on as any other query does.
public sealed partial class PrefixIndex
{
    private delegate TResult Query<TResult>(PrefixIndex index, ReadOnlySpan<byte> text);

    internal KeyFolder? Folder => _folder;

    internal TextFolding Folding => _folder?.Folding ?? TextFolding.None;

    private TResult Folded<TResult>(ReadOnlySpan<byte> text, Query<TResult> answer)
    {
        using Scratch<byte> folded = _folder!.Fold(text, stackalloc byte[KeyFolder.StackBytes]);
        return answer(this, folded.Written);
    }

    // A separate method, so that the plain queries need not save registers for making a delegate.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private RankRange LocateWeakFolded(ReadOnlySpan<byte> prefix) => Folded(prefix, static (index, folded) => index.LocateWeakAsIs(folded));

    [MethodImpl(MethodImplOptions.NoInlining)]
    private RankRange LocateFolded(ReadOnlySpan<byte> prefix) => Folded(prefix, static (index, folded) => index.LocateAsIs(folded));

    [MethodImpl(MethodImplOptions.NoInlining)]
    private long CountFolded(ReadOnlySpan<byte> prefix) => Folded(prefix, static (index, folded) => index._engine.Count(folded, index.Keys));

    private KeyCursor SearchFolded(scoped ReadOnlySpan<byte> prefix, SearchOptions options)
    {
        using Scratch<byte> folded = _folder!.Fold(prefix, stackalloc byte[KeyFolder.StackBytes]);
        return SearchAsIs(folded.Written, options);
    }
}
