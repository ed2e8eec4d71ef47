namespace HighPerfPrefix;

/// <summary>The weights of an index would add up to more than <see cref="long.MaxValue"/>. A builder goes on without the key.</summary>
public sealed class WeightOverflowException : ArgumentException
{
    internal WeightOverflowException(string culprit)
        : base($"{culprit} takes the total weight above {long.MaxValue}; scale the weights down.")
    {
    }
}
