using HighPerfPrefix.Format;

namespace HighPerfPrefix;

/// <summary>What a <see cref="PrefixTable"/> holds and how large it is.</summary>
/// <example>
/// <code>
/// using var builder = new PrefixTableBuilder(["town", "country"]);
/// builder.AddRow("Bergen", "Norway");
/// builder.AddRow("Oslo", "Norway");
/// using PrefixTable table = builder.Build();
///
/// // The distinct values of each column.
/// Console.WriteLine(string.Join(' ', table.Info.Columns.Select(column => column.KeyCount))); // 2 1
/// </code>
/// </example>
public sealed class TableInfo
{
    internal TableInfo(IndexFile file, IndexInfo[] columns)
    {
        FormatVersion = (int)file.Header.Version;
        FileBytes = file.Content.Length;
        Columns = columns;
        Parts = [.. file.Sections.Select(section => new IndexPart(section.Type.DisplayName(), section.Length))];
    }

    /// <summary>The version of the file format.</summary>
    public int FormatVersion { get; }

    /// <summary>The size of the whole file.</summary>
    public long FileBytes { get; }

    /// <summary>Each column's index, whose keys are the column's distinct values. All have one engine, storage and folding.</summary>
    public IReadOnlyList<IndexInfo> Columns { get; }

    /// <summary>The file's sections, in order.</summary>
    public IReadOnlyList<IndexPart> Parts { get; }
}
