using HighPerfPrefix.Cli.Output;

namespace HighPerfPrefix.Cli.Input;

/// <summary>Turns lines into the keys of a build, and counts what the user should hear about. With no builder it only counts.</summary>
internal sealed class KeyIntake(PrefixIndexBuilder? builder, TextFormat format, bool trims)
{
    public long Lines { get; private set; }

    /// <summary>Lines dropped for holding nothing but spaces and tabs. Of keys that end in NUL, only an empty one is, unless they are trimmed or stay in place.</summary>
    public long Blank { get; private set; }

    /// <summary>Keys that start or end with a space or a tab, which an editor does not show and a query must match.</summary>
    public long Padded { get; private set; }

    public void Add(LineBatch batch)
    {
        Lines += batch.Count;
        for (int i = 0; i < batch.Count; i++)
        {
            ReadOnlySpan<byte> line = batch[i];
            if (line.IsEmpty || IsPadding(line[0]) || IsPadding(line[^1]))
            {
                ReadOnlySpan<byte> trimmed = line.Trim(" \t"u8);
                line = trims ? trimmed : line;
                if (format is { EndsInNul: true, StaysInPlace: false } ? line.IsEmpty : trimmed.IsEmpty)
                {
                    Blank++;
                    continue;
                }

                Padded += trims ? 0 : 1;
            }

            try
            {
                builder?.Add(line);
            }
            catch (ArgumentException)
            {
                // The readers keep to the fixed limit, but folding can lengthen a key, and a memory limit sets a lower one.
                throw new CommandException($"{batch.Source} {format.Unit} {batch.LineOf(i)} is too long a key ({Units.Size(line.Length)}); a stored key may take {PrefixIndexBuilder.MaxKeyLength >> 20} MiB, and a sixteenth of --memory, so shorten it or raise that.");
            }
        }
    }

    /// <summary>What became of the input, given how many keys the index has.</summary>
    public string Summary(long keyCount, string unit) =>
        $"from {Units.Count(Lines, unit)} ({Blank:N0} blank, {Lines - Blank - keyCount:N0} duplicate)" +
        (Padded == 0 ? "" : $"; spaces or tabs at the ends of {Units.Count(Padded, unit)} were kept{(format.StaysInPlace ? "" : " (--trim drops them)")}");

    private static bool IsPadding(byte value) => value is (byte)' ' or (byte)'\t';
}
