#include "model.h"

#include <glob.h>

static int same_content(const hpprefix_index *left, const hpprefix_index *right)
{
    hpprefix_bytes a, b;
    OK(hpprefix_get_content(left, &a));
    OK(hpprefix_get_content(right, &b));
    return a.length == b.length && memcmp(a.data, b.data, a.length) == 0;
}

static int has_temporary_file(void)
{
    glob_t found;
    return glob(".hpprefix-*", 0, NULL, &found) != GLOB_NOMATCH;
}

/* The build compares the portable-* files of all processors. */
TEST(every_way_to_build_gives_the_same_bytes)
{
    hpprefix_batch sorted = batch_of_keys(8);
    for (uint32_t engine = 0; engine < ENGINE_COUNT; engine++) {
        hpprefix_build_options options = {.size = sizeof options, .engine = engine, .max_threads = 1};
        hpprefix_builder *builder;
        hpprefix_index *in_memory, *saved;
        char path[32];

        snprintf(path, sizeof path, "portable-%u.hpx", engine);
        hpprefix_index *on_disk = build_index(path, engine, HPPREFIX_KEYS_EMBED);
        OK(hpprefix_builder_create(NULL, 0, &options, &builder));
        OK(hpprefix_builder_add_batch(builder, &sorted));
        OK(hpprefix_builder_add_batch(builder, &sorted));
        OK(hpprefix_builder_finish(builder, &in_memory));
        hpprefix_builder_close(builder);
        OK(hpprefix_save(in_memory, "saved.hpx"));
        OK(hpprefix_open("saved.hpx", HPPREFIX_OPEN_VERIFY, &saved));
        CHECK(same_content(on_disk, in_memory) && same_content(on_disk, saved));
    }
}

TEST(an_index_of_no_keys_answers_nothing)
{
    hpprefix_builder *builder;
    hpprefix_index *index;
    uint64_t number;

    OK(hpprefix_builder_create(NULL, 0, NULL, &builder));
    OK(hpprefix_builder_finish(builder, &index));
    CHECK(!hpprefix_count(index, NULL, 0, &number) && number == 0);
    CHECK(!hpprefix_predecessor(index, TEXT("a"), HPPREFIX_INCLUSIVE, &number) && number == HPPREFIX_NO_RANK);
    FAILS(HPPREFIX_INVALID_ARGUMENT, "has finished", hpprefix_builder_add(builder, TEXT("late")));
    FAILS(HPPREFIX_INVALID_ARGUMENT, "has finished", hpprefix_builder_finish(builder, &index));
}

TEST(a_builder_goes_on_without_a_refused_key)
{
    hpprefix_builder *builder;
    hpprefix_index *index;
    uint64_t count;

    OK(hpprefix_builder_create(NULL, HPPREFIX_BUILD_REQUIRE_SORTED, NULL, &builder));
    OK(hpprefix_builder_add(builder, TEXT("pear")));
    FAILS(HPPREFIX_KEY_ORDER, "\"apple\" at position 1 comes after \"pear\"", hpprefix_builder_add(builder, TEXT("apple")));
    FAILS(HPPREFIX_INVALID_ARGUMENT, "limit", hpprefix_builder_add(builder, (const uint8_t *)"z", HPPREFIX_MAX_KEY_LENGTH + 1));
    FAILS(HPPREFIX_INVALID_ARGUMENT, "`out` is NULL", hpprefix_builder_finish(builder, NULL));
    OK(hpprefix_builder_add(builder, TEXT("plum")));
    OK(hpprefix_builder_finish(builder, &index));
    CHECK(!hpprefix_key_count(index, &count) && count == 2);
}

TEST(the_grammar_and_automaton_engines_are_their_keys)
{
    for (uint32_t engine = HPPREFIX_ENGINE_GRAMMAR; engine <= HPPREFIX_ENGINE_AUTOMATON; engine++) {
        hpprefix_build_options options = {.size = sizeof options, .engine = engine, .key_storage = HPPREFIX_KEYS_NONE};
        hpprefix_info info = {.size = sizeof info};
        hpprefix_builder *builder;

        FAILS(HPPREFIX_INVALID_ARGUMENT, engine == HPPREFIX_ENGINE_GRAMMAR ? "grammar" : "automaton",
              hpprefix_builder_create(NULL, 0, &options, &builder));
        OK(hpprefix_get_info(build_index(NULL, engine, HPPREFIX_KEYS_EMBED), &info));
        CHECK(info.engine == engine && info.key_storage == HPPREFIX_KEYS_COMPRESS && info.key_bytes == 0);
    }
}

TEST(an_automaton_that_outgrows_its_memory_is_refused)
{
    hpprefix_build_options options = {.size = sizeof options, .engine = HPPREFIX_ENGINE_AUTOMATON};
    hpprefix_batch sorted = batch_of_keys(8);
    hpprefix_builder *builder;
    hpprefix_index *index;

    options.memory_limit = 16 * LONGEST_KEY;
    OK(hpprefix_builder_create("refused.hpx", 0, &options, &builder));
    OK(hpprefix_builder_add_batch(builder, &sorted));
    FAILS(HPPREFIX_INVALID_ARGUMENT, "grammar, blocked or paged", hpprefix_builder_finish(builder, &index));
    hpprefix_builder_close(builder);
    CHECK(access("refused.hpx", F_OK) != 0 && !has_temporary_file());
}

TEST(only_the_blocked_engine_can_be_compact)
{
    hpprefix_batch sorted = batch_of_keys(8);
    hpprefix_build_options options = {.size = sizeof options, .engine = HPPREFIX_ENGINE_ZFAST};
    hpprefix_info info = {.size = sizeof info}, plain = info;
    hpprefix_builder *builder;
    hpprefix_index *index;

    FAILS(HPPREFIX_INVALID_ARGUMENT, "Only the blocked", hpprefix_builder_create(NULL, HPPREFIX_BUILD_COMPACT, &options, &builder));
    OK(hpprefix_builder_create(NULL, HPPREFIX_BUILD_COMPACT, NULL, &builder));
    OK(hpprefix_builder_add_batch(builder, &sorted));
    OK(hpprefix_builder_finish(builder, &index));
    OK(hpprefix_get_info(index, &info));
    OK(hpprefix_get_info(build_index(NULL, HPPREFIX_ENGINE_BLOCKED, HPPREFIX_KEYS_EMBED), &plain));
    CHECK(info.is_compact == 1 && plain.is_compact == 0 && info.engine == HPPREFIX_ENGINE_BLOCKED);
}

static int cancel_in_phase(void *target, uint32_t phase, uint64_t completed, uint64_t total)
{
    CHECK(completed <= total);
    return phase == *(uint32_t *)target;
}

TEST(a_cancelled_or_abandoned_build_leaves_the_old_file_whole)
{
    hpprefix_index *old = build_index("kept.hpx", HPPREFIX_ENGINE_BLOCKED, HPPREFIX_KEYS_NONE), *index;
    hpprefix_batch unsorted = batch_of_queries(4);
    hpprefix_builder *builder;

    for (uint32_t phase = HPPREFIX_PHASE_SORTING; phase <= HPPREFIX_PHASE_CHECKING; phase++) {
        hpprefix_build_options options = {.size = sizeof options, .progress = cancel_in_phase, .progress_context = &phase};
        OK(hpprefix_builder_create("kept.hpx", 0, &options, &builder));
        OK(hpprefix_builder_add_batch(builder, &unsorted));
        FAILS(HPPREFIX_CANCELLED, "cancelled", hpprefix_builder_finish(builder, &index));
        hpprefix_builder_close(builder);
    }

    OK(hpprefix_builder_create("kept.hpx", 0, NULL, &builder));
    CHECK(has_temporary_file());
    hpprefix_builder_close(builder);
    CHECK(!has_temporary_file() && !hpprefix_open("kept.hpx", 0, &index) && same_content(old, index));
}

TEST(info_describes_the_index_and_its_parts)
{
    hpprefix_index *keyless = build_index(NULL, HPPREFIX_ENGINE_ZFAST, HPPREFIX_KEYS_NONE);
    hpprefix_index *full = build_index(NULL, HPPREFIX_ENGINE_BLOCKED, HPPREFIX_KEYS_EMBED);
    hpprefix_info info = {.size = sizeof info}, other = info;
    hpprefix_part part = {.size = sizeof part};
    hpprefix_bytes content;
    uint64_t engine_bytes = 0;

    CHECK(!hpprefix_get_info(full, &info) && !hpprefix_get_info(keyless, &other) && !hpprefix_get_content(full, &content));
    CHECK(info.format_version == 1 && info.key_count == key_count && info.file_bytes == content.length);
    CHECK(info.key_bytes > info.index_bytes && info.trie_bits > info.hollow_trie_bits && info.hollow_trie_bits > 0);
    CHECK(other.engine == HPPREFIX_ENGINE_ZFAST && other.key_storage == HPPREFIX_KEYS_NONE && other.key_bytes == 0);
    CHECK(strlen(info.key_set_id) == 22 && strcmp(info.key_set_id, other.key_set_id) == 0);

    for (uint32_t number = 0; number < info.part_count; number++) {
        OK(hpprefix_get_part(full, number, &part));
        engine_bytes += strstr(part.name, "heavy-") || strstr(part.name, "blocked-") ? part.bytes : 0;
    }
    CHECK(engine_bytes == info.index_bytes);
    FAILS(HPPREFIX_OUT_OF_RANGE, "no part", hpprefix_get_part(full, info.part_count, &part));
}

TEST(structs_of_older_and_newer_programs_work)
{
    hpprefix_index *index = build_index(NULL, HPPREFIX_ENGINE_BLOCKED, HPPREFIX_KEYS_EMBED);
    hpprefix_builder *builder;

    hpprefix_info older = {.size = offsetof(hpprefix_info, index_bytes), .index_bytes = 7};
    CHECK(!hpprefix_get_info(index, &older) && older.key_count == key_count && older.index_bytes == 7);
    CHECK(older.size == offsetof(hpprefix_info, index_bytes));

    struct { hpprefix_info known; uint64_t added; } newer = {{.size = sizeof newer}, 7};
    CHECK(!hpprefix_get_info(index, &newer.known) && newer.known.key_count == key_count && newer.added == 0);

    struct { hpprefix_build_options known; uint64_t added; } options = {{.size = sizeof options}, 0};
    OK(hpprefix_builder_create(NULL, 0, &options.known, &builder));
    options.added = 1;
    FAILS(HPPREFIX_INVALID_ARGUMENT, "does not know", hpprefix_builder_create(NULL, 0, &options.known, &builder));

    options.known = (hpprefix_build_options){.size = offsetof(hpprefix_build_options, engine), .engine = 99};
    OK(hpprefix_builder_create(NULL, 0, &options.known, &builder));
    options.known.size = 0;
    FAILS(HPPREFIX_INVALID_ARGUMENT, "sizeof", hpprefix_builder_create(NULL, 0, &options.known, &builder));
}

TEST(a_merge_unites_intersects_and_subtracts)
{
    hpprefix_builder *builder;
    hpprefix_index *few, *merged, *all = build_index("merged.hpx", HPPREFIX_ENGINE_GRAMMAR, HPPREFIX_KEYS_EMBED);
    uint64_t count;
    OK(hpprefix_builder_create(NULL, 0, NULL, &builder));
    OK(hpprefix_builder_add(builder, keys[7].data, keys[7].length));
    OK(hpprefix_builder_add(builder, TEXT("no key of the model")));
    OK(hpprefix_builder_finish(builder, &few));
    hpprefix_builder_close(builder);

    const hpprefix_index *both[] = {all, few};
    CHECK(!hpprefix_merge("merged.hpx", both, 2, NULL, 0, 0, NULL, &merged) && !hpprefix_key_count(merged, &count) && count == key_count + 1);
    hpprefix_close(merged);
    CHECK(!hpprefix_merge(NULL, both, 2, NULL, 0, HPPREFIX_INTERSECT, NULL, &merged) && !hpprefix_key_count(merged, &count) && count == 1);
    hpprefix_close(merged);
    CHECK(!hpprefix_merge(NULL, both, 1, both + 1, 1, 0, NULL, &merged) && !hpprefix_key_count(merged, &count) && count == key_count - 1);
    hpprefix_close(merged);

    hpprefix_build_options same = {.size = sizeof same, .engine = HPPREFIX_ENGINE_SAME};
    hpprefix_info info = {.size = sizeof info};
    CHECK(!hpprefix_merge(NULL, both, 2, NULL, 0, 0, &same, &merged) && !hpprefix_get_info(merged, &info) && info.engine == HPPREFIX_ENGINE_GRAMMAR);
    hpprefix_close(merged);
    FAILS(HPPREFIX_INVALID_ARGUMENT, "first index", hpprefix_merge(NULL, both, 2, NULL, 0, HPPREFIX_BUILD_COMPACT, &same, &merged));
    FAILS(HPPREFIX_INVALID_ARGUMENT, "engine", hpprefix_builder_create(NULL, 0, &same, &builder));
    FAILS(HPPREFIX_INVALID_ARGUMENT, "folding", hpprefix_merge(NULL, both, 2, NULL, 0, HPPREFIX_IGNORE_CASE, NULL, &merged));
    hpprefix_close(all);
    hpprefix_close(few);
}
