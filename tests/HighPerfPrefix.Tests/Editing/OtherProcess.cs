using System.Diagnostics;
using System.Globalization;
using HighPerfPrefix.Tests.Support;

namespace HighPerfPrefix.Tests.Editing;

/// <summary>An editor of a <see cref="History"/> in a process of its own. It prints the number of the commit it found, and of each it makes.</summary>
internal sealed class OtherProcess : IDisposable
{
    public const string Command = "edit-history";

    private readonly Process _process;

    /// <param name="history">The arguments of the history.</param>
    /// <param name="path">Its file.</param>
    /// <param name="lastCommit">After this one the editor stays open until its input ends.</param>
    /// <param name="commitsPerCheckpoint">How often it asks for one.</param>
    public OtherProcess((string Kind, int Keys, int Changes) history, string path, int lastCommit = int.MaxValue, int commitsPerCheckpoint = int.MaxValue)
    {
        string[] task = [Command, history.Kind, path, $"{history.Keys}", $"{history.Changes}", $"{lastCommit}", $"{commitsPerCheckpoint}"];
        var start = new ProcessStartInfo(OwnProcess.Self[0], [.. OwnProcess.Self[1..], .. task]);
        start.RedirectStandardInput = start.RedirectStandardOutput = true;

        // A process that is killed would leave its debugger's pipes behind.
        start.Environment["DOTNET_EnableDiagnostics"] = "0";
        _process = Process.Start(start);
    }

    /// <summary>The last number that has been read.</summary>
    public int Acknowledged { get; private set; } = -1;

    /// <summary>The other process's part.</summary>
    public static int Run(string[] task)
    {
        (string path, int[] numbers) = (task[1], Array.ConvertAll(task[2..], number => int.Parse(number, CultureInfo.InvariantCulture)));
        var history = new History(task[0], numbers[0], numbers[1]);
        using FileEditor editor = history.Edit(path);
        using StoredStructure found = History.SnapshotOf(editor);
        using Stream output = Console.OpenStandardOutput();

        // One write for each line, so that a kill cannot cut one.
        void Print(int commit) => output.Write(System.Text.Encoding.ASCII.GetBytes($"{commit}\n"));

        Print(History.ClaimOf(found));
        for (int commit = History.ClaimOf(found) + 1; commit <= numbers[2]; commit++)
        {
            history.Commit(editor, commit);
            Print(commit);
            if (commit % numbers[3] == 0)
            {
                editor.Checkpoint();
            }
        }

        Console.In.ReadToEnd();
        return 0;
    }

    /// <summary>Waits for the next number.</summary>
    public int Read() => TryRead() ? Acknowledged : throw new EndOfStreamException("The editor's process ended too soon.");

    /// <summary>Returns the last commit that it acknowledged.</summary>
    public int Kill()
    {
        Assert.False(_process.HasExited, "The editor's process ended by itself.");
        _process.Kill();
        _process.WaitForExit();
        while (TryRead())
        {
        }

        return Acknowledged;
    }

    public void Finish()
    {
        _process.StandardInput.Close();
        Assert.True(_process.WaitForExit(Worker.Patience));
        Assert.Equal(0, _process.ExitCode);
    }

    public void Dispose()
    {
        _process.Kill();
        _process.WaitForExit();
        _process.Dispose();
    }

    private bool TryRead()
    {
        string line = _process.StandardOutput.ReadLine();
        Acknowledged = line is null ? Acknowledged : int.Parse(line, CultureInfo.InvariantCulture);
        return line is not null;
    }
}
