namespace HighPerfPrefix.Benchmarks;

/// <summary>A wrong answer or a missing tool. It ends the run with its message, so no figure rests on it.</summary>
internal sealed class BenchmarkException(string message) : Exception(message);
