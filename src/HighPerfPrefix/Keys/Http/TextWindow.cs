using HighPerfPrefix.Keys.External;

namespace HighPerfPrefix.Keys.Http;

/// <summary>The blocks that one request fetched. They never change, so keys are spans into them.</summary>
internal sealed class TextWindow(Sidecar sidecar, string textName, long start, byte[] bytes)
{
    public bool Holds(Sidecar.Line line) => line.Start >= start && line.End <= start + bytes.Length;

    public ReadOnlySpan<byte> Read(Sidecar.Line line, Span<byte> scratch)
    {
        IndexFormatException.ThrowIf(!Holds(line));
        return sidecar.KeyIn(line, bytes.AsSpan((int)(line.Start - start), line.Length), scratch, textName);
    }
}
