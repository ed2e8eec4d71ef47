using System.Text;
using HighPerfPrefix.Tests.Bits;
using HighPerfPrefix.Tests.Support;

namespace HighPerfPrefix.Tests.Payloads;

public sealed class PayloadBuildTests : IDisposable
{
    private static readonly BuildOptions Both = Rows.Weighted with { Values = ValueMode.First };
    private static readonly string[] Prefixes = ["", "a", "b", "cd", "ddd", "abcdabc", "x"];

    private readonly TemporaryDirectory _directory = new();

    public void Dispose() => _directory.Dispose();

    [Theory]
    [InlineData(true, ValueMode.None)]
    [InlineData(true, ValueMode.First)]
    [InlineData(false, ValueMode.Last)]
    [InlineData(true, ValueMode.Last, IndexEngine.Paged)]
    public void SortedUnsortedAndSpilledInputGiveTheSameBytes(bool weighted, ValueMode mode, IndexEngine engine = IndexEngine.Blocked)
    {
        // The input starts in order, so that the sorter also takes over keys that have streamed out.
        Row[] rows = [.. Rows.Random(500, seed: 2).Sorted(), .. Rows.Random(15_000)];
        var options = new BuildOptions { Engine = engine, Weighted = weighted, Values = mode };
        byte[] expected = BytesOf(rows.Model(mode), options);
        Assert.Equal(expected, BytesOf(rows.Sorted(), options));
        Assert.Equal(expected, BytesOf(rows, options));
        Assert.Equal(expected, BytesOf(rows, options with { MemoryLimit = 20_000, MaxThreads = 1 }));
        Assert.Equal(expected, BytesOf(rows, options with { MemoryLimit = 2 << 20, MaxThreads = 3 }));
        Assert.Equal(["index"], _directory.FileNames);
    }

    [Theory]
    [InlineData(IndexEngine.Blocked, KeyStorage.Embedded, ValueMode.First)]
    [InlineData(IndexEngine.ZFast, KeyStorage.Compressed, ValueMode.Last)]
    [InlineData(IndexEngine.Grammar, KeyStorage.Embedded, ValueMode.First)]
    [InlineData(IndexEngine.Automaton, KeyStorage.Embedded, ValueMode.Last)]
    [InlineData(IndexEngine.Paged, KeyStorage.Embedded, ValueMode.Last)]
    [InlineData(IndexEngine.Auto, KeyStorage.Embedded, ValueMode.First)]
    [InlineData(IndexEngine.ConstantTime, KeyStorage.Embedded, ValueMode.Last)]
    public void EveryEngineAndStoreAgreesWithTheModel(IndexEngine engine, KeyStorage keys, ValueMode mode)
    {
        Row[] rows = Rows.Random(2000), model = rows.Model(mode);
        using PrefixIndex index = rows.Build(Rows.Weighted with { Engine = engine, KeyStorage = keys, Values = mode });
        index.AssertWeights(model, Prefixes);
        index.AssertValues(model);
        List<Row> listed = [];
        for (KeyCursor cursor = index.Search(""); cursor.MoveNext();)
        {
            listed.Add(new Row(Encoding.UTF8.GetString(cursor.Current), cursor.Weight, Encoding.UTF8.GetString(cursor.Value)));
        }

        Assert.Equal(model, listed);
    }

    [Fact]
    public void AnIndexWithoutKeysStillAnswersByRank()
    {
        using PrefixIndex index = new Row[] { new("b", 2, "two"), new("a", 1, "one") }.Build(Both with { KeyStorage = KeyStorage.None });
        Assert.Equal((2, "two"), (index.GetWeight(1), Encoding.UTF8.GetString(index.GetValue(1))));
    }

    [Theory]
    [InlineData(IndexEngine.Blocked)]
    [InlineData(IndexEngine.Paged)]
    public void LongKeysAndValuesLargerThanTheMemoryLimitPassThrough(IndexEngine engine)
    {
        Row[] rows =
        [
            new("c", 1, new string('c', 3 << 20)),
            new(new string('b', 70_000), 2, "long key"),
            new("a", 3, new string('a', 1 << 20)),
            new("d", 4, "d"),
        ];
        using PrefixIndex index = rows.Build(Both with { Engine = engine, MemoryLimit = 2 << 20 }, _directory.PathOf("index"));
        index.AssertValues(rows.Model());
        index.AssertWeights(rows.Model(), "");
    }

    [Fact]
    public void AConflictNamesTheFoldedKeyAndItsEarliestTwoValuesAndWritesNothing()
    {
        var options = new BuildOptions { Values = ValueMode.Unique, Folding = TextFolding.IgnoreCase };
        Row[] rows = [new("z", 0, "0"), new("K", 0, "5"), new("k", 0, "5"), new("k", 0, "7"), new("K", 0, "3"), new("z", 0, "1")];
        using PrefixIndex agreeing = rows[..3].Build(options);
        agreeing.AssertValues([new("K", 0, "5"), new("z", 0, "0")]);

        var error = Assert.Throws<ValueConflictException>(() => rows.Build(options, _directory.PathOf("index")));
        Assert.Equal("k57"u8.ToArray(), (byte[])[.. error.Key, .. error.FirstValue, .. error.SecondValue]);
        Assert.Contains("\"k\" has two values, \"5\" and \"7\"", error.Message);
        Assert.Empty(_directory.FileNames);
    }

    [Fact]
    public void ShardsAnswerAsOneIndex()
    {
        Row[] model = Rows.Random(6000).Select(row => row with { Weight = row.Weight % 4 }).Model();
        using PrefixIndex index = Join(Both, model[1500..], [], model[..1], model[1..70], model[70..1500]);
        index.AssertWeights(model, Prefixes);
        index.AssertValues(model);
        Assert.Single(index.Info.Parts, part => part.Name == "weights");
    }

    [Fact]
    public void ShardsOfPagesAndOfOtherEnginesAnswerAsOneIndex()
    {
        Row[] model = Rows.Random(3000).Select(row => row with { Weight = row.Weight % 4 }).Model();
        BuildOptions[] layouts = [Layouts.TinyPages, new(), Layouts.Paged, Layouts.Automaton, Layouts.TinyPages];
        using var index = PrefixIndex.Join(_directory.PathOf("all"), model.Chunk((model.Length / layouts.Length) + 1).Select((rows, shard) =>
        {
            rows.Build(layouts[shard] with { Weighted = true, Values = ValueMode.First }, _directory.PathOf($"{shard}")).Dispose();
            return _directory.PathOf($"{shard}");
        }), Indexes.Token);
        index.AssertWeights(model, Prefixes);
        index.AssertValues(model);
    }

    [Fact]
    public void AJoinOfEmptyShardsKeepsTheirWeightsAndValues()
    {
        using PrefixIndex index = Join(Both, [], []);
        Assert.True(index.Info.HasWeights && index.Info.HasValues);
        index.AssertWeights([], "");
    }

    [Fact]
    public void ShardsMustAgreeAndTheirTotalMustFit()
    {
        Row[] light = [new("a", 1)];
        Assert.Throws<WeightOverflowException>(() => Join(Rows.Weighted, light, [new("b", long.MaxValue)]));
        Join(Rows.Weighted, light, [new("b", 1)]).Dispose();

        light.Build(Both, _directory.PathOf("0")).Dispose();
        Assert.Contains("is not the shard", Assert.Throws<IndexFormatException>(() => PrefixIndex.Open(_directory.PathOf("all"))).Message);
        var error = Assert.Throws<ArgumentException>(() =>
            PrefixIndex.Join(_directory.PathOf("all"), [_directory.PathOf("0"), _directory.PathOf("1")], Indexes.Token));
        Assert.Contains("having weights or values", error.Message);
    }

    [Fact]
    public void WhatTheOptionsDidNotAskForIsRefused()
    {
        using var plain = new PrefixIndexBuilder(cancellationToken: Indexes.Token);
        using var valued = new PrefixIndexBuilder(Both, Indexes.Token);
        PartChecks.AllThrow<NotOfferedException>(() => plain.Add("a", 1), () => plain.Add("a", "v"u8), () => valued.Add("a"), () => valued.Add("a", 1));

        plain.Add("a");
        using PrefixIndex index = plain.Build();
        Assert.False(index.Info.HasWeights || index.Info.HasValues);
        PartChecks.AllThrow<NotOfferedException>(
            () => index.Top("x", 1), () => index.Sum("x"), () => index.GetWeight(0), () => index.GetValue(0), () => index.TryGetValue("x", out _),
            () => index.CopyValue(0, []));

        File.WriteAllText(_directory.PathOf("text"), "a\n");
        Assert.Contains("sidecar", Assert.Throws<ArgumentException>(() =>
            PrefixIndex.BuildSidecar(_directory.PathOf("text"), _directory.PathOf("index"), Rows.Weighted, cancellationToken: Indexes.Token)).Message);
    }

    [Fact]
    public void RanksOutOfRangeAndAClosedIndexAreRefused()
    {
        PrefixIndex index = new Row[] { new("a", 1) }.Build(Both);
        PartChecks.AllThrow<ArgumentOutOfRangeException>(
            () => index.GetWeight(-1),
            () => index.GetWeight(1),
            () => index.GetValue(-1),
            () => index.GetValue(1),
            () => index.CopyValue(-1, []),
            () => index.CopyValue(1, []));
        index.Dispose();
        PartChecks.AllThrow<ObjectDisposedException>(() => index.GetWeight(0), () => index.GetValue(0), () => index.Sum(""), () => index.Top("", 1));
    }

    private byte[] BytesOf(Row[] rows, BuildOptions options)
    {
        rows.Build(options, _directory.PathOf("index")).Dispose();
        return File.ReadAllBytes(_directory.PathOf("index"));
    }

    private PrefixIndex Join(BuildOptions options, params Row[][] shards) => PrefixIndex.Join(_directory.PathOf("all"), shards.Select((rows, shard) =>
    {
        rows.Build(options, _directory.PathOf($"{shard}")).Dispose();
        return _directory.PathOf($"{shard}");
    }));
}
