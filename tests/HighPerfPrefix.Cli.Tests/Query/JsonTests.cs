using System.Text;
using System.Text.Json;
using HighPerfPrefix.Cli.Platform;

namespace HighPerfPrefix.Cli.Tests.Query;

public sealed class JsonTests : CliTest
{
    private const string Towns = "name,people,country\nBerg,1,SE\nBergen,280,NO\nBern,130,\nŁódź,650,PL\n";
    private const string Columns = "--column name --weight-column people --value-column country";

    // Single quotes stand for double ones, and a space parts the lines.
    [Theory]
    [InlineData("count INDEX Ber x", 0, "{'query':'Ber','result':3} {'query':'x','result':0}")]
    [InlineData("sum INDEX Berg", 0, "{'query':'Berg','result':281}")]
    [InlineData("rank INDEX Ł", 0, "{'query':'Ł','result':3}")]
    [InlineData("contains INDEX Bern Ber", 1, "{'query':'Bern','result':true} {'query':'Ber','result':false}")]
    [InlineData("locate INDEX Berg", 0, "{'query':'Berg','result':{'start':0,'end':2}}")]
    [InlineData("value INDEX Berg Bern x", 1, "{'query':'Berg','result':'SE'} {'query':'Bern','result':''} {'query':'x','result':null}")]
    [InlineData("get INDEX 3 --values", 0, "{'query':'3','result':{'key':'Łódź','value':'PL'}}")]
    [InlineData("top INDEX B -k 2", 0, "{'query':'B','results':[{'key':'Bergen','weight':280},{'key':'Bern','weight':130}]}")]
    [InlineData("top INDEX x", 1, "{'query':'x','results':[]}")]
    [InlineData("sample INDEX Ł", 0, "{'query':'Ł','results':[{'key':'Łódź'}]}")]
    [InlineData("prefixes-of INDEX Bergens", 0, "{'query':'Bergens','results':[{'key':'Berg'},{'key':'Bergen'}]}")]
    [InlineData("prefixes-of INDEX Berge x --longest --text-length", 1, "{'query':'Berge','result':{'key':'Berg','textLength':4}} {'query':'x','result':null}")]
    [InlineData("search INDEX Berg --weights --values", 0, "{'key':'Berg','weight':1,'value':'SE'} {'key':'Bergen','weight':280,'value':'NO'}")]
    [InlineData("search INDEX x", 1, "")]
    [InlineData("range INDEX Bergen C -0", 0, "{'key':'Bergen'} {'key':'Bern'}")]
    [InlineData("range INDEX A C --count", 0, @"{'query':'A\tC','result':3}")]
    [InlineData("children INDEX Ber", 0, "{'name':'Berg','count':2,'weight':281} {'name':'Bern','count':1,'weight':130}")]
    [InlineData("match INDEX --fuzzy Bern", 0, "{'key':'Berg','typos':1} {'key':'Bern','typos':0}")]
    [InlineData("match INDEX --glob B* --count", 0, "{'query':'B*','result':3}")]
    public void EachCommandNamesItsFields(string line, int status, string json)
    {
        BuildFrom("towns.csv", Towns, Columns);
        Assert.Equal(new Outcome(status, JsonLines(json)), RunLine($"{line} --json"));
    }

    [Fact]
    public void ASuggestionHasItsTypos()
    {
        BuildFrom("towns.csv", Towns.Replace("650", "0.5"), Columns, "build-suggester");
        string json = "{'query':'lodx','results':[{'text':'Łódź','weight':0.5,'typos':1,'matchStart':0,'matchEnd':7,'value':'PL'}]} {'query':'q','results':[]}";
        Assert.Equal(new Outcome(0, JsonLines(json)), Pipe("lodx\nq\n", "suggest", Index, "-", "--highlight", "--values", "--json"));
    }

    [Fact]
    public void ACountOfRowsHasItsInterval()
    {
        BuildFrom("towns.csv", Towns, "", "build-table");
        string json = @"{'query':'name=B\tcountry=N','result':{'count':1,'low':1,'high':1,'kind':'exact'}}";
        Assert.Equal(new Outcome(0, JsonLines(json)), RunLine("count-rows INDEX name=B country=N --json"));
        Assert.Equal(new Outcome(0, JsonLines(json)), Pipe("name=B\tcountry=N\n", "count-rows", Index, "--json"));
    }

    [Theory]
    [InlineData("build", "count", "Ber", "x", "\0")]
    [InlineData("build", "contains", "Bern", "x", "\u00FF")]
    [InlineData("build", "locate", "Ber", "x", "\u00FF")]
    [InlineData("build", "value", "Bern", "x", "\u00FF")]
    [InlineData("build", "get", "1", "2", "4")]
    [InlineData("build", "search -", "Ber", "x", "\u00FF")]
    [InlineData("build", "top -", "Ber", "x", "\u00FF")]
    [InlineData("build", "children -", "Ber", "x", "\u00FF")]
    [InlineData("build", "prefixes-of", "Bergen", "x", "\u00FF")]
    [InlineData("build", "match --fuzzy -", "Bren", "x", "\u00FF")]
    [InlineData("build", "match --glob -", "B*", "x", "[a")]
    [InlineData("build", "match --count --encoding raw --regex -", "B.*", "x", "\u00FF")]
    [InlineData("build-suggester", "suggest - --encoding raw", "ber", "x", "\u00FF")]
    [InlineData("build-table", "count-rows", "name=B", "name=x", "size=1")]
    public void EachLineGetsOneLineBeforeTheNextIsReadEvenAMissOrAMistake(string build, string command, string hit, string miss, string mistake)
    {
        Assert.Equal(0, BuildFrom("towns.csv", Towns, build == "build-table" ? "" : Columns, build).Status);
        string[] words = command.Split(' '), queries = [hit, miss, mistake, hit];
        using MemoryStream output = new(), error = new();
        using var caller = new Caller(queries, output);

        int status = Program.Run([words[0], Index, .. words[1..], "--json"], new Shell(caller, output, error));

        Assert.Equal([0, 1, 2, 3, 4], caller.AnswersAtEachRead);
        JsonElement[] answers = Parse(Encoding.UTF8.GetString(output.ToArray()));
        Assert.Equal(queries.Select(query => query.Replace('\u00FF', '\uFFFD')), answers.Select(answer => answer.GetProperty("query").GetString()));
        Assert.Equal([false, false, true, false], answers.Select(answer => answer.TryGetProperty("error", out _)));
        Assert.Equal(answers[0].GetRawText(), answers[3].GetRawText());
        Assert.Equal((2, $"hpprefix: {answers[2].GetProperty("error")}\n"), (status, Encoding.UTF8.GetString(error.ToArray())));
    }

    [Fact]
    public void BadLinesWithinABatchKeepTheirPlaces()
    {
        Outcome outcome = Run(new MemoryStream([0xFE, .. "\nap\n\0\n\0\nb\r\n"u8, 0xE9]), ["count", Index, "--json"]);
        outcome.AssertRefused("line 1 is not UTF-8");
        Assert.Equal(
            ["line 1", "3", "line 3", "line 4", "1", "line 6"],
            Parse(outcome.Output).Select(answer =>
                answer.TryGetProperty("error", out JsonElement error) ? $"{error}"[15..21] : $"{answer.GetProperty("result")}"));
    }

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    public void AByteOrderMarkIsNoPartOfAQuery(string encoding) => Assert.Equal(
        new Outcome(0, JsonLines("{'query':'ż','result':1}")),
        Run(new MemoryStream(Encoding.GetEncoding(encoding).GetBytes("\uFEFFż\n")), ["count", Index, "--json"]));

    [Theory]
    [InlineData("embed")]
    [InlineData("compress")]
    public void AnyBytesComeBackExactly(string store)
    {
        var random = new Random(1);
        byte[][] pieces = [.. "a\"\\\n\r\t\u2028é".Select(character => Utf8($"{character}")), Utf8("😀"), [0xFF], [0xC3], [0xED, 0xA0, 0x80]];
        byte[][] keys =
        [
            .. Enumerable.Range(0, 5000).Select(_ => random.GetItems(pieces, random.Next(1, 9)).SelectMany(piece => piece).ToArray())
                .Append(Utf8($"a{new string('é', 600_000)}"))
                .DistinctBy(Convert.ToHexString).OrderBy(Convert.ToHexString, StringComparer.Ordinal),
        ];
        string input = Write("keys", [.. keys.SelectMany(key => key.Append((byte)0))]);
        Assert.Equal(0, Run("build", input, "-o", Index, "-0", "--encoding", "raw", "--keys", store).Status);

        Assert.Equal(keys, Parse(Run("search", Index, "", "--json").Output).Select(KeyOf));
        Assert.Equal(keys, Assert.Single(Parse(Pipe("\n", "search", Index, "-", "--json").Output)).GetProperty("results").EnumerateArray().Select(KeyOf));
        JsonElement[] byRank = Parse(Pipe(Lines(Enumerable.Range(0, keys.Length)), "get", Index, "--json").Output);
        Assert.Equal(keys, byRank.Select(answer => KeyOf(answer.GetProperty("result"))));
        Assert.Equal(Enumerable.Range(0, keys.Length).Select(rank => $"{rank}"), byRank.Select(answer => answer.GetProperty("query").GetString()));
    }

    private static byte[] KeyOf(JsonElement result)
    {
        string text = result.GetProperty("key").GetString();
        byte[] key = result.TryGetProperty("keyBase64", out JsonElement exact) ? exact.GetBytesFromBase64() : Utf8(text);
        Assert.Equal(Encoding.UTF8.GetString(key), text);
        return key;
    }

    private static string JsonLines(string json) => Lines(json.Replace('\'', '"').Split(' ', StringSplitOptions.RemoveEmptyEntries));

    private static JsonElement[] Parse(string output) => [.. output.Split('\n')[..^1].Select(line => JsonElement.Parse(line))];

    /// <summary>Sends one query at each read, a byte for each character, and notes how many lines it had been sent by then.</summary>
    private sealed class Caller(string[] queries, MemoryStream output) : SequentialStream
    {
        private ReadOnlyMemory<byte> _unsent;

        public List<int> AnswersAtEachRead { get; } = [];

        public override int Read(Span<byte> buffer)
        {
            if (_unsent.IsEmpty && AnswersAtEachRead.Count <= queries.Length)
            {
                _unsent = AnswersAtEachRead.Count < queries.Length ? Encoding.Latin1.GetBytes($"{queries[AnswersAtEachRead.Count]}\n") : default;
                AnswersAtEachRead.Add(output.ToArray().Count(value => value == '\n'));
            }

            int length = Math.Min(buffer.Length, _unsent.Length);
            _unsent.Span[..length].CopyTo(buffer);
            _unsent = _unsent[length..];
            return length;
        }
    }
}
