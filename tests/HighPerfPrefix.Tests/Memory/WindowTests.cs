using System.Runtime.InteropServices;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Tests.Memory;

[Trait("Reaches", "Vectors")]
public class WindowTests
{
    [Fact]
    public void BothFillsCopyTheStartOfASourceOfAnyLength()
    {
        foreach (int length in Enumerable.Range(0, 70).Concat([255, 256, 257, 1000]))
        {
            byte[] source = [.. Enumerable.Range(1, length).Select(value => (byte)value)];
            int copied = Math.Min(length, Window.SizeInBytes);
            Window best = default, portable = default;
            Window.Fill(ref best, source);
            Window.FillPortably(ref portable, source);
            Assert.Equal(source[..copied], MemoryMarshal.AsBytes<ulong>(best)[..copied].ToArray());
            Assert.Equal(source[..copied], MemoryMarshal.AsBytes<ulong>(portable)[..copied].ToArray());
        }
    }
}
