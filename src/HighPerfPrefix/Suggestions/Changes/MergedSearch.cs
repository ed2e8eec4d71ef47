using System.Runtime.InteropServices;
using System.Text;

namespace HighPerfPrefix.Suggestions;

/// <summary>Searches several catalogues as one. They go through the tiers together, so none looks for typos while another has enough without.</summary>
internal static class MergedSearch
{
    /// <summary>The searches come oldest first. The newest goes first, since entries that have gained weight spare the others work.</summary>
    public static List<Found> Run(SuggestionSearch[] searches, long wanted)
    {
        List<Found> best = [];
        for (bool hasTier = true; hasTier && best.Count < wanted;)
        {
            int settled = best.Count;
            hasTier = false;
            for (int age = searches.Length - 1; age >= 0; age--)
            {
                SuggestionSearch search = searches[age];
                int before = search.Found.Count;
                hasTier |= search.TakeNextTier(before + wanted - settled, best.Count == wanted ? best[^1].Weight : double.NegativeInfinity);
                foreach (Candidate candidate in CollectionsMarshal.AsSpan(search.Found)[before..])
                {
                    best.Add(new Found(search, age, candidate, search.Catalogue.Ranking.WeightOf(candidate.Standing)));
                }

                Sort(CollectionsMarshal.AsSpan(best)[settled..]);
                CollectionsMarshal.SetCount(best, (int)Math.Min(best.Count, wanted));
            }
        }

        return best;
    }

    /// <summary>A tie reads texts, and the runtime would wrap the error of a damaged one.</summary>
    private static void Sort(Span<Found> found)
    {
        try
        {
            found.Sort(Found.Compare);
        }
        catch (InvalidOperationException error) when (error.InnerException is IndexFormatException damage)
        {
            throw damage;
        }
    }

    /// <summary>An entry, and the search that found it.</summary>
    public readonly record struct Found(SuggestionSearch Search, int Age, Candidate Candidate, double Weight)
    {
        private byte[] Text => Encoding.UTF8.GetBytes(Search.Catalogue.TextOf(Candidate.Entry));

        /// <summary>The order within a tier: the standings that one build of all would give.</summary>
        public static int Compare(Found one, Found other) =>
            one.Age == other.Age ? one.Candidate.Standing.CompareTo(other.Candidate.Standing)
            : one.Weight != other.Weight ? other.Weight.CompareTo(one.Weight)
            : one.Text.AsSpan().SequenceCompareTo(other.Text) is not 0 and int order ? order : one.Age - other.Age;
    }
}
