using System.Diagnostics;
using HighPerfPrefix.Benchmarks.Comparison;
using HighPerfPrefix.Benchmarks.Corpora;

namespace HighPerfPrefix.Benchmarks.Contenders;

/// <summary>One query. A struct implements it, so that the timed loop is compiled for it and calls it directly.</summary>
internal interface IQuery<T>
{
    T Answer(ReadOnlySpan<byte> query);
}

/// <summary>The cost of one pass, per query. Allocation is known only in this process.</summary>
internal readonly record struct Pass(double Nanoseconds, double? AllocatedBytes);

/// <summary>One row of the comparison. Every answer that is timed is checked.</summary>
internal abstract class Operation(string name)
{
    public string Name => name;

    /// <summary>Asks one query at a time. <paramref name="expected"/> derives the right answer from the query's rank range.</summary>
    public static Operation OneByOne<TQuery, T>(string name, TQuery query, Func<RankRange, T> expected)
        where TQuery : struct, IQuery<T> => Batched(name, (queries, answers) => AskEach(query, queries, answers), expected);

    public static Operation Batched<T>(string name, Action<PackedStrings, Span<T>> answerAll, Func<RankRange, T> expected) =>
        new Answering<T>(name, answerAll, expected);

    /// <summary>Answers every query and stores the answers. Once the clock has stopped, it throws at the first wrong one.</summary>
    public abstract Pass Time(Queries queries);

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

        public override Pass Time(Queries queries)
        {
            // Clearing takes the page faults now, and leaves no earlier answer to pass for a new one.
            _answers = _answers.Length < queries.Count ? new T[queries.Count] : _answers;
            Span<T> answers = _answers.AsSpan(0, queries.Count);
            answers.Clear();

            long allocated = GC.GetAllocatedBytesForCurrentThread();
            long start = Stopwatch.GetTimestamp();
            answerAll(queries.Texts, answers);
            TimeSpan elapsed = Stopwatch.GetElapsedTime(start);
            allocated = GC.GetAllocatedBytesForCurrentThread() - allocated;

            for (int i = 0; i < answers.Length; i++)
            {
                if (!EqualityComparer<T>.Default.Equals(answers[i], expected(queries.Ranges[i])))
                {
                    throw Certificates.WrongAnswer(Name, queries.Texts[i], answers[i]);
                }
            }

            return new Pass(elapsed.TotalNanoseconds / queries.Count, (double)allocated / queries.Count);
        }
    }
}
