using HighPerfPrefix.Http;
using HighPerfPrefix.Stores.External;

namespace HighPerfPrefix.Stores.Http;

/// <summary>
/// The blocks that one request fetched. They never change, so keys are spans into them. They must pass the sidecar's
/// checksums, so no server or proxy can cause a wrong answer.
/// </summary>
internal sealed class TextWindow(Sidecar sidecar, RangeClient client, long start, byte[] bytes)
{
    private bool _verified;

    public long Start => start;

    public bool Holds(Sidecar.Line line) => line.Start >= start && line.End <= start + bytes.Length;

    public ReadOnlySpan<byte> Read(Sidecar.Line line, Span<byte> scratch)
    {
        IndexFormatException.ThrowIf(!Holds(line));
        Verify();
        return sidecar.KeyIn(line, bytes.AsSpan((int)(line.Start - start), line.Length), scratch, client.Name);
    }

    /// <summary>Fills whichever end of another window overlaps this one, and returns the part of it that is left to fetch.</summary>
    public (int From, int To) CopyOverlap(long otherStart, Span<byte> other)
    {
        int from = (int)Math.Clamp(start - otherStart, 0, other.Length), to = (int)Math.Clamp(start + bytes.Length - otherStart, 0, other.Length);
        if (from == to || (from > 0 && to < other.Length))
        {
            return (0, other.Length);
        }

        bytes.AsSpan((int)(otherStart + from - start), to - from).CopyTo(other[from..]);
        return from == 0 ? (to, other.Length) : (0, from);
    }

    /// <summary>The checksums lie in the index's memory, so this waits for a query's read scope and does not run when the response comes.</summary>
    public void Verify()
    {
        try
        {
            for (int offset = 0; !_verified && offset < bytes.Length; offset += Sidecar.BlockBytes)
            {
                ReadOnlySpan<byte> block = bytes.AsSpan(offset, Math.Min(Sidecar.BlockBytes, bytes.Length - offset));
                sidecar.RequireBlock((start + offset) >> Sidecar.BlockShift, block, client.Name);
            }
        }
        catch (IndexFormatException)
        {
            // One mirror with a bad copy must not fail every later query.
            client.ForgetRedirect();
            throw;
        }

        _verified = true;
    }
}
