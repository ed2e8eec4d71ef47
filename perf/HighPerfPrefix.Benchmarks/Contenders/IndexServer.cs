using System.Diagnostics;
using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using HighPerfPrefix.Benchmarks.Corpora;

namespace HighPerfPrefix.Benchmarks.Contenders;

/// <summary>
/// This program behind a <see cref="Pipe"/>, with one index. So our rows are timed as the peers' are, and the JIT sees one
/// engine, as it does in a user's program.
/// </summary>
internal static class IndexServer
{
    public const string Avx2 = "AVX2 only", Command = "serve", CacheAll = "--cache-all";

    public static ProcessStartInfo StartInfo(string indexFile, bool cachesAll) =>
        Tool.Self([Command, indexFile, PrefixIndex.Kernel, $"{CacheAll}={cachesAll}"]);

    public static PrefixIndex Open(string indexFile, bool cachesAll)
    {
        const int Step = 8;
        var index = PrefixIndex.Open(indexFile, cachesAll ? new OpenOptions { CacheBytes = 16L << 30 } : default);

        // Reading it once takes the mapping's page faults now. The peers' memory is resident too.
        index.Verify();
        Span<byte> scratch = stackalloc byte[4096];
        for (long rank = 0; cachesAll && rank < index.KeyCount; rank += Step)
        {
            _ = index.Count(index.GetKey(rank, scratch));
        }

        return index;
    }

    public static ProcessStartInfo WithAvx2(string indexFile)
    {
        ProcessStartInfo start = Tool.Self([Command, indexFile, "avx2"]);
        start.Environment["DOTNET_EnableAVX512"] = "0";
        return start;
    }

    public static void Run(string indexFile, string kernel, bool cachesAll)
    {
        if (PrefixIndex.Kernel != kernel)
        {
            throw new BenchmarkException($"This runtime runs the kernel {PrefixIndex.Kernel} in place of {kernel}; leave the AVX rows out with --only.");
        }

        using PrefixIndex index = Open(indexFile, cachesAll);
        Dictionary<string, LocalOperation> rows = IndexContender.Rows.ToDictionary(row => row.Row.Name, row => row.Create(row.Row.Name, index));
        using Stream input = Console.OpenStandardInput(), output = Console.OpenStandardOutput();
        while (ReadLine(input).Split(' ', 3) is [string count, string length, string name])
        {
            bool isChain = name.EndsWith(ExternalRow.Chained, StringComparison.Ordinal);
            LocalOperation row = rows[isChain ? name[..^ExternalRow.Chained.Length] : name];
            int[] offsets = new int[int.Parse(count, CultureInfo.InvariantCulture) + 1];
            byte[] bytes = new byte[int.Parse(length, CultureInfo.InvariantCulture)];
            input.ReadExactly(MemoryMarshal.AsBytes(offsets.AsSpan()));
            input.ReadExactly(bytes);
            int half = (offsets.Length - 1) / 2;
            (PackedStrings leadIn, PackedStrings timed) = (new(bytes, offsets[..(half + 1)]), new(bytes, offsets[half..]));
            byte[] leadInAnswers = row.AnswerUnchecked(leadIn, isChain).ToArray();
            ReadOnlySpan<byte> answers = row.AnswerUnchecked(timed, isChain);
            output.Write(BitConverter.GetBytes((long)row.Latest.TotalNanoseconds));
            output.Write(leadInAnswers);
            output.Write(answers);
        }
    }

    private static string ReadLine(Stream input)
    {
        var line = new StringBuilder();
        for (int next; (next = input.ReadByte()) is not (-1 or '\n');)
        {
            line.Append((char)next);
        }

        return line.ToString();
    }
}
