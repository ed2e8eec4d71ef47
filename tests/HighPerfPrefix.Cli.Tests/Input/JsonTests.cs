using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using CsCheck;
using HighPerfPrefix.Cli.Input;
using HighPerfPrefix.Cli.Input.Json;
using HighPerfPrefix.Cli.Input.Tables;
using HighPerfPrefix.Cli.Output;
using HighPerfPrefix.Tests.Shared;

namespace HighPerfPrefix.Cli.Tests.Input;

/// <summary>JSON gives the fields that jq would, or an error that names the line. In these cases ` stands for a double quote.</summary>
public sealed class JsonTests : CliTest
{
    [Theory]
    [InlineData("{`name`:`a`,`n`:3}\n\n{`n`:4,`name`:`b`}", "name")]
    [InlineData("[{`name`:`a`},{`name`:`b`},]", "name")]
    [InlineData("\uFEFF[\r\n  {\r\n    `name`: `a`\r\n  }\r\n]\r\n\uFEFF[{`name`: `b`,}]", "name")]
    [InlineData("{`name`:`a`}{`name`:`b`},\n{`name`:null} {`n`:1} {}", "name")]
    [InlineData("{`Name`:`a`}\n{`Name`:`b`}", "name")]
    [InlineData("{`Name`:`x`,`name`:`a`}\n{`Name`:`y`}\n{`name`:`z`,`name`:`b`}", "name")]
    [InlineData("{`n\\u0061me`:`\\u0061`,`\\ud800`:`\\ud800`}\n{`x`:{`name`:`y`},`z`:[{`name`:1}],`name`:`b`}", "name")]
    [InlineData("{`town`:{`name`:{`en`:`a`}}}\n{`town.name`:{`en`:`b`}}\n{`town`:7}", "town.name.en")]
    [InlineData("{`2024`:`a`}\n{`2024`:`b`}", "2024")]
    [InlineData("{`note`:`id,name,size`,`name`:`a`}\n{`note`:`1,2,3`,`name`:`b`}", "name")]
    [InlineData("Towns\n{`name`:` a`}\n{`name`:`b`}", "name --skip-lines 1 --trim")]
    [InlineData("{`name`:`a`}\n{`name`:`b`}", "name --delimiter ; --header")]
    public void TheFieldIsFound(string json, string options)
    {
        Assert.Equal("", Build(json, $"--column {options}").Error);
        Assert.Equal("a\nb\n", Run("search", Index, "").Output);
    }

    [Theory]
    [InlineData("{`exported`: 2024}\nid,name\n1,a\n", "name", "a")]
    [InlineData("[id],[name]\n1,a\n", "[name]", "a")]
    [InlineData("{},name\n1,a\n", "name", "a")]
    [InlineData("# Towns\n[id],[name]\n1,a\n", "[name]", "a")]
    [InlineData("# Towns\n{`n`:1}\ta\n", "2 --no-header --skip-lines 1", "a")]
    [InlineData("{`n`:1}\ta\n", "2 --no-header", "a")]
    [InlineData("{`name`:`a`,`n`:1}\n", "1 --no-header --no-quotes --delimiter tab", "{`name`:`a`,`n`:1}")]
    public void CsvThatStartsLikeJsonIsStillCsv(string table, string options, string key)
    {
        Assert.Equal("", Build(table, $"--column {options}").Error);
        Assert.Equal($"{key.Replace('`', '"')}\n", Run("search", Index, "").Output);
    }

    [Theory]
    [InlineData("{`name`:`a`}\n\n{`name`:`b`\n{`name`:`c`}", "line 3 starts an object that stops being JSON", "on line 4")]
    [InlineData("{`name`:`a`}\r{`name`:`b`,`n`:NaN}\r", "line 2 starts an object that stops being JSON at 'NaN}'", "mend")]
    [InlineData("{'name': 'a'}", "line 1 starts an object that stops being JSON", "mend")]
    [InlineData("{`name`:`a`,`note`:`x,name,y`}\noops\n", "line 2 has 'oops' where a JSON object should start", "remove")]
    [InlineData("[\n`a`,\n`b`]", "line 2 has '\"a\",' where a JSON object should start", "named fields")]
    [InlineData("{`name`:`a`}\n{`name`:`b", "line 2 starts an object that is never closed", "cut short")]
    [InlineData("\n[{`name`:`a`},\n{`name`:`b`}", "line 2 starts an array that is never closed", "cut short")]
    [InlineData("{`name`:`a`}\n{`name`:`\\ud83d`}", "line 2 has a broken character in 'name'", "surrogate")]
    [InlineData("{`name`:[`a`]}", "line 1 has a list in 'name'", "another field")]
    [InlineData("{`name`:{`en`:`a`}}", "line 1 has an object in 'name'", "'name.FIELD'")]
    [InlineData("{`id`:1,`town`:{`name`:`a`}}", "has no field 'name', only 'id', 'town.name'", "give")]
    [InlineData("{`data`:[{`name`:`a`}]}", "has no field 'name'", "jq -c '.data[]'")]
    [InlineData("{`Name`:`a`,`NAME`:`b`}", "has both 'Name' and 'NAME'", "exact")]
    [InlineData("{`name`:null,`n`:1}", "line 1 has content but no key", "--column")]
    public void WhatCannotBeReadIsRefused(string json, string cause, string remedy) => Build(json, "--column name").AssertRefused($"input {cause}", remedy);

    [Theory]
    [InlineData("{`name`:`a`,`n`:NaN}\n{`name`:`b`,`n`:1}\n", "line 1 starts an object that stops being JSON at 'NaN}'")]
    [InlineData("[{`name`:`a`,`n`:NaN},{`name`:`b`,`n`:1}]", "line 1 starts an object that stops being JSON at 'NaN}")]
    [InlineData("{'name': 'a', 'n': 1}\n{'name': 'b', 'n': 2}\n", "line 1 starts an object that stops being JSON")]
    [InlineData("// exported\n{`name`:`a`}\n{`name`:`b`}\n", "line 1 has '// exported' where a JSON object should start")]
    [InlineData("# Towns\r\n\r\n/* all */\r\n[\r\n  {\r\n    `name`: `a`\r\n  }\r\n]", "line 1 has '# Towns' where a JSON object should start")]
    public void JsonThatBreaksOnItsFirstLineIsNotTakenForCsv(string json, string cause)
    {
        Build(json, "", "build-table").AssertRefused(cause, "remove it");
        Build(json, "--column name").AssertRefused(cause, "remove it");
    }

    [Fact]
    public void AMarkdownFenceAroundJsonIsNamed() =>
        BuildFrom("input", "```json\n[{\"name\":\"a\"}]\n```\n", "", "build-table").AssertRefused("line 1 has '```json' where a JSON object", "remove it");

    [Fact]
    public void AMistypedValueColumnIsRefused() => Build("{`name`:`a`,`land`:`NO`}", "--column name --value-column lnad").AssertRefused("no field 'lnad'");

    [Fact]
    public void AnEmptyArrayHasNoKeys() => Assert.Contains(": 0 keys", Build("[ ]", "--column name").Output, StringComparison.Ordinal);

    [Theory]
    [InlineData("1.50", "1.50")]
    [InlineData("12345678901234567890123", "12345678901234567890123")]
    [InlineData("false", "false")]
    [InlineData("null", "")]
    [InlineData("`\\ud83d\\ude00\\/\\\\`", "😀/\\")]
    [InlineData("[ 1,\n {`b \\` c\\\\` : null} ]", "[1,{`b \\` c\\\\`:null}]")]
    public void AValueOfAnyKindBecomesText(string json, string text)
    {
        Build($"{{`k`:`a`,`v`:{json}}}", "--column k --value-column v");
        using var index = PrefixIndex.Open(Index);
        Assert.Equal(text.Replace('`', '"'), Encoding.UTF8.GetString(index.GetValue(0)));
    }

    [Theory]
    [InlineData("174.000", "", 174)]
    [InlineData("174.000", "--thousands .", 174)]
    [InlineData("`174.000`", "--thousands .", 174000)]
    [InlineData("1.2e+07", "", 12000000)]
    [InlineData("9007199254740993", "", 9007199254740993)]
    public void ANumberHasOneMeaningAsAWeight(string json, string options, long weight)
    {
        Build($"{{`k`:`a`,`n`:{json}}}", $"--column k --weight-column n {options}");
        Assert.Equal($"{weight}\n", Run("sum", Index, "").Output);
    }

    [Theory]
    [InlineData("build", "1.234", "is fractional")]
    [InlineData("build", "-1", "is negative")]
    [InlineData("build", "1e19", "is too large")]
    [InlineData("build", "true", "is not a number")]
    [InlineData("build", "null", "has no weight")]
    [InlineData("build-suggester", "1e999", "is not a finite number")]
    public void OtherWeightsAreRefused(string command, string json, string cause) =>
        Build($"{{`k`:`a`,`n`:1}}\n{{`k`:`b`,`n`:{json}}}", "--column k --weight-column n", command).AssertRefused("line 2", cause);

    [Fact]
    public void ASuggesterTakesFractions()
    {
        Build("{`k`:`ab`,`n`:1.234}{`k`:`ac`,`n`:2}{`k`:`ad`,`n`:-1e-3}", "--column k --weight-column n", "build-suggester");
        Assert.Equal(["ac", "ab", "ad"], Run("suggest", Index, "a").Output.Split('\n')[..^1].Select(line => line[..2]));
    }

    [Fact]
    public void ATableTakesTheFieldsOfTheFirstRecordsAndWarnsOfOthers()
    {
        string first = Write("1.jsonl", Utf8("""{"name":"Bern","land":null} {"land":{"code":"NO"},"name":"Bergen","n":1}"""));
        string second = Write("2.jsonl", Utf8("{\"n\":2,\"name\":\"Berlin\",\"old\":null}\n{\"land\":{\"code\":\"NL\",\"sea\":true}}"));
        Outcome built = Run("build-table", first, second, "-o", Index);
        built.AssertWarned("2.jsonl line 2 has the field 'land.sea'");
        Assert.Contains("4 rows of 'name', 'land.code', 'n' in", built.Output, StringComparison.Ordinal);
        Assert.Equal("1\t1\t1\texact\n", Run("count-rows", Index, "name=Ber", "land.code=N").Output);
    }

    [Theory]
    [InlineData("input", "{`name`:`Pear`,`n`:3}\n", "")]
    [InlineData("input", "[\n  {\n    `name`: `Pear`\n  }\n]\n", "")]
    [InlineData("fruit.JSON.gz", "[`Pear`]\n", "")]
    [InlineData("input", "{`name`:`Pear`}\n", "--column 1 --no-header")]
    public void JsonThatIsReadAsLinesGetsAWarning(string name, string json, string options)
    {
        BuildFrom(name, json.Replace('`', '"').Replace("  ", "", StringComparison.Ordinal), options).AssertWarned("looks like JSON", "--column");
        Assert.Contains("\"Pear\"", Run("search", Index, "").Output, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("{name}\n{id}\n")]
    [InlineData("[\n[[\napple\n")]
    [InlineData("{}\napple\n")]
    public void OtherKeysWithBracketsGetNone(string text) => Assert.Equal("", Build(text, "").Error);

    [Fact]
    public void JsonIsUnpackedAndDecodedLikeAnyText()
    {
        const string Json = "[{\"name\":\"tea\"},\n{\"name\":\"café\"}]";
        byte[] latin = Encoding.Latin1.GetBytes(Json);
        foreach (byte[] input in new[] { latin, Gzip([.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(Json)]) })
        {
            Assert.Equal(0, Run(new MemoryStream(input), ["build", "-", "--column", "name", "--encoding", "cp1252", "-o", Index]).Status);
            Assert.Equal("café\ntea\n", Run("search", Index, "").Output);
        }

        Run(new MemoryStream(latin), ["build", "-", "--column", "name", "-o", Index]).AssertRefused("line 2 is not UTF-8", "--encoding");
    }

    [Fact]
    public void ARecordMayBeLongerThanTheSample()
    {
        Build($"{{`text`:`{new string('€', JsonSample.MaxBytes)}`,`Name`:`a`}}\n{{`Name`:`b`}}", "--column name");
        Assert.Equal("a\nb\n", Run("search", Index, "").Output);
    }

    [Fact]
    public void NestingHasALimit() => Build($"{{`name`:`a`,`x`:{new string('[', 300)}", "--column name").AssertRefused("line 1", "deeper than the limit");

    [Fact]
    public void RecordsComeBackAsTheyWereWrittenWithTheirLines()
    {
        Gen<string> field = Gen.OneOfConst("a", "ż", "€", "}", " ", ",", "\\", "\"", "\n", "😀").Array[0, 6].Select(string.Concat);
        Gen.Select(field.Array[3].Array[0, 30], Gen.OneOfConst(1, 1, 1, 300), Gen.Bool, Gen.Select(Gen.Bool, Gen.Bool)).ForCases(
            60,
            (rows, repeats, isArray, looks) =>
            {
                (bool indents, bool escapes) = looks;
                var style = new JsonSerializerOptions { WriteIndented = indents, Encoder = escapes ? null : JavaScriptEncoder.UnsafeRelaxedJsonEscaping };
                var text = new StringBuilder(isArray ? "[" : "");
                List<(long, string, string)> written = [], read = [];
                long line = 1;
                foreach (string[] row in Enumerable.Repeat(rows, repeats).SelectMany(all => all))
                {
                    var inner = new JsonObject { [$"_{row[1]}"] = new JsonArray(row[1]), ["y"] = row[2] };
                    string record = new JsonObject { ["x"] = row[0], ["in"] = inner }.ToJsonString(style) + (isArray ? "," : "\n");
                    written.Add((line, row[2], row[0]));
                    line += record.Count('\n');
                    text.Append(record);
                }

                var source = new TextSource("json", new MemoryStream(Utf8($"{text}{(isArray ? "]" : "")}")), new TextFormat());
                using var reader = new JsonReader(source, new TableOptions([new("in.y"), new("x")]), new FieldNames(), new Warnings());
                for (var batch = new LineBatch(); reader.Read(batch);)
                {
                    read.AddRange(Enumerable.Range(0, batch.Count / 2)
                        .Select(row => (batch.LineOf(row), Encoding.UTF8.GetString(batch[2 * row]), Encoding.UTF8.GetString(batch[(2 * row) + 1]))));
                }

                Assert.Equal(written, read);
            });
    }

    private Outcome Build(string json, string options, string command = "build") => BuildFrom("input", json.Replace('`', '"'), options, command);
}
