using System.Diagnostics;
using System.Globalization;

namespace HighPerfPrefix.Tests.Editing;

/// <summary>Kills a real editor at a random moment, while this process reads. The next editor goes on from what it left.</summary>
public sealed class KilledWriterTests : EditingTest
{
    private const int Keys = 300, Changes = 20, CommitsPerCheckpoint = 7;

    [Theory]
    [InlineData("blocked", 3)]
    [InlineData("paged", 1)]
    [InlineData("suggester", 1)]
    public void AKilledWriterLosesNoAcknowledgedCommit(string kind, int kills) => Kill(kind, kills, seed: 1);

    /// <summary>The build's target `soak` runs this.</summary>
    [Fact(Explicit = true)]
    public void Soak()
    {
        int kills = int.Parse(Environment.GetEnvironmentVariable("HPPREFIX_KILLS") ?? "1000", CultureInfo.InvariantCulture), seed = Random.Shared.Next();
        Parallel.ForEach([("blocked", kills - (2 * (kills / 4))), ("paged", kills / 4), ("suggester", kills / 4)], ((string Kind, int Kills) share) =>
            Console.WriteLine($"{share.Kind}, seed {seed}: {Kill(share.Kind, share.Kills, seed)}"));
    }

    /// <summary>Returns where the kills fell.</summary>
    private string Kill(string kind, int kills, int seed)
    {
        string folder = Directory.CreateDirectory(Folder.PathOf(kind)).FullName, path = Path.Join(folder, "edited");
        (var history, var random) = (new History(kind, Keys, Changes), new Random(seed));
        history.Write(path);
        (int found, int unacknowledged, int inReplacing) = (0, 0, 0);
        for (int kill = 0; kill < kills; kill++)
        {
            using StoredStructure before = history.Open(path);
            using var writer = new OtherProcess((kind, Keys, Changes), path, commitsPerCheckpoint: CommitsPerCheckpoint);
            Assert.Equal(found, writer.Read());
            for (int commits = random.Next(2 * CommitsPerCheckpoint); commits > 0; commits--)
            {
                Assert.InRange(writer.Read(), 0, history.Check(() => History.Latest(before)));
            }

            // A commit takes under a millisecond, and the first checkpoint of a process many.
            var pause = TimeSpan.FromMicroseconds(random.Next(1 << random.Next(6, 16)));
            for (long began = Stopwatch.GetTimestamp(); Stopwatch.GetElapsedTime(began) < pause;)
            {
                Thread.Yield();
            }

            int acknowledged = writer.Kill();
            Assert.Equal(found, history.Check(before));
            found = history.Check(path);
            Assert.InRange(found, acknowledged, acknowledged + 1);
            Assert.Equal(found, history.Check(() => History.Latest(before)));
            string[] leftOver = Directory.GetFiles(folder, "*.tmp");
            Array.ForEach(leftOver, File.Delete);
            (unacknowledged, inReplacing) = (unacknowledged + found - acknowledged, inReplacing + Math.Sign(leftOver.Length));
        }

        using (FileEditor last = history.Edit(path))
        {
            history.Commit(last, found + 1);
        }

        Assert.Equal(found + 1, history.Check(path));
        return $"{kills} kills in {found} commits; {unacknowledged} fell just before an acknowledgement, and {inReplacing} in the writing of a new file";
    }
}
