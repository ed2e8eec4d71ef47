using System.Numerics;
using System.Text;
using CsCheck;

namespace HighPerfPrefix.Tests.Support;

/// <summary>Key sets whose shapes reach the edges of an engine.</summary>
internal static class KeySets
{
    public const int ChainDepth = 20_000;

    private const string WordList = "/usr/share/dict/american-english-insane";

    // The model scans every key for every probe, so the sets with the most bytes get the fewest probes.
    private static readonly Dictionary<string, Lazy<Scenario>> Shapes = new()
    {
        ["no keys"] = Shape(() => [], probes: 32),
        ["one key"] = Shape(() => [Utf8("key")], probes: 100),
        ["only the empty key"] = Shape(() => [[]], probes: 32),
        ["the empty key among others"] = Shape(() => [[], .. Numbers(300)]),
        ["bytes 0x00 and 0xFF"] = Shape(() => AllStrings([0x00, 0xFF], longest: 8)),
        ["keys that prefix others"] = Shape(() => AllStrings([.. "abc"u8], longest: 5)),
        ["trailing zero bytes"] = Shape(() => Numbers(3).SelectMany(stem => Under(stem, Chain(0x00, depth: 150)))),
        ["a 256-way root"] = Shape(() => Fan(256)),
        ["a 256-way node whose extent is a key"] = Shape(() => [.. Under(Utf8("node"), [[], .. Fan(256)]), Utf8("other")]),
        ["a 256-way node of heavy children"] = Shape(() => [[], .. Fan(256).SelectMany(child => Under(child, Fan(65)))], probes: 400),
        ["heavy children between light ones"] = Shape(() => Fan(256).SelectMany(child => Under(child, Fan(child[0] % 16 == 3 ? 70 : child[0] % 3)))),
        ["63 keys"] = Shape(() => Numbers(63)),
        ["64 keys"] = Shape(() => Numbers(64)),
        ["65 keys"] = Shape(() => Numbers(65)),
        ["children of 63 to 65 keys"] = Shape(
            () => ((int[])[63, 1, 64, 1, 65, 63, 2, 64, 64, 32, 32, 33, 65, 65]).SelectMany((size, i) => Under([(byte)i], Numbers(size)))),
        ["branchings 24 to 36 bytes below a heavy node"] = Shape(
            () => Fan(13).SelectMany(child => Under([.. child, .. Noise(23 + child[0])], AllStrings([0x00, 0x81], longest: 4)))),
        ["branchings far below a heavy node"] = Shape(
            () => Fan(4).SelectMany(child => Under([.. child, .. Noise(8_000)], Comb(teeth: 30, spacing: 41, Fan(2)))),
            probes: 300),
        ["skips of 254 to 258 bytes"] = Shape(() => Fan(5).SelectMany(child => Under([.. child, .. Noise(253 + child[0])], Fan(66)))),
        ["skips of 70,000 bytes"] = Shape(() => Comb(teeth: 2, spacing: 70_000, Fan(66)), probes: 64),
        ["handles deeper than 256 bytes"] = Shape(() => Comb(teeth: 20, spacing: 37, Numbers(70))),
        ["megabyte keys"] = Shape(() => [.. Under(Noise(1 << 20), Numbers(66)), .. Comb(teeth: 4, spacing: 300_000, [[1]])], probes: 24),
        ["a deep chain"] = Shape(() => Chain((byte)'a', ChainDepth), probes: 32),
        ["Thue-Morse strings"] = Shape(
            () => ((int[])[1024, 16_384]).SelectMany(length => Under(ThueMorse(length, 0), Fan(66)).Concat(Under(ThueMorse(length, 1), Fan(66)))),
            probes: 300),
        ["blocks with codes at every level"] = Shape(
            () => Enumerable.Range(0, 3).SelectMany(seed => Under([(byte)seed], RandomTree(seed, count: 60).Select(Stretched)))),
        ["a random tree"] = Shape(() => RandomTree(seed: 1, count: 3_000)),
    };

    public static TheoryData<string> Names => [.. Shapes.Keys];

    /// <summary>A set with heavy nodes, blocks, deep branchings and long skips, for tests that need only one.</summary>
    public static Scenario Mixed => Named("a random tree");

    /// <summary>Small alphabets and repeated bytes, which make shared prefixes, nested keys and duplicates common.</summary>
    public static Gen<byte[][]> Arbitrary { get; } =
        from alphabet in Gen.OneOf(Gen.Const((byte)0x00), Gen.Const((byte)0xFF), Gen.Byte).Array[1, 5]
        from keys in Gen.Select(Gen.OneOfConst(alphabet), Gen.OneOfConst(1, 1, 1, 1, 1, 1, 9, 30), Enumerable.Repeat).Array[0, 9].Array[0, 600]
        select Array.ConvertAll(keys, runs => runs.SelectMany(run => run).ToArray());

    public static Scenario Named(string name) => Shapes[name].Value;

    public static byte[] Utf8(string text) => Encoding.UTF8.GetBytes(text);

    public static byte[] Stretched(byte[] key) => [.. key.Take(16).SelectMany(value => Enumerable.Repeat(value, 14))];

    public static IEnumerable<byte[]> Numbers(int count) => Enumerable.Range(0, count).Select(number => Utf8($"{number}"));

    public static IEnumerable<byte[]> AllStrings(byte[] alphabet, int longest) =>
        longest == 0 ? [[]] : [[], .. alphabet.SelectMany(first => Under([first], AllStrings(alphabet, longest - 1)))];

    /// <summary>Each key is a prefix of an earlier one with a random tail. The same seed always gives the same keys.</summary>
    public static List<byte[]> RandomTree(int seed, int count)
    {
        var random = new Random(seed);
        List<byte[]> keys = [[]];
        while (keys.Count < count)
        {
            byte[] parent = keys[random.Next(keys.Count)];
            byte[] tail = new byte[random.Next(40) == 0 ? random.Next(400) : random.Next(1, 6)];
            random.NextBytes(tail);
            keys.Add([.. parent[..Math.Max(0, parent.Length - random.Next(5))], .. tail]);
        }

        return keys;
    }

    /// <summary>The words of a real dictionary that start with one of the letters.</summary>
    public static IEnumerable<byte[]> Words(string initials)
    {
        Assert.SkipUnless(File.Exists(WordList), $"{WordList} is missing; install the Debian package wamerican-insane.");
        return File.ReadLines(WordList).Where(word => initials.Contains(word[0])).Select(Utf8);
    }

    private static Lazy<Scenario> Shape(Func<IEnumerable<byte[]>> keys, int probes = 1_000) => new(() => new Scenario(keys(), probes));

    private static IEnumerable<byte[]> Under(byte[] stem, IEnumerable<byte[]> tails) => tails.Select(byte[] (tail) => [.. stem, .. tail]);

    private static IEnumerable<byte[]> Fan(int count) => Enumerable.Range(0, count).Select(byte[] (value) => [(byte)value]);

    private static IEnumerable<byte[]> Chain(byte value, int depth) => Enumerable.Range(1, depth).Select(length => Enumerable.Repeat(value, length).ToArray());

    /// <summary>One long spine, with the same tails hanging from it at even distances.</summary>
    private static IEnumerable<byte[]> Comb(int teeth, int spacing, IEnumerable<byte[]> tails) =>
        Enumerable.Range(1, teeth).SelectMany(tooth => Under(Noise(tooth * spacing), tails));

    /// <summary>The start of one fixed stream of random bytes.</summary>
    private static byte[] Noise(int length)
    {
        byte[] bytes = new byte[length];
        new Random(2).NextBytes(bytes);
        return bytes;
    }

    /// <summary>The two phases collide under every polynomial hash modulo 2^64: by bytes from length 1,024, by words at 16,384.</summary>
    private static byte[] ThueMorse(int length, int phase) =>
        [.. Enumerable.Range(0, length).Select(position => (byte)('a' + ((BitOperations.PopCount((uint)position) + phase) & 1)))];
}
