using HighPerfPrefix.Tests.Support;

namespace HighPerfPrefix.Tests.Lifetime;

public sealed class DisposalTests : IDisposable
{
    private readonly TemporaryDirectory _directory = new();

    public static TheoryData<string> Kinds => [.. Specimen.Names];

    private string IndexPath => _directory.PathOf("index");

    public void Dispose() => _directory.Dispose();

    [Theory]
    [MemberData(nameof(Kinds))]
    public void ACallThatRacesWithDisposalAnswersRightlyOrThrows(string kind)
    {
        Specimen specimen = Write(kind);
        using StoredStructure reference = specimen.Open(IndexPath, default);
        object[] expected = specimen.AnswersOf(reference);
        var random = new Random(8);
        for (int round = 0; round < expected.Length; round++)
        {
            StoredStructure structure = specimen.Open(IndexPath, default);
            (int call, int answered, int enough) = (round, 0, random.Next(1, 4));

            // Nothing but the call is in the loop, so that the disposal most likely falls inside one.
            object latest = null;
            var reader = new Worker(() => Assert.Throws<ObjectDisposedException>(void () =>
            {
                while (true)
                {
                    latest = specimen.Calls[call](structure);
                    Volatile.Write(ref answered, answered + 1);
                }
            }));
            Worker.WaitUntil(() => Volatile.Read(ref answered) >= enough || !reader.IsRunning);
            structure.Dispose();
            reader.Finish();
            Assert.Equal(expected[call], latest);
            Assert.Throws<ObjectDisposedException>(() => structure.Save(_directory.PathOf("copy")));
        }
    }

    [Theory]
    [InlineData("index")]
    [InlineData("manifest")]
    public void TwoDisposalsBothWaitForAQueryThatIsInsideItsStore(string kind)
    {
        Write(kind);
        using var reference = PrefixIndex.Open(IndexPath);
        foreach (Func<PrefixIndex, object> call in Specimen.KeyReads)
        {
            var store = new HookedStore();
            var index = PrefixIndex.Open(IndexPath, store);
            AssertDisposalWaits(index, store, () => Assert.Equal(call(reference), call(index)));
        }
    }

    [Fact]
    public void DisposalWaitsForACursorsMoveAndTheNextMoveThrows()
    {
        Write("index");
        var store = new HookedStore();
        var index = PrefixIndex.Open(IndexPath, store);
        AssertDisposalWaits(index, store, () => Assert.Throws<ObjectDisposedException>(() =>
        {
            Action block = store.OnRead;
            store.OnRead = null;
            KeyCursor cursor = index.Search("1");
            Assert.True(cursor.MoveNext());
            store.OnRead = block;
            Assert.True(cursor.MoveNext() && cursor.Rank == 101);
            cursor.MoveNext();
        }));
    }

    [Fact]
    public async Task EnumeratorsThatOutliveTheirStructureThrow()
    {
        PrefixIndex index = Indexes.Build(Specimen.Keys);
        var sequence = EliasFanoSequence.Build([1, 2]);
        await using IAsyncEnumerator<string> keys = index.SearchAsync("1", default, Indexes.Token).GetAsyncEnumerator(Indexes.Token);
        EliasFanoSequence.Enumerator numbers = sequence.GetEnumerator();
        Assert.True(await keys.MoveNextAsync() && numbers.MoveNext());

        Assert.Throws<ObjectDisposedException>(() =>
        {
            KeyCursor cursor = index.Search("1");
            cursor.MoveNext();
            index.Dispose();
            return cursor.Current.Length;
        });
        sequence.Dispose();
        await Assert.ThrowsAsync<ObjectDisposedException>(() => keys.MoveNextAsync().AsTask());
        Assert.Throws<ObjectDisposedException>(() => numbers.MoveNext());
    }

    [Theory]
    [InlineData("index")]
    [InlineData("manifest")]
    public void AStoreCannotDisposeItsOwnIndexEvenThroughAnother(string kind)
    {
        Write(kind);
        HookedStore store = new(), innerStore = new();
        using PrefixIndex index = PrefixIndex.Open(IndexPath, store), inner = PrefixIndex.Open(IndexPath, innerStore);
        innerStore.OnRead = index.Dispose;
        foreach (Action onRead in new Action[] { index.Dispose, () => inner.GetString(0) })
        {
            store.OnRead = onRead;
            var query = new Worker(() => index.GetString(599));
            Assert.Contains("after the query has returned", Assert.Throws<InvalidOperationException>(query.Finish).Message);
        }

        store.OnRead = inner.Dispose;
        Assert.Equal("599", index.GetString(599));
        Assert.Throws<ObjectDisposedException>(() => inner.GetString(0));
    }

    [Fact]
    public void AQueryInsideAnotherLeavesTheOuterOneProtected()
    {
        Write("index");
        var store = new HookedStore();
        using var other = PrefixIndex.Open(IndexPath);
        var index = PrefixIndex.Open(IndexPath, store);
        AssertDisposalWaits(index, store, () =>
        {
            Action block = store.OnRead;
            store.OnRead = () =>
            {
                Assert.Equal(index.LocateWeak("12"), other.Locate("12"));
                block();
            };
            Assert.Equal(123, index.Rank("123"));
        });
    }

    /// <summary>Stops the query at its first key read, and lets it go on once two disposals are waiting.</summary>
    private static void AssertDisposalWaits(PrefixIndex index, HookedStore store, Action query)
    {
        using ManualResetEventSlim entered = new(), released = new();
        store.OnRead = () =>
        {
            entered.Set();
            released.Wait();
        };
        var reader = new Worker(query);
        Assert.True(entered.Wait(Worker.Patience));

        Worker[] disposals = [new(index.Dispose), new(index.Dispose)];
        Worker.WaitUntil(() => Record.Exception(() => index.LocateWeak("1")) is ObjectDisposedException);
        Array.ForEach(disposals, disposal => disposal.WaitUntilIdle());
        Assert.All(disposals, disposal => Assert.True(disposal.IsRunning));

        released.Set();
        reader.Finish();
        Array.ForEach(disposals, disposal => disposal.Finish());
    }

    private Specimen Write(string kind)
    {
        Specimen.Named(kind).Write(IndexPath);
        return Specimen.Named(kind);
    }

    private sealed class HookedStore : IKeyStore
    {
        public long Count => Specimen.Keys.Length;

        public Action OnRead { get; set; }

        public ReadOnlySpan<byte> Read(long rank, Span<byte> scratch)
        {
            OnRead?.Invoke();
            return KeySets.Utf8(Specimen.Keys[rank]);
        }
    }
}
