using HighPerfPrefix.Format;
using HighPerfPrefix.Tests.Payloads;
using HighPerfPrefix.Tests.Support;

namespace HighPerfPrefix.Tests.Damage;

/// <summary>In a debug build, the assertions also catch a read that leaves its section and stays in the file.</summary>
[Trait("Reaches", "Vectors")]
public sealed class MutationTests : IDisposable
{
    private readonly TemporaryDirectory _directory = new();
    private readonly SampleFiles _samples;
    private readonly Exerciser _exerciser;

    public MutationTests() => (_samples, _exerciser) = (new(_directory.PathOf(""), SampleFiles.VariedKeys), new(_directory.PathOf("")));

    public static TheoryData<string> Samples => [.. SampleFiles.Names];

    [Fact]
    public void TheSamplesHoldEveryTypeOfSection() =>
        Assert.Empty(Enum.GetValues<SectionType>().Except(SampleFiles.Names.Select(_samples.Build).SelectMany(SampleFiles.TypesIn)));

    [Theory]
    [MemberData(nameof(Samples))]
    public void AForgedFileAnswersInRangeOrSaysThatItIsDamaged(string sample)
    {
        byte[] intact = _samples.Build(sample);
        _exerciser.Run(intact);
        (long answers, long refusals) = (_exerciser.Answers, _exerciser.Refusals);
        Assert.True(answers > 5, "The intact file should answer its queries.");

        // Opening the files that it names takes longer than all the queries.
        int mutations = Array.Exists(SampleFiles.TypesIn(intact), type => type.NamesCompanions()) ? 200 : 600;
        var mutator = new Mutator(intact);
        for (int mutation = 0; mutation < mutations; mutation++)
        {
            Exception error = Record.Exception(() => _exerciser.Run(mutator.Next()));
            Assert.True(error is null, $"Mutation {mutation}: {error}");
        }

        Assert.True(_exerciser.Answers > answers * mutations / 20, "Many damaged files should open and answer.");
        Assert.True(_exerciser.Refusals > refusals * (mutations + 1), "Some damage should be noticed.");
    }

    [Theory]
    [InlineData("blocked-handles")]
    [InlineData("constant-time")]
    [InlineData("bits")]
    [InlineData("manifest")]
    public void ASectionOfAnotherKindOfFileDoesNoHarm(string sample)
    {
        var mutator = new Mutator(_samples.Build(sample));
        foreach (SectionType type in Enum.GetValues<SectionType>())
        {
            _exerciser.Run(mutator.Rewrite(sections => sections.Add((type, new byte[256]))));
        }
    }

    [Fact]
    public void AForgedSidecarOfRemoteKeysAnswersInRangeOrSaysThatItIsDamaged()
    {
        var mutator = new Mutator(_samples.Build("sidecar"));
        using var client = new HttpClient(new RangesOf(File.ReadAllBytes(_directory.PathOf("lines.txt"))));
        var text = ExternalKeys.FromUrl(new Uri("http://localhost/lines.txt"), new HttpKeyOptions { HttpClient = client });
        for (int mutation = 0; mutation < 60; mutation++)
        {
            File.WriteAllBytes(_directory.PathOf("forged"), mutator.Next());
            Exception error = Record.Exception(() =>
            {
                using var index = PrefixIndex.Open(_directory.PathOf("forged"), text);
                _exerciser.Ask(index);
            });
            Assert.True(
                error is null or IndexFormatException || error.Message.Contains("is not a sidecar", StringComparison.Ordinal),
                $"Mutation {mutation}: {error}");
        }

        Assert.True(_exerciser.Answers > 0 && _exerciser.Refusals > 0, "The damage should reach both outcomes.");
    }

    public void Dispose()
    {
        _exerciser.Dispose();
        _directory.Dispose();
    }

    /// <summary>Answers range requests without a socket.</summary>
    private sealed class RangesOf(byte[] text) : HttpMessageHandler
    {
        protected override Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken)
        {
            var range = request.Headers.Range.Ranges.Single();
            int first = (int)Math.Min(range.From.Value, text.Length - 1), last = (int)Math.Min(range.To.Value, text.Length - 1);
            var content = new ByteArrayContent(text[first..(last + 1)]) { Headers = { ContentRange = new(first, last, text.Length) } };
            return Task.FromResult(new HttpResponseMessage(System.Net.HttpStatusCode.PartialContent) { Content = content });
        }
    }
}
