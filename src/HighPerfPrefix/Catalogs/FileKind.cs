using HighPerfPrefix.Format;

namespace HighPerfPrefix.Catalogs;

/// <summary>Which class opens a file.</summary>
internal enum FileKind
{
    /// <summary>An index or a manifest. Whatever else a file may hold counts as one, and opening it says what is wrong.</summary>
    Index,

    /// <summary>An index of one text file that lies elsewhere.</summary>
    Sidecar,

    Table,
    Suggester,
}

internal static class FileKinds
{
    /// <summary>Reads only the file's header and section table.</summary>
    public static FileKind Of(string path)
    {
        using var file = IndexFile.Open(path);
        return Of(file);
    }

    public static FileKind Of(IndexFile file) =>
        file.Has(SectionType.TableColumns) ? FileKind.Table
        : file.Has(SectionType.SuggesterTexts) ? FileKind.Suggester
        : file.Has(SectionType.TextFile) ? FileKind.Sidecar
        : FileKind.Index;
}
