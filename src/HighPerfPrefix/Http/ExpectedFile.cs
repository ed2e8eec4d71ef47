namespace HighPerfPrefix.Http;

/// <summary>What the caller knows of the file at a URL. The bytes themselves are the caller's to check.</summary>
/// <param name="Bytes">The file's size.</param>
/// <param name="Changed">Makes the error for another file, from the name of where it was found and the evidence.</param>
internal sealed record ExpectedFile(long Bytes, Func<string, string, IndexFormatException> Changed)
{
    /// <summary>A server need not state a size.</summary>
    public void RequireSize(long? size, string name)
    {
        if (size is not null && size != Bytes)
        {
            throw Changed(name, $"it has {size} bytes, not {Bytes}");
        }
    }
}
