using System.Diagnostics;
using HighPerfPrefix.Format;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Bits;

/// <summary>Writes the layout of a <see cref="BitVector"/>, in time linear in its words.</summary>
internal static class BitVectorBuilder
{
    // One 32-bit sample to five lines is 1.25%.
    private const int MinLinesPerSample = 5;

    /// <summary>Writes the first <paramref name="length"/> bits of <paramref name="words"/>.</summary>
    public static void Write(LayoutWriter layout, Region words, long length, SelectTables tables = SelectTables.Both)
    {
        Debug.Assert(length is >= 0 and <= BitVector.MaxLength);
        using NativeList<byte> lines = CopyToLines(words, length);
        using NativeList<long> onesBefore = CountLines(lines.Region);
        layout.WriteCount(length);
        layout.WriteCount(onesBefore[onesBefore.Count - 1]);
        layout.WriteArray(lines.Region);
        WriteRankTable(layout, onesBefore);
        WriteSelectTable(layout, tables.HasFlag(SelectTables.Ones) ? onesBefore.Count - 1 : 0, line => onesBefore[line]);
        WriteSelectTable(
            layout,
            tables.HasFlag(SelectTables.Zeros) ? onesBefore.Count - 1 : 0,
            line => Math.Min(line * RankTable.LineBits, length) - onesBefore[line]);
    }

    private static NativeList<byte> CopyToLines(Region words, long length)
    {
        long size = RankTable.LinesFor(length) * RankTable.LineBytes;
        var lines = new NativeList<byte>();
        lines.Reserve(size);
        foreach (Region chunk in words.Slice(0, length >> 3).Chunks())
        {
            lines.AddRange(chunk.AsSpan());
        }

        if ((length & 7) != 0)
        {
            lines.Add((byte)(words.Read<byte>(length >> 3) & WordBits.LowMask((int)(length & 7))));
        }

        lines.Resize(size);
        return lines;
    }

    /// <summary>The ones before each line, and then the total.</summary>
    private static NativeList<long> CountLines(Region lines)
    {
        long lineCount = lines.Length / RankTable.LineBytes;
        var onesBefore = new NativeList<long>(lineCount + 1);
        for (long line = 0; line < lineCount; line++)
        {
            ReadOnlySpan<ulong> words = lines.Slice(line * RankTable.LineBytes, RankTable.LineBytes).Words;
            onesBefore[line + 1] = onesBefore[line] + WordBits.CountOnes(words);
        }

        return onesBefore;
    }

    private static void WriteRankTable(LayoutWriter layout, NativeList<long> onesBefore)
    {
        long lineCount = onesBefore.Count - 1;
        using var groupCounts = new NativeList<long>((lineCount >> RankTable.GroupShift) + 1);
        for (long group = 0; group < groupCounts.Count; group++)
        {
            groupCounts[group] = onesBefore[group << RankTable.GroupShift];
        }

        using var lineCounts = new NativeList<ushort>(lineCount + RankTable.WindowLines);
        for (long line = 0; line < lineCounts.Count; line++)
        {
            lineCounts[line] = (ushort)onesBefore[Math.Min(line, lineCount)];
        }

        layout.WriteArray(groupCounts.Region);
        layout.WriteArray(lineCounts.Region);
    }

    /// <summary>Samples the first <paramref name="lineCount"/> lines: all of them, or none to leave the table out.</summary>
    private static void WriteSelectTable(LayoutWriter layout, long lineCount, Func<long, long> countBefore)
    {
        long total = countBefore(lineCount);
        int shift = 0;
        while (total >> shift > lineCount / MinLinesPerSample)
        {
            shift++;
        }

        using var samples = new NativeList<uint>();
        long line = 0;
        for (long rank = 0; rank < total; rank += 1L << shift)
        {
            Sample(rank);
        }

        if (total > 0)
        {
            Sample(total - 1);
        }

        layout.WriteCount(shift);
        layout.WriteArray(samples.Region);

        void Sample(long rank)
        {
            while (countBefore(line + 1) <= rank)
            {
                line++;
            }

            samples.Add((uint)line);
        }
    }
}
