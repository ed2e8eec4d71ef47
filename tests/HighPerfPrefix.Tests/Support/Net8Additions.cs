#if !NET10_0_OR_GREATER
namespace System.Linq;

/// <summary>What the tests use of later versions of LINQ.</summary>
internal static class Net8Additions
{
    public static IEnumerable<KeyValuePair<TKey, int>> CountBy<T, TKey>(this IEnumerable<T> items, Func<T, TKey> keyOf) =>
        items.GroupBy(keyOf, (key, group) => KeyValuePair.Create(key, group.Count()));
}
#endif
