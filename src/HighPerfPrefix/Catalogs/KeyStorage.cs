namespace HighPerfPrefix;

/// <summary>Where an index keeps its keys.</summary>
public enum KeyStorage
{
    /// <summary>In the index, so that one file answers every query.</summary>
    Embedded,

    /// <summary>Nowhere. The index answers weak queries, and the others when it is opened with an <see cref="IKeyStore"/>.</summary>
    None,

    /// <summary>In the index, compressed. One file answers every query, and a read decodes part of a block of at most eight keys.</summary>
    Compressed = 2,

    /// <summary>In your own sorted text file, on disk or behind a URL. <see cref="PrefixIndex.BuildSidecar"/> builds such an index.</summary>
    External = 3,
}
