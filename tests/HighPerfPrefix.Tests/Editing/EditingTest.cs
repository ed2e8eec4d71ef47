using HighPerfPrefix.Tests.Support;

namespace HighPerfPrefix.Tests.Editing;

/// <summary>Gives each test a folder of its own, and a path there to edit.</summary>
public abstract class EditingTest : IDisposable
{
    private protected TemporaryDirectory Folder { get; } = new();

    protected string Edited => Folder.PathOf("edited");

    public void Dispose()
    {
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    protected static void AssertRefused<T>(string complaint, Action action)
        where T : Exception => Assert.Contains(complaint, Assert.ThrowsAny<T>(action).Message, StringComparison.Ordinal);

    protected static void AssertProblem(FormatProblem expected, Action action) => Assert.Equal(expected, Assert.Throws<IndexFormatException>(action).Problem);

    protected PrefixIndexEditor EditIndex() => PrefixIndexEditor.Open(Edited, History.AtOnce);

    /// <summary>Writes the file to edit, with the first commits of a history.</summary>
    private protected History Write(string kind = "blocked", int commits = 0, int keyCount = 40)
    {
        var history = new History(kind, keyCount);
        history.Write(Edited, commits);
        return history;
    }
}
