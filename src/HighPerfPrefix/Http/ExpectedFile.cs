namespace HighPerfPrefix.Http;

/// <summary>The size that the file at a URL must keep, and the error if it does not.</summary>
/// <param name="size">Null if the first response is to tell.</param>
/// <param name="changed">Makes the error from the file's name and the evidence.</param>
internal sealed class ExpectedFile(long? size, Func<string, string, IndexFormatException> changed)
{
    /// <summary>It is set before any two requests run together.</summary>
    public long? Bytes { get; set; } = size;

    public IndexFormatException Changed(string name, string evidence) => changed(name, evidence);

    /// <summary>A server need not tell the size.</summary>
    public void RequireSize(long? told, string name)
    {
        if (told is not null && told != (Bytes ??= told))
        {
            throw Changed(name, $"it has {told} bytes, not {Bytes}");
        }
    }
}
