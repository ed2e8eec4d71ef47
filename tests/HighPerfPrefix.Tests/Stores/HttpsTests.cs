using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using HighPerfPrefix.Http;
using HighPerfPrefix.Tests.Support;

namespace HighPerfPrefix.Tests.Stores;

public sealed class HttpsTests : HttpTest
{
    private static readonly X509Certificate2 Certificate = SelfSignedForLoopback();
    private static readonly HttpKeyOptions Trusting = Options with { SharedClient = TrustingClient() };

    [Fact]
    public void KeysComeOverATrustedConnection()
    {
        using var server = new FaultyServer(Certificate, Text);
        using PrefixIndex index = Open(server, Trusting);
        AssertAnswers(index);
        index.Verify(Indexes.Token);
    }

    [Fact]
    public void AnUntrustedServerGetsNoRequest()
    {
        using var server = new FaultyServer(Certificate, Text);
        using PrefixIndex index = Open(server);
        AssertFails(index, "is not trusted; check its certificate");
        Assert.Equal(0, server.Requests);
    }

    [Fact]
    public void ARedirectToHttpsIsFollowed()
    {
        using FaultyServer secure = new(Certificate, Text), plain = new(Text, $"301 {secure.Origin}");
        using PrefixIndex index = Open(plain, Trusting);
        AssertAnswers(index);
        Assert.Equal(1, secure.Requests);
    }

    [Fact]
    public void ARedirectToHttpIsRefusedByName()
    {
        using FaultyServer plain = new(Text), secure = new(Certificate, Text, $"302 {plain.Origin}/keys.txt?secret");
        using PrefixIndex index = Open(secure, Trusting);
        AssertFails(index, $"redirects from https to {plain.Origin}, which is refused");
        Assert.Equal((1, 0), (secure.Requests, plain.Requests));
    }

    private static X509Certificate2 SelfSignedForLoopback()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(IPAddress.Loopback);
        var request = new CertificateRequest("CN=loopback", key, HashAlgorithmName.SHA256) { CertificateExtensions = { names.Build() } };
        return request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
    }

    // The library's own handler, with one more trusted certificate.
    private static HttpClient TrustingClient()
    {
        SocketsHttpHandler handler = RangeRequester.CreateHandler(useProxy: false);
        handler.SslOptions.CertificateChainPolicy = new X509ChainPolicy
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            CustomTrustStore = { Certificate },
            RevocationMode = X509RevocationMode.NoCheck,
        };
        return RangeRequester.CreateClient(handler);
    }
}
