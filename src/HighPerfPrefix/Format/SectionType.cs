namespace HighPerfPrefix.Format;

/// <summary>What a section holds. The numbers are part of the file format.</summary>
internal enum SectionType : uint
{
    TrieMeasures = 0x10,
    Alphabet = 0x11,
    TextFolding = 0x12,
    ShardManifest = 0x13,
    FoldingRepertoire = 0x14,
    TableCopy = 0x15,
    ShardPins = 0x16,

    KeyBytes = 0x100,
    KeyOffsets = 0x101,
    KeySteps = 0x110,
    KeyBlocks = 0x111,
    KeyGroups = 0x112,
    KeyBlockStarts = 0x113,
    TextFile = 0x120,
    TextOffsets = 0x121,
    TextChecksums = 0x122,
    BitKeys = 0x1F0,

    HeavyTrie = 0x200,
    BlockedRecords = 0x201,
    CompactCoding = 0x202,
    CompactRecords = 0x203,
    HeavyLabels = 0x204,

    ZfastExits = 0x210,
    ConstantTimeExits = 0x220,
    NodeRanges = 0x230,
    HollowTrie = 0x231,
    NodeAnchors = 0x232,

    GrammarNodes = 0x240,
    GrammarTokens = 0x241,
    GrammarBlocks = 0x242,

    Automaton = 0x250,

    PagedRoot = 0x260,
    Pages = 0x261,

    BitVector = 0x1000,
    PackedArray = 0x1001,
    EliasFanoSequence = 0x1002,
    CompressedList = 0x1003,

    StaticFunction = 0x1010,
    CompressedFunction = 0x1011,
    RelativeDictionary = 0x1012,
    MinimalPerfectHash = 0x1013,

    MonotoneHash = 0x1020,
    HollowZFastTrie = 0x1021,
    ConstantTimeMap = 0x1022,
    RangeLocator = 0x1023,
    AnchoredRangeLocator = 0x1024,

    ApproximateCounter = 0x1030,

    Weights = 0x1040,
    WeightDirectory = 0x1041,
    Values = 0x1042,
    ValueOffsets = 0x1043,

    TableColumns = 0x1050,
    TableValues = 0x1051,
    TableRows = 0x1052,

    SuggesterTexts = 0x1060,
    SuggesterRanking = 0x1061,
    SuggesterCharacters = 0x1062,
    SuggesterRules = 0x1063,
    SuggesterDetails = 0x1064,
    SuggesterSketch = 0x1065,

    ReversedGrammarNodes = 0x2240,
    ReversedGrammarTokens = 0x2241,
    ReversedGrammarBlocks = 0x2242,
    ReversedAutomaton = 0x2250,
}
