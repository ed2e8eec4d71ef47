using HighPerfPrefix.Tests.Support;

namespace HighPerfPrefix.Tests.Index;

// What a damaged file may do.
public abstract partial class IndexBehaviour
{
    // Small enough to damage in every bit, with two heavy nodes and a deep branching.
    private static readonly Scenario Small = new([.. KeySets.Numbers(70).Select(byte[] (key) => [7, .. key]), [9], new byte[31], new byte[32]], probeCount: 24);

    [Fact]
    public void VerifyCatchesEverySingleFlippedBit()
    {
        byte[] file = Indexes.BuildBytes(Small.Keys, options);
        OpenAndVerify();
        for (int bit = 0; bit < 8 * file.Length; bit++)
        {
            file[bit / 8] ^= (byte)(1 << (bit % 8));
            Assert.Throws<IndexFormatException>(OpenAndVerify);
            file[bit / 8] ^= (byte)(1 << (bit % 8));
        }

        void OpenAndVerify()
        {
            using var index = PrefixIndex.Open(file);
            index.Verify(Indexes.Token);
        }
    }

    [Fact]
    public unsafe void ADamagedFileAnswersWithinItsKeysOrSaysThatItIsDamaged()
    {
        byte[] file = Indexes.BuildBytes(Small.Keys, options);
        using var guarded = new GuardedBuffer(file.Length);
        var queries = new PackedQueries(Small.Probes);
        var ranges = new RankRange[Small.Probes.Length];
        var random = new Random(4);
        int answered = 0, refused = 0;
        for (int position = 0; position < file.Length; position++)
        {
            byte[] damaged = [.. file];
            damaged[position] ^= (byte)random.Next(1, 256);
            try
            {
                fixed (byte* address = guarded.Place(damaged, atEnd: true))
                {
                    using var index = PrefixIndex.Open((nint)address, damaged.Length);
                    foreach (Probe probe in Small.Probes)
                    {
                        index.AssertWithinKeys(index.LocateWeak(probe.Text));
                        index.AssertWithinKeys(index.Locate(probe.Text));
                        Assert.InRange(index.Rank(probe.Text), 0, index.KeyCount);
                    }

                    index.Locate(queries.Batch, ranges);
                    Array.ForEach(ranges, index.AssertWithinKeys);
                    Drain(index.Search(""u8));
                    answered++;
                }
            }
            catch (IndexFormatException)
            {
                refused++;
            }
        }

        Assert.True(answered > 0 && refused > 0, $"{answered} files answered and {refused} were refused; the damage should reach both outcomes.");
    }
}
