using HighPerfPrefix.Tests.Support;

namespace HighPerfPrefix.Tests.Index;

public sealed class BlockedTests() : IndexBehaviour(new BuildOptions { Engine = IndexEngine.Blocked })
{
    protected override int StrideOfLongKeys => 1;
}

/// <summary>
/// Short walks leave most nodes to the handle table, and short fingerprints make false matches common. The builder must
/// rule them out for prefixes, and rank must notice them for other strings.
/// </summary>
public abstract class BlockedWithCutFingerprints(int walkedLevels)
    : IndexBehaviour(new BuildOptions { TrieLimits = new(walkedLevels, LeastFingerprintBits: 0) })
{
    protected override int StrideOfLongKeys => 1;

    protected override int ReadsToRank(int keyCount, bool isPrefix) => isPrefix ? 1 : 1 + ReadsOfBinarySearch(keyCount);

    protected override int ReadsToBoundRange(int keyCount) => 2 * ReadsToRank(keyCount, isPrefix: false);
}

public sealed class BlockedWithNoWalkTests() : BlockedWithCutFingerprints(walkedLevels: 0);

public sealed class BlockedWithShortWalkTests() : BlockedWithCutFingerprints(walkedLevels: 1);

public sealed class CompactTests() : IndexBehaviour(new BuildOptions { Compact = true });

public abstract class GrammarBehaviour(BuildOptions options) : IndexBehaviour(options with { Engine = IndexEngine.Grammar })
{
    protected override bool ListingsAllocate => true;

    protected override bool HoldsKeys => true;
}

public sealed class GrammarTests() : GrammarBehaviour(new BuildOptions());

/// <summary>Tiny blocks leave nearly all to the nodes and the tails.</summary>
public sealed class GrammarWithTinyBlocksTests() : GrammarBehaviour(new BuildOptions { BlockLimits = new(Keys: 2, Cells: 8) });

public abstract class AutomatonBehaviour(BuildOptions options) : IndexBehaviour(options with { Engine = IndexEngine.Automaton })
{
    protected override bool ListingsAllocate => true;

    protected override bool HoldsKeys => true;
}

public sealed class AutomatonTests() : AutomatonBehaviour(new BuildOptions());

public sealed class AutomatonWithWideWordsAndShortLabelsTests() : AutomatonBehaviour(Layouts.WideAutomaton);

public abstract class PagedBehaviour(BuildOptions options) : IndexBehaviour(options)
{
    protected override bool ListingsAllocate => true;

    protected override bool HoldsKeys => true;
}

public sealed class PagedTests() : PagedBehaviour(Layouts.Paged);

public sealed class PagedWithTinyPagesTests() : PagedBehaviour(Layouts.TinyPages);

public sealed class ZFastTests() : IndexBehaviour(new BuildOptions { Engine = IndexEngine.ZFast });

public sealed class ConstantTimeTests() : IndexBehaviour(new BuildOptions { Engine = IndexEngine.ConstantTime });

public sealed class CompressedKeysTests() : IndexBehaviour(new BuildOptions { KeyStorage = KeyStorage.Compressed })
{
    protected override bool ListingsAllocate => true;
}
