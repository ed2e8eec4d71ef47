using System.Globalization;
using System.Net.Http.Headers;

namespace HighPerfPrefix.Http;

/// <summary>Reads a header such as <c>RateLimit: "resolvers";r=0;t=55</c>, which says that a quota has no requests left for 55 seconds.</summary>
internal static class RateLimit
{
    /// <summary>The time until every quota that is used up is renewed, or null if none is named.</summary>
    public static TimeSpan? TimeToRenewal(HttpResponseHeaders headers)
    {
        IEnumerable<string> lines = headers.TryGetValues("RateLimit", out IEnumerable<string>? values) ? values : [];
        int? seconds = lines.SelectMany(line => line.Split(',')).Where(quota => Parameter(quota, "r") == 0).Max(quota => Parameter(quota, "t"));
        return seconds is null ? null : TimeSpan.FromSeconds(seconds.Value);
    }

    private static int? Parameter(string quota, string name)
    {
        foreach (string parameter in quota.Split(';', StringSplitOptions.TrimEntries))
        {
            if (parameter.Split('=') is [string key, string value] && key == name
                && int.TryParse(value, NumberStyles.None, CultureInfo.InvariantCulture, out int number))
            {
                return number;
            }
        }

        return null;
    }
}
