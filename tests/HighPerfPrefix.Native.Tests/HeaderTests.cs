using System.Text.RegularExpressions;
using HighPerfPrefix.Tests.Shared;

namespace HighPerfPrefix.Native.Tests;

public class HeaderTests
{
    private static readonly string Header = File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "hpprefix.h"));

    [Fact]
    public void TheHeaderDeclaresExactlyWhatIsExported()
    {
        string[] differences = Differences(Header);
        Assert.True(differences is [], string.Join('\n', differences));
    }

    [Fact]
    public void TheHeaderKeepsItsPromisedSurface() => SurfaceListing.AssertIs("c", Declarations(Header).SelectMany(PromisesOf));

    [Theory]
    [InlineData("void hpprefix_close(hpprefix_index *index);", "", "hpprefix_close")]
    [InlineData("void hpprefix_close(", "void hpprefix_extra(void); void hpprefix_close(", "hpprefix_extra")]
    [InlineData("uint32_t number,", "uint64_t number,", "hpprefix_get_part")]
    [InlineData("uint64_t offset, uint64_t limit, hpprefix_visit", "uint64_t limit, uint64_t offset, hpprefix_visit", "hpprefix_search(")]
    [InlineData("(*hpprefix_cancel_fn)(void *context)", "(*hpprefix_cancel_fn)(char *context)", "hpprefix_set_cancel_callback")]
    public void AChangeToAFunctionIsNoticed(string original, string changed, string culprit)
    {
        string[] differences = Differences(Header.Replace(original, changed, StringComparison.Ordinal));
        Assert.NotEmpty(differences);
        Assert.All(differences, difference => Assert.Contains(culprit, difference, StringComparison.Ordinal));
    }

    private static List<string> Declarations(string header)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "The C library is built for Linux.");
        return HeaderDeclarations.Parse(header);
    }

    // A struct that starts with its size may grow, so it promises each field and not the whole. The release's number changes.
    private static IEnumerable<string> PromisesOf(string declaration) =>
        Regex.Match(declaration, @"^(struct \w+) of \d+ bytes: (size_t size at 0.*)") is { Success: true } sized
            ? sized.Groups[2].Value.Split(", ").Select(field => $"{sized.Groups[1]} has {field}")
            : [Regex.Replace(declaration, @"(?<=^HPPREFIX_VERSION_\w+) = .*", "")];

    private static string[] Differences(string header)
    {
        // The structs and constants are generated, which leaves the functions.
        string[] declared = [.. Declarations(header).Where(line => Regex.IsMatch(line, @"^\S+ hpprefix_\w+\("))], exported = [.. ExportedDeclarations.All()];
        return [.. declared.Except(exported).Select(line => $"only in the header: {line}"), .. exported.Except(declared).Select(line => $"only in C#: {line}")];
    }
}
