using HighPerfPrefix.Format;

namespace HighPerfPrefix.Engines;

/// <summary>
/// An engine's sections, held in memory while it is built: its builder reads the keys from the very file
/// that the sections go to.
/// </summary>
internal sealed class EngineSections : IDisposable
{
    private readonly SortedDictionary<SectionType, LayoutWriter> _layouts = [];

    public LayoutWriter Add(SectionType type)
    {
        var layout = new LayoutWriter();
        _layouts.Add(type, layout);
        return layout;
    }

    public void WriteTo(IndexFileWriter file)
    {
        foreach ((SectionType type, LayoutWriter layout) in _layouts)
        {
            file.AddSection(type, layout.Region);
        }
    }

    public void Dispose()
    {
        foreach (LayoutWriter layout in _layouts.Values)
        {
            layout.Dispose();
        }
    }
}
