/* Children, patterns and next tokens, against a scan. */

#include "model.h"

typedef struct {
    uint64_t visits, keys;
} Tally;

static int add_child(void *context, const hpprefix_child *child)
{
    Tally *tally = context;
    const uint8_t *first = keys[tally->keys].data;
    CHECK(child->name.length == 0 || memcmp(child->name.data, first, child->name.length) == 0);
    CHECK(child->weight == 0 && child->count > 0);
    tally->visits++;
    tally->keys += child->count;
    return 0;
}

static int add_match(void *context, uint64_t rank, const uint8_t *key, size_t length, uint32_t typos)
{
    CHECK(is_key(rank, key, length) && length > 0 && key[length - 1] == 'a' && typos == 0);
    return ++((Tally *)context)->visits == 5;
}

static int cancel(void *context, uint32_t phase, uint64_t completed, uint64_t total)
{
    CHECK(context == keys && phase == HPPREFIX_PHASE_MATCHING && completed <= total && total == key_count);
    return 1;
}

TEST(children_and_patterns_agree_with_a_scan)
{
    hpprefix_pattern ending = {.size = sizeof ending, .kind = HPPREFIX_PATTERN_GLOB, .text = {TEXT("**a")}};
    const uint32_t walkers[] = {HPPREFIX_ENGINE_BLOCKED, HPPREFIX_ENGINE_GRAMMAR, HPPREFIX_ENGINE_AUTOMATON};
    uint64_t expected = 0, count;
    for (size_t rank = 0; rank < key_count; rank++)
        expected += keys[rank].length > 0 && keys[rank].data[keys[rank].length - 1] == 'a';

    for (uint32_t engine = 0; engine < COUNT_OF(walkers); engine++) {
        hpprefix_index *index = build_index(NULL, walkers[engine], HPPREFIX_KEYS_EMBED);
        Tally children = {0, 0}, matches = {0, 0};
        OK(hpprefix_children(index, NULL, 0, TEXT("a"), 0, HPPREFIX_NO_LIMIT, add_child, &children));
        CHECK(children.keys == key_count && children.visits < key_count);
        CHECK(!hpprefix_count_matches(index, &ending, &count) && count == expected);
        CHECK(!hpprefix_match(index, &ending, 2, HPPREFIX_NO_LIMIT, add_match, &matches) && matches.visits == 5);

        hpprefix_pattern other = {.size = sizeof other, .kind = HPPREFIX_PATTERN_FUZZY, .text = keys[key_count / 2]};
        CHECK(!hpprefix_count_matches(index, &other, &count) && count == 1);
        other.typos = 4;
        FAILS(HPPREFIX_INVALID_ARGUMENT, "0 to 3", hpprefix_count_matches(index, &other, &count));
        other = (hpprefix_pattern){.size = sizeof other, .kind = HPPREFIX_PATTERN_REGEX, .text = {TEXT("(?=a)")}};
        FAILS(HPPREFIX_INVALID_ARGUMENT, "lookahead", hpprefix_count_matches(index, &other, &count));
        other = (hpprefix_pattern){sizeof other, HPPREFIX_PATTERN_GLOB, 0, ending.text, cancel, keys, 0};
        FAILS(HPPREFIX_CANCELLED, "search", hpprefix_count_matches(index, &other, &count));
        hpprefix_close(index);
    }
}

typedef struct {
    uint8_t name[LONGEST_KEY];
    hpprefix_bytes last;
    Tally tally;
} Pages;

static int remember_child(void *context, const hpprefix_child *child)
{
    Pages *pages = context;
    if (child->name.length > 0)
        memcpy(pages->name, child->name.data, child->name.length);
    pages->last = (hpprefix_bytes){pages->name, child->name.length};
    return add_child(&pages->tally, child);
}

TEST(a_listing_goes_on_after_a_name_or_from_a_rank)
{
    hpprefix_index *index = build_index(NULL, HPPREFIX_ENGINE_GRAMMAR, HPPREFIX_KEYS_EMBED);
    Pages pages = {{0}, {NULL, 0}, {0, 0}};
    for (uint64_t page = 0; pages.tally.keys < key_count; page++) {
        OK(hpprefix_children_after(index, NULL, 0, TEXT("a"), page == 0 ? NULL : &pages.last, 0, 1, remember_child, &pages));
        CHECK(pages.tally.visits == page + 1);
    }

    hpprefix_pattern all = {.size = sizeof all, .text = {TEXT("**")}, .start_rank = 1234};
    uint64_t count;
    CHECK(!hpprefix_count_matches(index, &all, &count) && count == key_count - 1234);
    all.start_rank = UINT64_MAX;
    CHECK(!hpprefix_count_matches(index, &all, &count) && count == 0);
    hpprefix_close(index);
}

TEST(a_token_index_gives_the_next_tokens_in_either_width)
{
    static const uint32_t tokens[] = {7, 300, 2, 7, 300, 9, 7, 41, 70000};
    static const uint64_t offsets[] = {0, 3, 6, 8, 9}, prefix_offsets[] = {0, 0, 1, 2};
    hpprefix_token_batch sequences = {tokens, 9, offsets, 3}, prefixes = {tokens, 9, prefix_offsets, 3};
    hpprefix_token_index *index;

    for (uint32_t bits = 16; bits <= 32; bits += 16) {
        uint32_t found[4];
        uint64_t count, ends[3];
        uint8_t masks[3][301];
        hpprefix_range ranks;
        size_t length;
        int is_member;
        OK(hpprefix_token_index_build(NULL, &sequences, bits, 0, NULL, &index));
        OK(hpprefix_token_index_save(index, "tokens.hpx"));
        hpprefix_token_index_close(index);
        OK(hpprefix_token_index_open("tokens.hpx", 0, &index));
        OK(hpprefix_token_index_verify(index));

        CHECK(!hpprefix_token_index_key_count(index, &count) && count == 3);
        CHECK(!hpprefix_token_index_locate(index, tokens, 2, &ranks) && ranks.start == 1 && ranks.end == 3);
        CHECK(!hpprefix_token_index_contains(index, tokens + 6, 2, &is_member) && is_member);
        CHECK(!hpprefix_token_index_get_key(index, 2, found, 4, &length) && length == 3 && found[1] == 300 && found[2] == 9);
        CHECK(!hpprefix_next_tokens(index, tokens, 1, found, 1, &length) && length == 2 && found[0] == 41);
        CHECK(!hpprefix_next_tokens(index, tokens + 8, 1, NULL, 0, &length) && length == 0);
        CHECK(!hpprefix_next_tokens_batch(index, &prefixes, found, 4, ends) && ends[0] == 1 && ends[2] == 3 && found[2] == 300);
        memset(masks, 1, sizeof masks);
        OK(hpprefix_next_token_masks(index, &prefixes, masks[0], 301));
        CHECK(masks[0][7] && !masks[0][41] && masks[1][41] && masks[1][300] && !memchr(masks[2], 1, 301));
        FAILS(HPPREFIX_INVALID_ARGUMENT, "token 300", hpprefix_next_token_masks(index, &prefixes, masks[0], 300));
        hpprefix_token_index_close(index);
    }

    sequences.count = 4;
    FAILS(HPPREFIX_INVALID_ARGUMENT, "Sequence 3", hpprefix_token_index_build(NULL, &sequences, 16, 0, NULL, &index));
    sequences.length = 8;
    FAILS(HPPREFIX_INVALID_ARGUMENT, "offsets", hpprefix_token_index_build(NULL, &sequences, 32, 0, NULL, &index));
    hpprefix_close(build_index("bytes.hpx", HPPREFIX_ENGINE_BLOCKED, HPPREFIX_KEYS_EMBED));
    FAILS(HPPREFIX_WRONG_KIND, "byte strings", hpprefix_token_index_open("bytes.hpx", 0, &index));
}
