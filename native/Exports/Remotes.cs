using static HighPerfPrefix.Native.Pointers;

namespace HighPerfPrefix.Native.Exports;

/// <summary>Opening any kind of file behind a URL or a read callback.</summary>
internal static unsafe class Remotes
{
    [UnmanagedCallersOnly(EntryPoint = "hpprefix_open_remote")]
    public static Status OpenIndex(CRemote* remote, uint flags, CIndex** @out) => Handles.Create(@out, () => Open(remote, flags, PrefixIndex.OpenRemote));

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_token_index_open_remote")]
    public static Status OpenTokenIndex(CRemote* remote, uint flags, CTokenIndex** @out) =>
        Handles.Create(@out, () => new TokenKeys((PrefixIndex)Open(remote, flags, (file, loading) => TokenKeys.Open(file.Open(loading)))));

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_suggester_open_remote")]
    public static Status OpenSuggester(CRemote* remote, uint flags, CSuggester** @out) =>
        Handles.Create(@out, () => Open(remote, flags, (file, _) => Suggester.OpenRemote(file)));

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_table_open_remote")]
    public static Status OpenTable(CRemote* remote, uint flags, CTable** @out) =>
        Handles.Create(@out, () => new OpenTable((PrefixTable)Open(remote, flags, (file, _) => PrefixTable.OpenRemote(file))));

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_get_traffic")]
    public static Status GetTraffic(void* handle, CTraffic* @out) =>
        Failure.Guard(() =>
        {
            Traffic traffic = Handles.StructureOf(handle).Traffic;
            Result(@out) = new CTraffic { Requests = (ulong)traffic.Requests, Bytes = (ulong)traffic.Bytes };
        });

    private static StoredStructure Open(CRemote* remote, uint flags, Func<RemoteFile, OpenOptions, StoredStructure> open) =>
        Opening.Checked(flags, loading =>
        {
            Require(remote);
            CRemote known = Growable.Read(remote);
            RemoteFile file = FileOf(known);
            return open(
                known.MaxDownloadBytes == 0 ? file : file with { MaxDownloadBytes = long.CreateSaturating(known.MaxDownloadBytes) },
                Opening.WithCache(loading, known.CacheBytes));
        });

    private static RemoteFile FileOf(CRemote remote) => (remote.Url is not null, remote.Read is not null) switch
    {
        (true, false) => remote.OpenShard is null && remote.CloseShard is null
            ? Urls.FileOf(remote)
            : throw StatusException.Invalid("The shards of a URL are found beside it; leave out open_shard and close_shard."),
        (false, true) => remote is { HeaderCount: 0, TimeoutMs: 0, MaxAttempts: 0 }
            ? CallbackReader.FileOf(remote)
            : throw StatusException.Invalid("Headers, a time-out and retries apply to a URL; give one, or leave them out."),
        _ => throw StatusException.Invalid("A remote file needs either `url` or `read`; set exactly one."),
    };
}
