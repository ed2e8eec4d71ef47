/* The closest keys, and the layouts that speed them up: auto and both ends. */

#include "harness.h"

static const struct {
    const char *key;
    uint64_t weight;
} words[] = {{"bake", 5}, {"cake", 9}, {"lake", 5}, {"make", 1}, {"makers", 99}, {"markets", 70}};

static hpprefix_index *build_words(const char *path, uint32_t engine, uint32_t flags, uint32_t weighted)
{
    hpprefix_build_options options = {.size = sizeof options, .engine = engine, .weighted = weighted};
    hpprefix_builder *builder;
    hpprefix_index *index;

    OK(hpprefix_builder_create(path, flags, &options, &builder));
    for (size_t i = 0; i < COUNT_OF(words); i++)
        OK(hpprefix_builder_add_with(builder, (const uint8_t *)words[i].key, strlen(words[i].key),
                                     weighted ? &words[i].weight : NULL, NULL));
    OK(hpprefix_builder_finish(builder, &index));
    hpprefix_builder_close(builder);
    return index;
}

static int has_layout(const hpprefix_index *index, uint32_t engine, uint64_t has_both_ends)
{
    hpprefix_info info = {.size = sizeof info};
    OK(hpprefix_get_info(index, &info));
    return info.engine == engine && info.has_both_ends == has_both_ends;
}

static int spell(void *context, uint64_t rank, const uint8_t *key, size_t length, uint32_t typos)
{
    char *list = context;
    CHECK(length == strlen(words[rank].key) && memcmp(key, words[rank].key, length) == 0);
    sprintf(list + strlen(list), "%s %u,", words[rank].key, typos);
    return 0;
}

static int spell_one(void *context, uint64_t rank, const uint8_t *key, size_t length, uint32_t typos)
{
    return !spell(context, rank, key, length, typos);
}

static int lists(const hpprefix_index *index, const char *text, uint64_t k, uint32_t typos, const char *expected)
{
    char list[100] = "";
    OK(hpprefix_closest(index, (const uint8_t *)text, strlen(text), k, typos, spell, list));
    return strcmp(list, expected) == 0;
}

TEST(the_closest_keys_come_by_typos_then_weight_then_key)
{
    hpprefix_index *indexes[] = {
        build_words(NULL, HPPREFIX_ENGINE_BLOCKED, 0, 1),
        build_words("portable-both-ends-grammar.hpx", HPPREFIX_ENGINE_GRAMMAR, HPPREFIX_BUILD_BOTH_ENDS, 1),
        build_words("portable-both-ends-automaton.hpx", HPPREFIX_ENGINE_AUTOMATON, HPPREFIX_BUILD_BOTH_ENDS, 1),
    };
    for (size_t i = 0; i < COUNT_OF(indexes); i++) {
        CHECK(lists(indexes[i], "make", HPPREFIX_NO_LIMIT, 2, "make 0,cake 1,bake 1,lake 1,makers 2,"));
        CHECK(lists(indexes[i], "make", 3, 3, "make 0,cake 1,bake 1,"));
        CHECK(lists(indexes[i], "mkae", 10, 1, "make 1,"));
        CHECK(lists(indexes[i], "mkae", 10, 0, "") && lists(indexes[i], "make", 0, 2, ""));
    }
    CHECK(lists(build_words(NULL, HPPREFIX_ENGINE_AUTO, 0, 0), "make", 3, 2, "make 0,bake 1,cake 1,"));
}

static int always_cancel(void *context)
{
    return context == NULL;
}

TEST(a_search_for_the_closest_keys_can_be_ended_or_refused)
{
    hpprefix_index *index = build_words(NULL, HPPREFIX_ENGINE_AUTO, 0, 0);
    char list[100] = "";

    CHECK(!hpprefix_closest(index, TEXT("make"), 10, 2, spell_one, list) && strcmp(list, "make 0,") == 0);
    OK(hpprefix_closest(index, NULL, 0, 10, 2, spell, list));
    FAILS(HPPREFIX_INVALID_ARGUMENT, "0 to 3", hpprefix_closest(index, TEXT("make"), 10, 4, spell, list));
    FAILS(HPPREFIX_INVALID_ARGUMENT, "`visit` is NULL", hpprefix_closest(index, TEXT("make"), 10, 2, NULL, list));
    FAILS(HPPREFIX_INVALID_ARGUMENT, "`text` is NULL", hpprefix_closest(index, NULL, 1, 10, 2, spell, list));
    OK(hpprefix_set_cancel_callback(always_cancel, NULL));
    FAILS(HPPREFIX_CANCELLED, "cancel callback", hpprefix_closest(index, TEXT("make"), 10, 2, spell, list));
}

TEST(info_tells_what_auto_chose_and_whether_it_has_both_ends)
{
    hpprefix_build_options keyless = {.size = sizeof keyless, .engine = HPPREFIX_ENGINE_AUTO};
    hpprefix_builder *builder;
    hpprefix_index *index;

    CHECK(has_layout(build_words(NULL, HPPREFIX_ENGINE_AUTO, 0, 0), HPPREFIX_ENGINE_AUTOMATON, 0));
    index = build_words(NULL, HPPREFIX_ENGINE_AUTO, HPPREFIX_BUILD_BOTH_ENDS, 0);
    CHECK(has_layout(index, HPPREFIX_ENGINE_AUTOMATON, 1));
    FAILS(HPPREFIX_INVALID_ARGUMENT, "both ends",
          hpprefix_builder_create(NULL, HPPREFIX_BUILD_BOTH_ENDS, NULL, &builder));

    keyless.key_storage = HPPREFIX_KEYS_NONE;
    OK(hpprefix_builder_create(NULL, 0, &keyless, &builder));
    OK(hpprefix_builder_add(builder, TEXT("make")));
    CHECK(!hpprefix_builder_finish(builder, &index) && has_layout(index, HPPREFIX_ENGINE_BLOCKED, 0));
}

static hpprefix_index *merged(const hpprefix_index *index, uint32_t engine, uint32_t flags)
{
    hpprefix_build_options options = {.size = sizeof options, .engine = engine};
    hpprefix_index *result;
    OK(hpprefix_merge(NULL, &index, 1, NULL, 0, flags, &options, &result));
    return result;
}

TEST(a_merge_keeps_an_automaton_and_both_ends_unless_its_layout_is_explicit)
{
    const hpprefix_index *automaton = build_words(NULL, HPPREFIX_ENGINE_AUTOMATON, 0, 0);
    const hpprefix_index *grammar = build_words(NULL, HPPREFIX_ENGINE_GRAMMAR, 0, 0);
    const hpprefix_index *both = merged(automaton, HPPREFIX_ENGINE_GRAMMAR, HPPREFIX_BUILD_BOTH_ENDS);
    hpprefix_build_options same = {.size = sizeof same, .engine = HPPREFIX_ENGINE_SAME};
    hpprefix_index *refused;

    CHECK(has_layout(merged(automaton, 0, 0), HPPREFIX_ENGINE_AUTOMATON, 0));
    CHECK(has_layout(merged(both, 0, 0), HPPREFIX_ENGINE_GRAMMAR, 1));
    CHECK(has_layout(merged(grammar, 0, 0), HPPREFIX_ENGINE_BLOCKED, 0));
    CHECK(has_layout(merged(automaton, 0, HPPREFIX_EXPLICIT_LAYOUT), HPPREFIX_ENGINE_BLOCKED, 0));
    CHECK(has_layout(merged(both, HPPREFIX_ENGINE_GRAMMAR, 0), HPPREFIX_ENGINE_GRAMMAR, 0));
    FAILS(HPPREFIX_INVALID_ARGUMENT, "leave out HPPREFIX_EXPLICIT_LAYOUT",
          hpprefix_merge(NULL, &both, 1, NULL, 0, HPPREFIX_EXPLICIT_LAYOUT, &same, &refused));
}
