using HighPerfPrefix.Tests.Support;

namespace HighPerfPrefix.Tests.Tables;

public sealed class PrefixTableTests : IDisposable
{
    private static readonly string[] Names = ["path", "package", "żółw"];

    private readonly TemporaryDirectory _directory = new();

    private string TablePath => _directory.PathOf("rows.hpt");

    [Theory]
    [InlineData(0, IndexEngine.Blocked, KeyStorage.Embedded)]
    [InlineData(1, IndexEngine.Blocked, KeyStorage.Embedded)]
    [InlineData(2_000, IndexEngine.Blocked, KeyStorage.Embedded)]
    [InlineData(500, IndexEngine.ZFast, KeyStorage.Compressed)]
    [InlineData(500, IndexEngine.Grammar, KeyStorage.Embedded)]
    [InlineData(500, IndexEngine.Automaton, KeyStorage.Embedded)]
    [InlineData(500, IndexEngine.Paged, KeyStorage.Embedded)]
    [InlineData(500, IndexEngine.Auto, KeyStorage.Embedded)]
    [InlineData(500, IndexEngine.ConstantTime, KeyStorage.Embedded)]
    public void CountsAreExactWhenPromisedAndAgreeWithAScan(int rowCount, IndexEngine engine, KeyStorage storage)
    {
        var random = new Random(rowCount);
        string[][] rows = RandomRows(random, rowCount);
        Write(rows, new BuildOptions { Engine = engine, KeyStorage = storage });
        using var table = PrefixTable.Open(TablePath);
        table.Verify(Indexes.Token);
        for (int query = 0; query < 200; query++)
        {
            (int Column, string Prefix)[] conditions = [.. Enumerable.Range(0, random.Next(5)).Select(_ => (random.Next(3), Word(random, longest: 2)))];
            int count = Scan(rows, conditions), fewest = conditions.Select(condition => Scan(rows, condition)).Append(rowCount).Min();
            var exact = new RowEstimate(count, count, count, IsExact: true);
            Assert.Equal(exact, table.Count(conditions, budget: Math.Max(fewest, 1), seed: 0, Indexes.Token));

            RowEstimate rough = table.Count(conditions, budget: 7, seed: (ulong)query, Indexes.Token);
            Assert.True(rough.IsExact ? rough == exact : conditions.DistinctBy(condition => condition.Column).Count() > 1);
            Assert.True(0 <= rough.Low && rough.Low <= rough.Count && rough.Count <= rough.High && rough.High <= fewest);
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    [InlineData(150)]
    [InlineData(2_500)]
    [InlineData(5_003)]
    public void EstimatesCentreOnTheCountAndTheirIntervalsHoldIt(int matches)
    {
        const int Rows = 5_003, Seeds = 1_000;
        int[] order = [.. Enumerable.Range(0, Rows)];
        new Random(1).Shuffle(order);
        Write(
            [
                .. order.Select(string[] (number) => ["a", number < matches ? "yes" : "no", ""]),
                .. Enumerable.Repeat<string[]>(["b", "yes", ""], Rows + 1),
                ["b", "no", ""],
            ]);
        using var table = PrefixTable.Open(TablePath);
        RowEstimate[] estimates = [.. Enumerable.Range(0, Seeds).Select(seed => table.Count([(0, "a"), (1, "y")], budget: 200, (ulong)seed))];

        Assert.DoesNotContain(estimates, estimate => estimate.IsExact);
        Assert.InRange(estimates.Count(estimate => estimate.Low <= matches && matches <= estimate.High), 0.95 * Seeds, Seeds);
        double slack = 4 * Math.Sqrt(Math.Min(matches, Rows - matches) * (Rows / 200.0) / Seeds);
        Assert.InRange(estimates.Average(estimate => estimate.Count), matches - slack, matches + slack);
        Assert.Equal(estimates[5], table.Count([0, 1], new KeyBatch("ay"u8, [0, 1, 2]), budget: 200, seed: 5, Indexes.Token));
    }

    [Fact]
    public void ATableFoldsDescribesItselfAndIsToldFromAnIndex()
    {
        Write([["Straße", "A", ""], ["STRASSE", "b", ""], ["weg", "a", ""]], new BuildOptions { Folding = TextFolding.IgnoreCase });
        Indexes.BuildFile(_directory.PathOf("index"), [[1]]);
        using var table = PrefixTable.Open(TablePath);

        Assert.Equal(1, table.Count([(0, "STRAß"), (1, "a")], PrefixTable.DefaultBudget, seed: 0, Indexes.Token).Count);
        Assert.Equal(Names, table.Columns);
        Assert.Equal([2, 2, 1], table.Info.Columns.Select(column => column.KeyCount));
        Assert.Equal((3, new FileInfo(TablePath).Length), (table.RowCount, table.Info.FileBytes));
        Assert.Equal((true, false), (PrefixTable.IsTable(TablePath), PrefixTable.IsTable(_directory.PathOf("index"))));
        Assert.Equal(FormatProblem.WrongKind, Assert.Throws<IndexFormatException>(() => PrefixIndex.Open(TablePath)).Problem);
        Assert.Equal(FormatProblem.WrongKind, Assert.Throws<IndexFormatException>(() => PrefixTable.Open(_directory.PathOf("index"))).Problem);
    }

    [Fact]
    public void SpooledAndInMemoryBuildsGiveTheSameBytesAndCountsAllocateNothing()
    {
        string[][] rows = [.. RandomRows(new Random(2), 3_000).Select(string[] (row) => [row[0].PadRight(600, '.'), row[1], row[2]])];
        Write(rows, new BuildOptions { MemoryLimit = 1 << 18 });
        using var builder = new PrefixTableBuilder(Names, cancellationToken: Indexes.Token);
        Array.ForEach(rows, row => builder.AddRow(row));
        using PrefixTable table = builder.Build();
        table.Save(_directory.PathOf("saved"));

        Assert.Equal(File.ReadAllBytes(TablePath), File.ReadAllBytes(_directory.PathOf("saved")));
        Assert.Equal(["rows.hpt", "saved"], _directory.FileNames);
        (int, string)[] conditions = [(0, "a"), (1, "b"), (2, "a")];
        Assert.Equal(0, Allocations.Of(() => _ = (table.Count(conditions), table.Count(conditions, budget: 10))));
    }

    [Fact]
    public void BadArgumentsAreRefusedAndABadRowIsLeftOutWhole()
    {
        Assert.Throws<ArgumentException>(() => Start([]));
        Assert.Throws<ArgumentException>(() => Start(["a", "a"]));
        BuildOptions[] unfit =
        [
            new() { KeyStorage = KeyStorage.None },
            new() { RequireSorted = true },
            new() { Weighted = true },
            new() { Values = ValueMode.First },
            new() { MaxThreads = 0 },
        ];
        Assert.All(unfit, options => Assert.ThrowsAny<ArgumentException>(() => Start(Names, options)));
        Start(Names).Dispose();
        Assert.Empty(_directory.FileNames);

        using PrefixTableBuilder builder = Start(["a", "b"]);
        Assert.Throws<ArgumentException>(() => builder.AddRow("x"));
        Assert.Throws<ArgumentException>(() => builder.AddRow("x", null));
        Assert.Throws<ArgumentException>(() => builder.AddRow(new KeyBatch("x"u8, [0, 1, 5])));
        builder.AddRow("y", "z");
        PrefixTable table = builder.Build();

        Assert.Equal((1, 1), (table.RowCount, table.Count([(0, "y"), (1, "z")], PrefixTable.DefaultBudget, seed: 0, Indexes.Token).Count));
        Assert.Throws<ArgumentOutOfRangeException>(() => table.Count([(2, "")], PrefixTable.DefaultBudget, seed: 0, Indexes.Token));
        Assert.Throws<ArgumentOutOfRangeException>(() => table.Count([], budget: 0, seed: 0, Indexes.Token));
        Assert.Throws<ArgumentException>(() => table.Count([0, 1], new KeyBatch("y"u8, [0, 1]), PrefixTable.DefaultBudget, seed: 0, Indexes.Token));
        table.Dispose();
        Assert.Throws<ObjectDisposedException>(() => table.Count([], PrefixTable.DefaultBudget, seed: 0, Indexes.Token));
        Assert.Throws<ObjectDisposedException>(() => builder.AddRow("y", "z"));
    }

    public void Dispose() => _directory.Dispose();

    private static string Word(Random random, int longest) => new(random.GetItems<char>("aabż", random.Next(longest + 1)));

    private static string[][] RandomRows(Random random, int count) =>
        [.. Enumerable.Range(0, count).Select(string[] (_) => [Word(random, longest: 9), Word(random, longest: 4), Word(random, longest: 1)])];

    private static int Scan(string[][] rows, params (int Column, string Prefix)[] conditions) =>
        rows.Count(row => Array.TrueForAll(conditions, condition => row[condition.Column].StartsWith(condition.Prefix, StringComparison.Ordinal)));

    private PrefixTableBuilder Start(string[] names, BuildOptions options = null) => new(names, TablePath, options, Indexes.Token);

    private void Write(string[][] rows, BuildOptions options = null)
    {
        using PrefixTableBuilder builder = Start(Names, options);
        Array.ForEach(rows, row => builder.AddRow(row));
        builder.Build().Dispose();
    }
}
