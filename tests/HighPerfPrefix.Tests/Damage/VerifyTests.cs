using HighPerfPrefix.Format;
using HighPerfPrefix.Memory;
using HighPerfPrefix.Tests.Support;

namespace HighPerfPrefix.Tests.Damage;

public sealed class VerifyTests : IDisposable
{
    private readonly TemporaryDirectory _directory = new();
    private readonly SampleFiles _samples;

    public VerifyTests() => _samples = new(_directory.PathOf(""), ["a", "ab", "c"]);

    /// <summary>Each way to verify. The other structures of one section share theirs with the counter.</summary>
    [Theory]
    [InlineData("payloads")]
    [InlineData("sidecar")]
    [InlineData("manifest")]
    [InlineData("tokens")]
    [InlineData("bits")]
    [InlineData("table")]
    [InlineData("approximate-counter")]
    public void EveryFlippedBitAndEveryCutIsNoticed(string sample) => AssertNoticed(_samples.Build(sample), step: 1, content =>
    {
        using StoredStructure structure = sample switch
        {
            "tokens" => TokenIndex.Open<ushort>(content),
            "bits" => BitPrefixIndex.Open(content),
            "table" => PrefixTable.Open(content),
            "approximate-counter" => ApproximateCounter.Open(content),
            "payloads" => PrefixIndex.Open(content),
            _ => PrefixIndex.Open(IndexFile.Open(new PinnedMemory(content), _directory.PathOf("damaged")), keys: null),
        };
        structure.Verify(Indexes.Token);
    });

    /// <summary>A shard is one of the files above, so a sample of its bits shows that a manifest verifies it.</summary>
    [Theory]
    [InlineData("sidecar", "lines.hpx", "lines.txt", 1)]
    [InlineData("manifest-of-sidecars", "external.hpx", "external1.txt", 1)]
    [InlineData("manifest-of-sidecars", "external.hpx", "external1.hpx", 61)]
    public void DamageToANamedFileIsNoticed(string sample, string indexName, string companionName, int step)
    {
        _samples.Build(sample);
        byte[] intact = File.ReadAllBytes(_directory.PathOf(companionName));
        AssertNoticed(intact, step, content =>
        {
            using (var companion = File.OpenHandle(_directory.PathOf(companionName), FileMode.Open, FileAccess.Write))
            {
                RandomAccess.Write(companion, content.Span, fileOffset: 0);
                RandomAccess.SetLength(companion, content.Length);
            }

            using var index = PrefixIndex.Open(_directory.PathOf(indexName));
            index.Verify(Indexes.Token);
        });
    }

    public void Dispose() => _directory.Dispose();

    private static void AssertNoticed(byte[] file, int step, Action<ReadOnlyMemory<byte>> openAndVerify)
    {
        openAndVerify(file);
        for (int bit = 0; bit < 8 * file.Length; bit += step)
        {
            file[bit / 8] ^= (byte)(1 << (bit % 8));
            Assert.True(IsRefused(file), $"Bit {bit} was flipped unnoticed.");
            file[bit / 8] ^= (byte)(1 << (bit % 8));
        }

        for (int length = 0; length < file.Length; length += step)
        {
            Assert.True(IsRefused(file.AsMemory(0, length)), $"The cut at {length} went unnoticed.");
        }

        bool IsRefused(ReadOnlyMemory<byte> content)
        {
            try
            {
                openAndVerify(content);
                return false;
            }
            catch (Exception error) when (error is IndexFormatException or MissingCompanionException)
            {
                return true;
            }
        }
    }
}
