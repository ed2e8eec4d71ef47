using System.Diagnostics;
using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using HighPerfPrefix.Benchmarks.Corpora;

namespace HighPerfPrefix.Benchmarks.Contenders;

/// <summary>
/// This program as an external contender under one kernel, since the runtime picks its instruction sets at start. AVX-512
/// gets such a process too: the JIT compiles a query differently where it has seen several engines.
/// </summary>
internal static class KernelServer
{
    public const string Avx512 = "AVX-512 process", Avx2 = "AVX2 process", Command = "serve";

    public static ProcessStartInfo StartInfo(string name, string indexFile)
    {
        ProcessStartInfo start = Tool.Self([Command, indexFile, name == Avx2 ? "avx2" : "avx512"]);
        start.Environment["DOTNET_EnableAVX512"] = name == Avx2 ? "0" : "1";
        return start;
    }

    public static void Run(string indexFile, string kernel)
    {
        if (PrefixIndex.Kernel != kernel)
        {
            throw new BenchmarkException($"This runtime runs the kernel {PrefixIndex.Kernel} in place of {kernel}; leave the AVX rows out with --only.");
        }

        using var index = PrefixIndex.Open(indexFile);
        index.Verify();
        Dictionary<string, LocalOperation> rows = IndexContender.Rows.ToDictionary(row => row.Name, row => row.Create(row.Name, index));
        using Stream input = Console.OpenStandardInput(), output = Console.OpenStandardOutput();
        while (ReadLine(input).Split(' ', 3) is [string count, string length, string row])
        {
            int[] offsets = new int[int.Parse(count, CultureInfo.InvariantCulture) + 1];
            byte[] bytes = new byte[int.Parse(length, CultureInfo.InvariantCulture)];
            input.ReadExactly(MemoryMarshal.AsBytes(offsets.AsSpan()));
            input.ReadExactly(bytes);
            int half = (offsets.Length - 1) / 2;
            (PackedStrings leadIn, PackedStrings timed) = (new(bytes, offsets[..(half + 1)]), new(bytes, offsets[half..]));
            byte[] leadInAnswers = rows[row].AnswerUnchecked(leadIn).ToArray();
            ReadOnlySpan<byte> answers = rows[row].AnswerUnchecked(timed);
            output.Write(BitConverter.GetBytes((long)rows[row].Latest.TotalNanoseconds));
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
