using System.Text;
using HighPerfPrefix.Tests.Payloads;

namespace HighPerfPrefix.Tests.Remote;

/// <summary>Gives each test a site of its own.</summary>
public abstract class RemoteTest : IDisposable
{
    /// <summary>Only a failing test waits this long. It is less than a request's time-out.</summary>
    protected static readonly TimeSpan Patience = TimeSpan.FromSeconds(20);

    private protected Site Site { get; } = new();

    public void Dispose()
    {
        Site.Dispose();
        GC.SuppressFinalize(this);
    }

    protected static void AssertProblem(FormatProblem expected, Action query)
    {
        IndexFormatException error = Assert.Throws<IndexFormatException>(query);
        Assert.Equal(expected, error.Problem);
        Assert.DoesNotContain("secret", error.ToString(), StringComparison.Ordinal);
    }

    private protected static void AssertHas(PrefixIndex index, Row row)
    {
        Assert.True(index.TryGetValue(row.Key, out ReadOnlySpan<byte> value));
        Assert.Equal((row.Value, row.Weight), (Encoding.UTF8.GetString(value), index.Sum(row.Key)));
    }
}
