using HighPerfPrefix.Benchmarks.Corpora;

namespace HighPerfPrefix.Benchmarks.Contenders;

/// <summary>One query. A struct implements it, so that the timed loop is compiled for it and calls it directly.</summary>
internal interface IQuery<T>
{
    T Answer(ReadOnlySpan<byte> query);
}

/// <summary>One row of the comparison. The code that is timed is the code that is checked.</summary>
internal abstract class Operation(string name)
{
    public string Name => name;

    /// <summary>Asks one query at a time. <paramref name="expected"/> derives the right answer from the query's rank range.</summary>
    public static Operation OneByOne<TQuery, T>(string name, TQuery query, Func<RankRange, T> expected)
        where TQuery : struct, IQuery<T> => Batched(name, (queries, answers) => AskEach(query, queries, answers), expected);

    public static Operation Batched<T>(string name, Action<PackedStrings, Span<T>> answerAll, Func<RankRange, T> expected) =>
        new Answering<T>(name, answerAll, expected);

    /// <summary>Answers every query and stores the answers, so that none can be optimised away.</summary>
    public abstract void Run(PackedStrings queries);

    /// <summary>Runs the queries and throws at the first wrong answer.</summary>
    public abstract void Check(PackedStrings queries, RankRange[] ranges);

    private static void AskEach<TQuery, T>(TQuery query, PackedStrings queries, Span<T> answers)
        where TQuery : struct, IQuery<T>
    {
        for (int i = 0; i < answers.Length; i++)
        {
            answers[i] = query.Answer(queries[i]);
        }
    }

    private sealed class Answering<T>(string name, Action<PackedStrings, Span<T>> answerAll, Func<RankRange, T> expected) : Operation(name)
    {
        private T[] _answers = [];

        public override void Run(PackedStrings queries) => answerAll(queries, _answers.AsSpan(0, queries.Count));

        public override void Check(PackedStrings queries, RankRange[] ranges)
        {
            _answers = new T[queries.Count];
            Run(queries);
            for (int i = 0; i < queries.Count; i++)
            {
                if (!EqualityComparer<T>.Default.Equals(_answers[i], expected(ranges[i])))
                {
                    throw Certificates.WrongAnswer(Name, queries[i], _answers[i]);
                }
            }
        }
    }
}
