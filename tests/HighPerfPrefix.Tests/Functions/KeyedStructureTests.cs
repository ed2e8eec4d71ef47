using System.Numerics;
using System.Text;
using HighPerfPrefix.Hashing;
using HighPerfPrefix.Tests.Bits;

namespace HighPerfPrefix.Tests.Functions;

/// <summary>The public forms of the four functions.</summary>
[Trait("Reaches", "Vectors")]
public class KeyedStructureTests
{
    private static readonly string[] Keys = ["", "\0", "\0\0", "żółć", new('x', 900), new('x', 901), .. Enumerable.Range(0, 94).Select(i => $"key {i}")];
    private static readonly byte[][] KeyBytes = Array.ConvertAll(Keys, Encoding.UTF8.GetBytes);
    private static readonly ulong[] Values = Hashed.Values(Keys.Length, i => i % 10 == 0 ? (ulong)i * 1_000 : 7);
    private static readonly bool[] IsMember = Array.ConvertAll(Values, value => value != 7);

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Fact]
    public void AStaticFunctionKeepsThePromisesOfAPart()
    {
        var function = StaticFunction.Build(Keys, Values, cancellationToken: Token);

        Assert.Equal(17, function.Width);
        CheckPart(function, StaticFunction.Open, StaticFunction.Open, (part, i) => part[Keys[i]] == Values[i] & part[KeyBytes[i]] == Values[i]);
    }

    [Fact]
    public void ACompressedFunctionKeepsThePromisesOfAPart() => CheckPart(
        CompressedFunction.Build(Keys, Values, cancellationToken: Token),
        CompressedFunction.Open,
        CompressedFunction.Open,
        (part, i) => part[Keys[i]] == Values[i] & part[KeyBytes[i]] == Values[i]);

    [Fact]
    public void ARelativeDictionaryKeepsThePromisesOfAPart() => CheckPart(
        RelativeDictionary.Build(Keys, IsMember, cancellationToken: Token),
        RelativeDictionary.Open,
        RelativeDictionary.Open,
        (part, i) => part.Contains(Keys[i]) == IsMember[i] & part.Contains(KeyBytes[i]) == IsMember[i]);

    [Fact]
    public void AMinimalPerfectHashKeepsThePromisesOfAPart()
    {
        var hash = MinimalPerfectHash.Build(Keys, cancellationToken: Token);
        long[] numbers = Array.ConvertAll(Keys, key => hash[key]);

        Assert.Equal(Enumerable.Range(0, (int)hash.KeyCount), numbers.Select(number => (int)number).Order());
        CheckPart(hash, MinimalPerfectHash.Open, MinimalPerfectHash.Open, (part, i) =>
            part[KeyBytes[i]] is long number && number >= 0 && number < Math.Max(part.KeyCount, 1)
                ? number == numbers[i]
                : throw new InvalidOperationException("The number is out of range."));
    }

    [Fact]
    public void EqualKeysAreNamedWithTheirPositionsEvenIfTheirValuesAgree()
    {
        string[] keys = ["ant", "bee", "cat", "bee"];
        Action[] builds =
        [
            () => StaticFunction.Build(keys, new ulong[4]),
            () => CompressedFunction.Build(keys, new ulong[4]),
            () => RelativeDictionary.Build(keys, new bool[4]),
            () => MinimalPerfectHash.Build(keys),
        ];

        Assert.All(builds, build => Assert.Contains("positions 1 and 3 are both \"bee\"", Assert.Throws<ArgumentException>(build).Message));
        Assert.Contains("both 0xFF", Assert.Throws<ArgumentException>(() => MinimalPerfectHash.Build(new KeyBatch([255, 255], [0, 1, 2]), 1, Token)).Message);
    }

    [Fact]
    public void KeysThatCollideUnderTheFirstSeedGetAnother()
    {
        (byte[] first, byte[] second) = CollidingKeys();

        using var function = StaticFunction.Build(new KeyBatch([.. first, .. second], [0, 8, 16]), [1, 2], cancellationToken: Token);

        Assert.Equal((1UL, 2UL), (function[first], function[second]));
    }

    [Fact]
    public void BadArgumentsAndCancellationStopABuild()
    {
        PartChecks.AllThrow<ArgumentException>(
            () => StaticFunction.Build(["a"], [1, 2]),
            () => CompressedFunction.Build(["a"], []),
            () => RelativeDictionary.Build(["a"], []),
            () => MinimalPerfectHash.Build(["a", null]),
            () => MinimalPerfectHash.Build(["\uD800"]));
        PartChecks.AllThrow<ArgumentNullException>(() => MinimalPerfectHash.Build((string[])null));
        PartChecks.AllThrow<ArgumentOutOfRangeException>(() => MinimalPerfectHash.Build(Keys, maxThreads: 0));
        PartChecks.AllThrow<OperationCanceledException>(() => MinimalPerfectHash.Build(Keys, 1, new CancellationToken(canceled: true)));
    }

    [Fact]
    public void AWholeKeyHashesLikeItsLongestPrefix()
    {
        var hasher = new PrefixHasher(seed: 3);
        byte[] text = new byte[600];
        new Random(1).NextBytes(text);
        var prefixes = default(PrefixHashes);
        prefixes.Prepare(hasher, text, text.Length);

        for (int length = 1; length <= text.Length; length++)
        {
            Assert.Equal(prefixes.Of(hasher, text, length), hasher.Of(text.AsSpan(0, length)));
        }
    }

    private static void CheckPart<T>(T built, Func<string, OpenOptions, T> openPath, Func<ReadOnlyMemory<byte>, T> openMemory, Func<T, int, bool> isRight)
        where T : KeyedStructure
    {
        int CountRight(T part)
        {
            int right = 0;
            for (int i = 0; i < Keys.Length; i++)
            {
                right += isRight(part, i) ? 1 : 0;
            }

            return right;
        }

        PartChecks.SurvivesSaving(built, openPath, openMemory, opened => Assert.Equal(Keys.Length, CountRight(opened)));
        PartChecks.AllocatesNothing(() => CountRight(built));
        built.Dispose();
        Assert.Throws<ObjectDisposedException>(() => CountRight(built));
    }

    // Euclid's algorithm finds a step whose product with the first word's multiplier is nearly a multiple of 2^128.
    private static (byte[] First, byte[] Second) CollidingKeys()
    {
        BigInteger larger = BigInteger.One << 128, smaller = ((BigInteger)SplitMix.Draw(0, 2) << 64) | SplitMix.Draw(0, 1);
        BigInteger before = 0, step = 1;
        while (before + (larger / smaller * step) is var next && next <= ulong.MaxValue)
        {
            (before, step, larger, smaller) = (step, next, smaller, larger % smaller);
        }

        var hasher = new PrefixHasher(seed: 0);
        return Enumerable.Range(0, 1_000)
            .Select(word => (First: BitConverter.GetBytes((ulong)word), Second: BitConverter.GetBytes((ulong)word + (ulong)step)))
            .First(pair => hasher.Of(pair.First) == hasher.Of(pair.Second));
    }
}
