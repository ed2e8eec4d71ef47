using System.Globalization;
using HighPerfPrefix.Benchmarks.Applications;

namespace HighPerfPrefix.Benchmarks.Changes;

/// <summary>The mean microseconds of a round's commits, and of the queries that followed them.</summary>
internal readonly record struct Round(double Change, double Query)
{
    public double Both => Change + Query;
}

/// <summary>A program that edits a copy of its database, and times itself. docs/contributing.md has the protocol.</summary>
internal sealed class EditingPeer : IDisposable
{
    public const string Sqlite = "SQLite";

    private readonly WorkingCopy _copy;
    private readonly LinePeer _program;

    public EditingPeer(string name, string program, string database)
    {
        (Name, _copy) = (name, new WorkingCopy(database));
        _program = new LinePeer(program, _copy.Path);
    }

    public static (string Name, string File)[] OfKeys => [(Sqlite, "sqlite-editor"), ("LMDB", "lmdb-editor")];

    public string Name { get; }

    public string Path => _copy.Path;

    /// <summary>Commits each change by itself and then counts its key, which must give the expected count.</summary>
    public Round CommitEach(string changesFile, long[] expected)
    {
        long[] reply = Ask(2 + expected.Length, changesFile);
        Workbench.Require(reply.AsSpan(2).SequenceEqual(expected), $"{Name} does not see one of its changes.");
        return new Round(reply[0] / 1e3 / expected.Length, reply[1] / 1e3 / expected.Length);
    }

    public (double Seconds, long Digest) CommitInBulk(string changesFile)
    {
        long[] reply = Ask(2, changesFile, Workbench.PerCommit);
        return (reply[0] / 1e9, reply[1]);
    }

    public void Dispose()
    {
        _program.Dispose();
        _copy.Dispose();
    }

    private long[] Ask(int numbers, params object[] fields) =>
        Array.ConvertAll(_program.Ask(numbers, fields), line => long.Parse(line, CultureInfo.InvariantCulture));
}
