using System.IO.Compression;
using System.Text;
using HighPerfPrefix.Cli;

namespace HighPerfPrefix.Fuzz;

/// <summary>The command line's readers of text. The input's first byte picks a command, and the rest is its text.</summary>
internal sealed class TextTarget(string folder) : ITarget
{
    private const string Lines = "apple\napply\r\n\nbanana\nżółw\n";
    private const string Table = "name,people,land\nBergen,285000,NO\n\"Bern, \"\"old\"\"\",134000,CH\r\nŁódź,1,PL\n";
    private const string Records = """
        {"name":"Bergen","people":285000,"land":{"code":"NO"},"ports":["a",{"b":null}]}

        {"people":1.34e5,"n\u0061me":"Bern \"old\" \ud83d\ude00","land":null,"old":true}
        {"name":"Łódź","people":"1","land.code":7}

        """;

    private static readonly (string Command, string Seed)[] Commands =
    [
        ("build @text -o @output", Lines),
        ("build @text -o @output --trim --count-duplicates", $" {Lines}apple\t\n"),
        ("build @text -o @output -0", Lines.Replace('\n', '\0')),
        ("build @text -o @output --encoding raw --keys compress", Lines),
        ("build @text -o @output --encoding windows-1252", "apple\n"),
        ("build @text -o @output --encoding shift_jis", "apple\n"),
        ("build @text -o @output --ignore-case --normalize nfc", Lines),
        ("build @text -o @output --keys external", Lines),
        ("build @text -o @output --keys external --encoding raw -0", Lines.Replace('\n', '\0')),
        ("build @text -o @output --column name", $"Towns\n\n{Table}"),
        ("build @text -o @output --column name --weight-column people --value-column land", Table),
        ("build @text -o @output --column 2 --no-header --no-quotes --delimiter tab", Table.Replace(',', '\t')),
        ("build @text -o @output --column 1 --header --skip-lines 1 --trim", $"Towns\n{Table.Replace(',', ';')}"),
        ("build-table @text -o @output", Table),
        ("count @index", Lines),
        ("prefixes-of @index -0", Lines.Replace('\n', '\0')),
        ("get @index", "0\n1\n 3\n"),
        ("count-rows @table", "name=Ber\tland=N\n2=1\n"),
        ("build @text -o @output --counts first", "      3 green tea\n     12 milk\n      1 \n174 000 rice\n"),
        ("build @text -o @output --counts last --thousands , --skip-lines 1", "word count\ngreen tea 174,000\nmilk\t1.20E+01\n"),
        ("build @text -o @output --counts first -0", "3 green\ntea\u000012 milk\0"),
        ("build @text -o @output --column 1 --weight-column 2 --no-header --thousands .", "a;174 000\nb;1.234,00\nc;12'300\n"),
        ("build @text -o @output --column 2 --no-header", "1\t\"rvin\tx\n2\t\"Bern\"\ty\n3\tŁódź\t\"z\"\" z\n"),
        ("build @text -o @output --column 1 --no-header --delimiter space", "tea 3\nmilk 12\n"),
        ("build @text -o @output --column 1 --no-header --delimiter / --skip-lines 1", "3\nhouse/MS\nthe\nand/or/X\n"),
        ("build @text -o @output", Records),
        ("build @text -o @output --column name --weight-column people --value-column land.code", Records),
        ("build @text -o @output --column name --value-column ports --encoding raw --skip-lines 1", $"Towns\n{Records}"),
        ("build @text -o @output --column NAME --encoding windows-1252", "[\r\n {\r\n  \"name\": \"a\"\r\n },\r\n {}\r\n]"),
        ("build-table @text -o @output", $"[{Records.Replace("}\n", "},", StringComparison.Ordinal)}]"),
    ];

    private string Output => Path.Join(folder, "output");

    public IEnumerable<byte[]> CreateSeeds()
    {
        Assert.Equal(0, Run("build @text -o @index", Encoding.UTF8.GetBytes(Lines)));
        Assert.Equal(0, Run("build-table @text -o @table", Encoding.UTF8.GetBytes(Table)));
        foreach ((int number, (_, string seed)) in Commands.Index())
        {
            yield return [(byte)number, .. Encoding.UTF8.GetBytes(seed)];
            yield return [(byte)number, .. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(seed)];
            yield return [(byte)number, .. Gzip(Encoding.UTF8.GetBytes(seed))];
            yield return [(byte)number, .. Gzip(Encoding.UTF8.GetBytes(seed)), 0, 0, 0];
        }
    }

    public void Run(byte[] input)
    {
        if (input is not [byte choice, .. byte[] text])
        {
            return;
        }

        string command = Commands[choice % Commands.Length].Command;
        File.Delete(Output);
        int status = Run(command, text);
        Assert.Equal(status == 0 && command.Contains("@output", StringComparison.Ordinal), File.Exists(Output));
        if (File.Exists(Output) && !PrefixTable.IsTable(Output))
        {
            using var index = PrefixIndex.Open(Output);
            for (long rank = 0; rank < index.KeyCount; rank++)
            {
                Assert.Equal(rank, index.Rank(index.GetKey(rank)));
            }
        }
    }

    private static byte[] Gzip(byte[] bytes)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.NoCompression))
        {
            gzip.Write(bytes);
        }

        return packed.ToArray();
    }

    /// <summary>Gives a command the text as a file and as standard input. It must refuse in one line, or answer with only warnings.</summary>
    private int Run(string command, byte[] text)
    {
        File.Delete(Path.Join(folder, "text"));
        File.WriteAllBytes(Path.Join(folder, "text"), text);
        string[] arguments = Array.ConvertAll(command.Split(' '), word => word[0] == '@' ? Path.Join(folder, word[1..]) : word);
        using var error = new MemoryStream();
        int status = Cli.Program.Run(arguments, new Shell(new MemoryStream(text), Stream.Null, error));
        Assert.InRange(status, ExitStatus.Success, ExitStatus.Error);
        string[] told = Encoding.UTF8.GetString(error.ToArray()).Split('\n')[..^1];
        int warnings = told.Count(line => line.StartsWith("hpprefix: warning: ", StringComparison.Ordinal));
        Assert.Equal(status == ExitStatus.Error ? (1, 0) : (warnings, warnings), (told.Length, warnings));
        return status;
    }
}
