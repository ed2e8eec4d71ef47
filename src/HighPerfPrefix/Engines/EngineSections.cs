using HighPerfPrefix.Format;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Engines;

/// <summary>
/// An engine's sections, held back while it is built: its builder reads the keys from the very file
/// that the sections go to.
/// </summary>
internal sealed class EngineSections : IDisposable
{
    private readonly SortedDictionary<SectionType, (Action<IndexFileWriter> Append, uint Flags)> _sections = [];
    private readonly List<IDisposable> _owners = [];

    public LayoutWriter Add(SectionType type)
    {
        LayoutWriter layout = Keep(new LayoutWriter());
        _sections.Add(type, (file => file.Append(layout.Region), 0));
        return layout;
    }

    /// <summary>Adds a section that writes itself.</summary>
    public void Add(SectionType type, Action<IndexFileWriter> append) => _sections.Add(type, (append, 0));

    /// <summary>Adds a section of one array, after any words, without a copy. Give its owner to <see cref="Keep"/>.</summary>
    public void AddArray(SectionType type, Region content, params long[] leadingWords) => AddArrays(type, leadingWords, content);

    /// <summary>Adds a section of several arrays, likewise.</summary>
    public void AddArrays(SectionType type, long[] leadingWords, params Region[] arrays)
    {
        _sections.Add(type, (Append, 0));

        void Append(IndexFileWriter file)
        {
            Array.ForEach(leadingWords, file.AppendCount);
            Array.ForEach(arrays, file.AppendArray);
        }
    }

    /// <summary>Adds a section of arrays that a reader may ignore, likewise.</summary>
    public void AddOptional(SectionType type, params Region[] arrays) =>
        _sections.Add(type, (file => Array.ForEach(arrays, file.AppendArray), Section.OptionalFlag));

    /// <summary>Takes something over, to dispose it with the sections.</summary>
    public T Keep<T>(T owner)
        where T : IDisposable
    {
        _owners.Add(owner);
        return owner;
    }

    /// <summary>The sections of reversed keys only speed searches up, so a reader may ignore them.</summary>
    public void WriteTo(IndexFileWriter file, bool areReversed = false)
    {
        foreach ((SectionType type, (Action<IndexFileWriter> append, uint flags)) in _sections)
        {
            append(file);
            file.EndSection(areReversed ? type.Reversed() : type, areReversed ? Section.OptionalFlag : flags);
        }
    }

    public void Dispose()
    {
        _owners.ForEach(owner => owner.Dispose());
        _owners.Clear();
    }
}
