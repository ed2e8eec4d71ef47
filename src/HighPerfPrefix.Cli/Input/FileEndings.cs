namespace HighPerfPrefix.Cli.Input;

/// <summary>What an input's name says of its content.</summary>
internal static class FileEndings
{
    private static readonly string[] Packings = ["", ".gz", ".zst"];

    /// <summary>Whether a name has an ending such as .tsv, perhaps before that of its packing.</summary>
    public static bool Has(string name, string ending) =>
        Array.Exists(Packings, packing => name.EndsWith(ending + packing, StringComparison.OrdinalIgnoreCase));
}
