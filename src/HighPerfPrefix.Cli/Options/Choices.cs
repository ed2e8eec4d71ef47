using System.CommandLine;
using HighPerfPrefix.Cli.Input;

namespace HighPerfPrefix.Cli.Options;

/// <summary>The names of the library's engines, key stores and other choices on the command line. The first is the default, if one applies.</summary>
internal static class Choices
{
    public static readonly Choices<IndexEngine> Engines = new(
    [
        ("blocked", IndexEngine.Blocked),
        ("auto", IndexEngine.Auto),
        ("automaton", IndexEngine.Automaton),
        ("grammar", IndexEngine.Grammar),
        ("paged", IndexEngine.Paged),
        ("zfast", IndexEngine.ZFast),
        ("constant-time", IndexEngine.ConstantTime),
    ]);

    public static readonly Choices<KeyStorage> Keys = new(
    [
        ("embed", KeyStorage.Embedded),
        ("compress", KeyStorage.Compressed),
        ("external", KeyStorage.External),
        ("none", KeyStorage.None),
    ]);

    public static readonly Choices<TextFolding> Normalizations = new(
    [
        ("none", TextFolding.None),
        ("nfc", TextFolding.NormalizeNfc),
    ]);

    public static readonly Choices<ValueMode> Conflicts = new(
    [
        ("error", ValueMode.Unique),
        ("first", ValueMode.First),
        ("last", ValueMode.Last),
    ]);

    public static readonly Choices<CountPlace> CountPlaces = new(
    [
        ("first", CountPlace.First),
        ("last", CountPlace.Last),
    ]);

    public static readonly Choices<int?> Typos = new([("auto", null), ("0", 0), ("1", 1), ("2", 2)]);

    public static string NormalizationOf(TextFolding folding) => Normalizations.NameOf(folding & ~TextFolding.IgnoreCase);
}

/// <summary>A table of the values that an option accepts.</summary>
internal sealed class Choices<T>((string Name, T Value)[] rows)
{
    public string NameOf(T value) => rows.First(row => EqualityComparer<T>.Default.Equals(row.Value, value)).Name;

    public T ValueOf(string name) => rows.First(row => row.Name == name).Value;

    /// <summary>An option that takes these names, and any <paramref name="others"/> that its command reads itself.</summary>
    public Option<string> ToOption(string name, string description, bool hasDefault = true, params string[] others)
    {
        string[] names = [.. rows.Select(row => row.Name), .. others];
        var option = new Option<string>(name) { Description = description, HelpName = string.Join('|', names) };
        option.DefaultValueFactory = hasDefault ? _ => names[0] : null;
        option.CompletionSources.Add(names);
        option.Validators.Add(result =>
        {
            if (result.Tokens is [var given] && !names.Contains(given.Value))
            {
                result.AddError($"{name} takes {string.Join(" or ", names)}, not '{given.Value}'");
            }
        });
        return option;
    }
}
