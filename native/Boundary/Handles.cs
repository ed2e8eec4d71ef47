using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Native;

/// <summary>A C handle is a <see cref="GCHandle{T}"/>, so following one is a single load.</summary>
internal static unsafe class Handles
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PrefixIndex Of(CIndex* index) => Follow<PrefixIndex>(index, nameof(index));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PrefixIndexBuilder Of(CBuilder* builder) => Follow<Build<PrefixIndexBuilder>>(builder, nameof(builder)).Builder;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TokenKeys Of(CTokenIndex* index) => Follow<TokenKeys>(index, nameof(index));

    public static Suggester Of(CSuggester* suggester) => Follow<Suggester>(suggester, nameof(suggester));

    public static SuggesterBuilder Of(CSuggesterBuilder* builder) => Follow<Build<SuggesterBuilder>>(builder, nameof(builder)).Builder;

    public static OpenEditor Of(CEditor* editor) => Follow<OpenEditor>(editor, nameof(editor));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static OpenTable Of(CTable* table) => Follow<OpenTable>(table, nameof(table));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PrefixTableBuilder Of(CTableBuilder* builder) => Follow<Build<PrefixTableBuilder>>(builder, nameof(builder)).Builder;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ExitNodeMap Of(CTrie* trie) => Follow<ExitNodeMap>(trie, nameof(trie));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static RangeLocator Of(CLocator* locator) => Follow<RangeLocator>(locator, nameof(locator));

    /// <summary>For an export that takes a handle of any kind.</summary>
    public static StoredStructure StructureOf(void* handle) => Follow<IDisposable>(handle, nameof(handle)) switch
    {
        StoredStructure structure => structure,
        TokenKeys tokens => tokens.Bytes,
        OpenTable open => open.Table,
        OpenEditor => throw StatusException.Invalid("This handle is an editor; pass its snapshot."),
        _ => throw StatusException.Invalid("This handle is a builder; pass what its finish returned."),
    };

    /// <summary>The body of every export that returns a handle, which is NULL after any failure.</summary>
    public static Status Create<THandle>(THandle** result, Func<IDisposable> create)
        where THandle : unmanaged
    {
        IDisposable? target = null;
        try
        {
            ReadScope.DisposalNeverRaces = true;
            Pointers.Require(result, "out");
            *result = null;
            target = create();
            *result = (THandle*)GCHandle<IDisposable>.ToIntPtr(new GCHandle<IDisposable>(target));
            return Status.Ok;
        }
        catch (Exception error)
        {
            Release(target);
            return Failure.Report(error);
        }
    }

    public static void Close(void* handle)
    {
        if (handle is not null)
        {
            using var owner = GCHandle<IDisposable>.FromIntPtr((nint)handle);
            Release(owner.Target);
        }
    }

    // Closing has no status, so a temporary file that cannot be removed leaves only a message.
    private static void Release(IDisposable? target)
    {
        try
        {
            target?.Dispose();
        }
        catch (Exception error)
        {
            Failure.Report(error);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Follow<T>(void* handle, string name)
        where T : class
    {
        Pointers.Require(handle, name);
        return GCHandle<T>.FromIntPtr((nint)handle).Target;
    }
}
