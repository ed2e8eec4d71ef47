using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Native;

/// <summary>A few strings from anywhere, copied into the one <see cref="KeyBatch"/> that a table takes. They usually fit on the stack.</summary>
internal ref struct GatheredStrings
{
    public const int StackBytes = 1024;
    public const int StackOffsets = 32;

    private Scratch<byte> _bytes;
    private Scratch<int> _offsets;

    public GatheredStrings(Span<byte> bytes, Span<int> offsets)
    {
        _bytes = new(bytes);
        _offsets = new(offsets);
        _offsets.Append([0]);
    }

    public readonly KeyBatch Batch => new(_bytes.Written, _offsets.Written);

    public void Add(scoped ReadOnlySpan<byte> text)
    {
        if (text.Length > Array.MaxLength - _bytes.Length)
        {
            throw StatusException.Invalid("The strings of one row or one query take 2 GiB or more; shorten them.");
        }

        _bytes.Append(text);
        _offsets.Append([_bytes.Length]);
    }

    public void Dispose()
    {
        _bytes.Dispose();
        _offsets.Dispose();
    }
}
