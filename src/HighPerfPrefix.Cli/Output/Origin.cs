namespace HighPerfPrefix.Cli.Output;

/// <summary>Where a field comes from, for the error that says it cannot be printed. By default the error quotes the field.</summary>
internal readonly ref struct Origin
{
    private readonly Kind _kind;
    private readonly long _rank;
    private readonly ReadOnlySpan<byte> _key;

    private Origin(Kind kind, long rank, ReadOnlySpan<byte> key)
    {
        (_kind, _rank) = (kind, rank);
        _key = key;
    }

    private enum Kind
    {
        Other,
        Key,
        Value,
    }

    public static Origin KeyAt(long rank) => new(Kind.Key, rank, []);

    public static Origin ValueOf(ReadOnlySpan<byte> key) => new(Kind.Value, 0, key);

    public string Describe(ReadOnlySpan<byte> field) => _kind switch
    {
        Kind.Key => $"key at rank {_rank}",
        Kind.Value => $"value of {Units.Quote(_key)}",
        _ => $"field {Units.Quote(field)}",
    };
}
