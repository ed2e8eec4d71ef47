using System.Runtime.Intrinsics;
using HighPerfPrefix.Bits;
using HighPerfPrefix.Engines.Blocked;
using HighPerfPrefix.Engines.Blocked.Kernels;
using HighPerfPrefix.Engines.Heavy;
using HighPerfPrefix.Memory;
using HighPerfPrefix.Vectors;

namespace HighPerfPrefix.Tests.Engines;

[Trait("Reaches", "Vectors")]
public class BlockKernelTests
{
    private delegate (int Start, int End) BlockSearch(byte[] codes, int count, byte[] query, int decided);

    public static TheoryData<string> Kernels => ["scalar", "vector128", "avx2", "avx512"];

    [Theory]
    [MemberData(nameof(Kernels))]
    public void EveryPrefixOfABlockFindsTheKeysThatStartWithIt(string kernel)
    {
        BlockSearch search = BlockSearchOf(kernel);
        var random = new Random(1);
        for (int round = 0; round < 150; round++)
        {
            byte[][] keys = RandomBlock(random);
            byte[] codes = CodesOf(keys, random);
            foreach (byte[] key in keys)
            {
                for (int length = 1; length <= Math.Min(key.Length, 28); length++)
                {
                    byte[] prefix = key[..length];
                    int start = Array.FindIndex(keys, other => other.AsSpan().StartsWith(prefix));
                    int end = Array.FindLastIndex(keys, other => other.AsSpan().StartsWith(prefix)) + 1;
                    Assert.Equal((start, end), search(codes, keys.Length, prefix, length * BranchCode.PerByte));
                }
            }
        }
    }

    [Theory]
    [MemberData(nameof(Kernels))]
    public void AnyQueryEndsWhereADescentByRepeatedMinimumDoes(string kernel)
    {
        BlockSearch search = BlockSearchOf(kernel);
        var random = new Random(2);
        for (int round = 0; round < 400; round++)
        {
            byte[][] keys = RandomBlock(random);
            byte[] codes = CodesOf(keys, random);
            for (int i = 0; i < 30; i++)
            {
                byte[] query = [.. random.GetItems(keys, 1)[0], (byte)random.Next(256)];
                query[random.Next(query.Length)] ^= (byte)(1 << random.Next(8));
                int decided = random.Next(1, Math.Min(query.Length * BranchCode.PerByte, Block.MaxShort) + 1);
                Assert.Equal(Descend(codes, keys.Length, query, decided), search(codes, keys.Length, query, decided));
            }
        }
    }

    [Theory]
    [MemberData(nameof(Kernels))]
    public void SeparatorsAreCountedWhateverFollowsThem(string kernel)
    {
        Func<byte[], int, byte, int> countAtMost = kernel switch
        {
            "vector128" when Lanes128.IsSupported => (bytes, count, value) => SortedBytes.CountAtMost<Vector128<byte>, Lanes128>(in bytes[0], count, value),
            "avx2" when Lanes256.IsSupported => (bytes, count, value) => SortedBytes.CountAtMost<Vector256<byte>, Lanes256>(in bytes[0], count, value),
            "avx512" when Lanes512.IsSupported => (bytes, count, value) => SortedBytes.CountAtMost(in bytes[0], count, value),
            "scalar" => (bytes, count, value) => SortedBytes.CountAtMostByScan(bytes.AsSpan(0, count), value),
            _ => null,
        };
        Assert.SkipWhen(countAtMost is null, $"This process cannot run {kernel}.");

        var random = new Random(3);
        for (int count = 0; count <= 256; count++)
        {
            byte[] separators = [.. Enumerable.Range(0, 256).OrderBy(_ => random.Next()).Take(count).Order().Select(value => (byte)value)];
            byte[] padded = [.. separators, .. random.GetItems<byte>([0, 0, 0, 128, 255], RecordStore.PaddingBytes)];
            for (int value = 0; value < 256; value++)
            {
                Assert.Equal(separators.Count(separator => separator <= value), countAtMost(padded, count, (byte)value));
            }
        }
    }

    private static BlockSearch BlockSearchOf(string kernel)
    {
        BlockSearch search = kernel switch
        {
            "vector128" when Lanes128.IsSupported =>
                (codes, count, query, decided) => VectorKernel<Vector128<byte>, Lanes128>.SearchBlock(in codes[0], count, in query[0], decided),
            "avx2" when Lanes256.IsSupported =>
                (codes, count, query, decided) => VectorKernel<Vector256<byte>, Lanes256>.SearchBlock(in codes[0], count, in query[0], decided),
            "avx512" when Lanes512.IsSupported =>
                (codes, count, query, decided) => VectorKernel<Vector512<byte>, Lanes512>.SearchBlock(in codes[0], count, in query[0], decided),
            "scalar" => (codes, count, query, decided) => ScalarKernel.SearchBlock<byte>(codes.AsSpan(0, count - 1), query, decided),
            _ => null,
        };
        Assert.SkipWhen(search is null, $"This process cannot run {kernel}.");

        // A kernel reads a whole window, and a block may be bounded by its count or by its end code.
        var random = new Random(4);
        return (codes, count, query, decided) =>
        {
            byte[] window = [.. query, .. random.GetItems<byte>([0, 0x61, 0xFF], Window.SizeInBytes)];
            byte[] ended = [.. codes];
            ended[count - 1] = Block.End;
            (int Start, int End) found = search(codes, count, window, decided);
            Assert.Equal(found, search(ended, Block.MaxKeys, window, decided));
            return found;
        };
    }

    private static byte[][] RandomBlock(Random random)
    {
        int count = random.Next(3) == 0 ? Block.MaxKeys : random.Next(1, Block.MaxKeys);
        var keys = new SortedSet<byte[]>(Comparer<byte[]>.Create((left, right) => left.AsSpan().SequenceCompareTo(right)));
        byte[] key = [];
        while (keys.Count < count)
        {
            key =
            [
                .. key[..random.Next(Math.Min(key.Length, 34) + 1)],
                .. random.GetItems<byte>([0, 1, 0x61, 0x62, 0x80, 0xFF, (byte)random.Next(256)], random.Next(20)),
            ];
            keys.Add(key);
        }

        return [.. keys];
    }

    // Whatever follows the block's codes belongs to other blocks.
    private static byte[] CodesOf(byte[][] keys, Random random)
    {
        byte[] codes = new byte[Block.MaxKeys];
        random.NextBytes(codes);
        for (int i = 0; i + 1 < keys.Length; i++)
        {
            int code = 1 + Positions(keys[i]).AsSpan().CommonPrefixLength(Positions(keys[i + 1]));
            codes[i] = code > Block.MaxShort ? Block.Escape : (byte)code;
        }

        return codes;
    }

    private static string Positions(byte[] key) => string.Concat(key.Select(value => $"1{value:B8}")) + "0";

    private static (int Start, int End) Descend(byte[] codes, int count, byte[] query, int decided)
    {
        string positions = Positions(query);
        (int start, int end) = (0, count);
        while (end - start > 1 && codes[start..(end - 1)].Min() is var root && root <= decided)
        {
            int split = Array.IndexOf(codes, root, start) + 1;
            (start, end) = positions[root - 1] == '1' ? (split, end) : (start, split);
        }

        return (start, end);
    }
}
