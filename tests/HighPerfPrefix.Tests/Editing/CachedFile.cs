using System.IO.Hashing;

namespace HighPerfPrefix.Tests.Editing;

/// <summary>A file as a disk may hold it: what was flushed, and the writes since, each of which may or may not have arrived.</summary>
internal sealed class CachedFile(byte[] flushed)
{
    private readonly List<Write> _pending = [];
    private byte[][] _onDisk = [flushed];

    /// <summary>With no bytes, it cuts the file at the offset.</summary>
    public void Add(int offset, byte[] bytes) => _pending.Add(new Write(offset, bytes));

    public void Flush()
    {
        _onDisk = Distinct(_onDisk.Select(content => _pending.Aggregate(content, (before, write) => write.Whole(before))));
        _pending.Clear();
    }

    /// <summary>As on Linux, the writes stay in doubt: no later flush tries them again.</summary>
    public void FailFlush()
    {
        _onDisk = Outcomes((content, write) => [content, write.Whole(content)]);
        _pending.Clear();
    }

    /// <summary>Each write is dropped, whole or torn, whatever became of the others. That covers every order in which they could arrive.</summary>
    public byte[][] AfterPowerCut() => Outcomes((content, write) => [content, write.Whole(content), .. write.Torn(content)]);

    private static byte[][] Distinct(IEnumerable<byte[]> contents) => [.. contents.DistinctBy(content => XxHash3.HashToUInt64(content))];

    private byte[][] Outcomes(Func<byte[], Write, byte[][]> of) =>
        _pending.Aggregate(_onDisk, (contents, write) => Distinct(contents.SelectMany(content => of(content, write))));

    private sealed record Write(int Offset, byte[] Bytes)
    {
        public byte[] Whole(byte[] content) => Bytes is null ? Resized(content, Offset) : With(content, Offset, Bytes);

        /// <summary>Only its start arrives, or only its end, or the file grows and shows what the disk held there before.</summary>
        public byte[][] Torn(byte[] content)
        {
            int cut = Math.Min((Bytes?.Length ?? 0) / 2, 20);
            return Bytes is null
                ? []
                : [With(content, Offset, Bytes[..cut]), With(content, Offset + cut, Bytes[cut..]), With(content, Offset, Junk(Bytes.Length))];
        }

        private static byte[] Junk(int length)
        {
            byte[] junk = new byte[length];
            Array.Fill(junk, (byte)0xA5);
            return junk;
        }

        private static byte[] Resized(byte[] content, int length)
        {
            byte[] copy = new byte[length];
            content.AsSpan(0, Math.Min(content.Length, length)).CopyTo(copy);
            return copy;
        }

        private static byte[] With(byte[] content, int offset, byte[] bytes)
        {
            byte[] copy = Resized(content, Math.Max(content.Length, offset + bytes.Length));
            bytes.CopyTo(copy, offset);
            return copy;
        }
    }
}
