using HighPerfPrefix.Keys.External;

namespace HighPerfPrefix.Keys.Http;

/// <summary>
/// The blocks that one request fetched. They never change, so keys are spans into them. They must pass the sidecar's
/// checksums, so no server or proxy can cause a wrong answer.
/// </summary>
internal sealed class TextWindow(Sidecar sidecar, string textName, long start, byte[] bytes)
{
    private bool _verified;

    public bool Holds(Sidecar.Line line) => line.Start >= start && line.End <= start + bytes.Length;

    public ReadOnlySpan<byte> Read(Sidecar.Line line, Span<byte> scratch)
    {
        IndexFormatException.ThrowIf(!Holds(line));
        Verify();
        return sidecar.KeyIn(line, bytes.AsSpan((int)(line.Start - start), line.Length), scratch, textName);
    }

    /// <summary>The checksums lie in the index's memory, so this waits for a query's read scope and does not run when the response comes.</summary>
    public void Verify()
    {
        for (int offset = 0; !_verified && offset < bytes.Length; offset += Sidecar.BlockBytes)
        {
            sidecar.RequireBlock((start + offset) >> Sidecar.BlockShift, bytes.AsSpan(offset, Math.Min(Sidecar.BlockBytes, bytes.Length - offset)), textName);
        }

        _verified = true;
    }
}
