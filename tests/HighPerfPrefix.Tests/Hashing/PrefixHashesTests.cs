using System.Numerics;
using HighPerfPrefix.Hashing;

namespace HighPerfPrefix.Tests.Hashing;

[Trait("Reaches", "Vectors")]
public class PrefixHashesTests
{
    [Fact]
    public void PrefixesHashAsTheDefinitionSaysInAnyOrder()
    {
        var random = new Random(1);
        for (int round = 0; round < 60; round++)
        {
            ulong seed = (ulong)random.NextInt64();
            byte[] text = new byte[random.Next(1, 700)];
            random.NextBytes(text);
            int longest = random.Next(1, text.Length + 1);
            var hasher = new PrefixHasher(seed);
            var hashes = default(PrefixHashes);
            hashes.Prepare(hasher, text, longest);
            foreach (int length in Enumerable.Range(1, longest).OrderBy(_ => random.Next()))
            {
                Assert.Equal(Definition(seed, text[..length]), hashes.Of(hasher, text, length));
            }
        }
    }

    [Fact]
    public void ThueMorseStringsAndTrailingZerosDoNotCollide()
    {
        byte[] thueMorse = [.. Enumerable.Range(0, 1 << 15).Select(i => (byte)(BitOperations.PopCount((uint)i >> 3) & 1))];
        byte[] complement = [.. thueMorse.Select(value => (byte)(value ^ 1))];
        byte[] zeros = [7, .. new byte[thueMorse.Length - 1]];
        var hasher = new PrefixHasher(seed: 0);
        var seen = new HashSet<ulong>();
        foreach (byte[] text in new[] { thueMorse, complement, zeros })
        {
            var hashes = default(PrefixHashes);
            hashes.Prepare(hasher, text, text.Length);
            seen.UnionWith(Enumerable.Range(1, text.Length).Select(length => hashes.Of(hasher, text, length)));
        }

        Assert.Equal(3 * thueMorse.Length, seen.Count);
    }

    // The hash as docs/format/README.md defines it.
    private static ulong Definition(ulong seed, byte[] text)
    {
        ulong Next()
        {
            ulong value = seed += 0x9E3779B97F4A7C15;
            value = (value ^ (value >> 30)) * 0xBF58476D1CE4E5B9;
            value = (value ^ (value >> 27)) * 0x94D049BB133111EB;
            return value ^ (value >> 31);
        }

        ulong hash = (ulong)text.Length * (Next() | 1);
        foreach (byte[] chunk in text.Chunk(8))
        {
            UInt128 multiplier = Next() | ((UInt128)Next() << 64);
            hash += (ulong)((multiplier * BitConverter.ToUInt64([.. new byte[8 - chunk.Length], .. chunk])) >> 64);
        }

        return hash;
    }
}
