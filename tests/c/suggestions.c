/* A suggester, from its build to its answers. */

#include "model.h"

#include <math.h>

static int show(void *context, const hpprefix_suggestion *found)
{
    char *line = context;
    sprintf(line + strlen(line), "%.*s|%.*s|%g|%zu|%zu+%zu;", (int)found->text.length, found->text.data,
            (int)found->value.length, found->value.data, found->weight, found->typos, found->match_start, found->match_length);
    return 0;
}

static int suggests(const hpprefix_suggester *suggester, const char *text, uint32_t typos, uint64_t offset, const char *expected)
{
    char line[200] = "";
    OK(hpprefix_suggest(suggester, (const uint8_t *)text, strlen(text), typos, offset, HPPREFIX_NO_LIMIT, show, line));
    return strcmp(line, expected) == 0;
}

ICU_TEST(a_suggester_gives_entries_as_written_with_what_matched)
{
    hpprefix_build_options options = {.size = sizeof options, .values = HPPREFIX_VALUES_UNIQUE};
    hpprefix_suggester_builder *builder;
    hpprefix_suggester *suggester;
    uint64_t count;
    int has_values;

    OK(hpprefix_suggester_builder_create(NULL, HPPREFIX_LATER_WORDS, &options, &builder));
    OK(hpprefix_suggester_builder_add(builder, TEXT("São Paulo"), 12, &(hpprefix_bytes){TEXT("BR")}));
    OK(hpprefix_suggester_builder_add(builder, TEXT("Pau"), 0.5, &(hpprefix_bytes){TEXT("FR")}));
    FAILS(HPPREFIX_INVALID_ARGUMENT, "finite", hpprefix_suggester_builder_add(builder, TEXT("x"), NAN, NULL));
    OK(hpprefix_suggester_builder_finish(builder, &suggester));
    FAILS(HPPREFIX_INVALID_ARGUMENT, "finished", hpprefix_suggester_builder_add(builder, TEXT("x"), 1, NULL));
    hpprefix_suggester_builder_close(builder);
    OK(hpprefix_suggester_save(suggester, "portable-suggester.hpx"));
    hpprefix_suggester_close(suggester);

    OK(hpprefix_suggester_open("portable-suggester.hpx", 0, &suggester));
    OK(hpprefix_suggester_verify(suggester));
    CHECK(!hpprefix_suggester_entry_count(suggester, &count) && count == 2);
    CHECK(!hpprefix_suggester_has_values(suggester, &has_values) && has_values);
    CHECK(suggests(suggester, "PAU", HPPREFIX_AUTO_TYPOS, 0, "Pau|FR|0.5|0|0+3;São Paulo|BR|12|0|5+3;"));
    CHECK(suggests(suggester, "pua", 1, 1, "São Paulo|BR|12|1|5+3;"));
    FAILS(HPPREFIX_INVALID_ARGUMENT, "3 typos", hpprefix_suggest(suggester, TEXT("a"), 3, 0, 1, show, NULL));
    FAILS(HPPREFIX_INVALID_ARGUMENT, "not UTF-8", hpprefix_suggest(suggester, TEXT("\xFF"), 0, 0, 1, show, NULL));
    hpprefix_suggester_close(suggester);
}

/* Writes the text, the alias and each part that matched. */
static int show_parts(void *context, const hpprefix_found_entry *found)
{
    char *line = context;
    hpprefix_bytes text = found->suggestion.text, name = found->alias.length > 0 ? found->alias : text;
    CHECK(found->size == sizeof *found);
    sprintf(line + strlen(line), "%.*s|%.*s", (int)text.length, text.data, (int)found->alias.length, name.data);
    for (const hpprefix_span *match = found->matches; match != found->matches + found->match_count; match++)
        sprintf(line + strlen(line), "|%.*s", (int)match->length, name.data + match->start);
    strcat(line, ";");
    return 0;
}

static int finds(const hpprefix_suggester *suggester, const char *text, const hpprefix_where *where,
                 const char *expected)
{
    char line[200] = "";
    OK(hpprefix_suggest_where(suggester, (const uint8_t *)text, strlen(text), where, 0, 0, 10, show_parts, line));
    return strcmp(line, expected) == 0;
}

static int stop_at_first(void *context, const hpprefix_found_entry *found)
{
    show_parts(context, found);
    return 1;
}

ICU_TEST(flags_put_a_whole_name_first_and_match_in_any_order)
{
    const uint32_t flags[] = {0, HPPREFIX_EXACT_FIRST, HPPREFIX_ANY_ORDER};
    for (size_t i = 0; i < COUNT_OF(flags); i++) {
        hpprefix_suggester_builder *builder;
        hpprefix_suggester *suggester;
        size_t count;

        OK(hpprefix_suggester_builder_create(NULL, flags[i], NULL, &builder));
        OK(hpprefix_suggester_builder_add(builder, TEXT("Bar"), 1, NULL));
        OK(hpprefix_suggester_builder_add(builder, TEXT("Bari"), 50, NULL));
        OK(hpprefix_suggester_builder_add(builder, TEXT("São Paulo"), 12, NULL));
        OK(hpprefix_suggester_builder_finish(builder, &suggester));
        hpprefix_suggester_builder_close(builder);

        CHECK(finds(suggester, "bar", NULL, flags[i] ? "Bar||Bar;Bari||Bar;" : "Bari||Bar;Bar||Bar;"));
        CHECK(finds(suggester, "pau sao", NULL, flags[i] == HPPREFIX_ANY_ORDER ? "São Paulo||São|Pau;" : ""));
        CHECK(!hpprefix_suggester_field_count(suggester, &count) && count == 0);
        hpprefix_suggester_close(suggester);
    }
}

static const char *const FIELDS[] = {"country", "kind"};
static const hpprefix_field_value GERMAN = {"country", {TEXT("DE")}}, CAPITAL = {"kind", {TEXT("capital")}};

static hpprefix_suggester *build_cities(void)
{
    hpprefix_build_options options = {.size = sizeof options, .values = HPPREFIX_VALUES_UNIQUE};
    hpprefix_bytes aliases[] = {{TEXT("München")}, {TEXT("Monaco di Baviera")}}, keywords = {TEXT("Red Square")};
    hpprefix_field_value filters[] = {{"country", {TEXT("RU")}}, CAPITAL};
    hpprefix_suggester_entry munich = {.size = sizeof munich, .text = {TEXT("Munich")}, .weight = 2,
                                       .value = {TEXT("MUC")}, .aliases = aliases, .alias_count = 2,
                                       .filters = &GERMAN, .filter_count = 1};
    hpprefix_suggester_entry moscow = {.size = sizeof moscow, .text = {TEXT("Moscow")}, .weight = 13,
                                       .keywords = &keywords, .keyword_count = 1,
                                       .filters = filters, .filter_count = 2};
    hpprefix_suggester_builder *builder;
    hpprefix_suggester *suggester;

    OK(hpprefix_suggester_builder_create_with(NULL, FIELDS, 2, 0, &options, &builder));
    OK(hpprefix_suggester_builder_add_entry(builder, &munich));
    OK(hpprefix_suggester_builder_add_entry(builder, &moscow));
    OK(hpprefix_suggester_builder_add(builder, TEXT("Mu"), 1, NULL));
    OK(hpprefix_suggester_builder_finish(builder, &suggester));
    hpprefix_suggester_builder_close(builder);
    return suggester;
}

ICU_TEST(aliases_and_keywords_find_an_entry)
{
    hpprefix_suggester *cities = build_cities();
    CHECK(finds(cities, "munch", NULL, "Munich|München|Münch;"));
    CHECK(finds(cities, "bav mona", NULL, "Munich|Monaco di Baviera|Mona|Bav;"));
    CHECK(finds(cities, "square", NULL, "Moscow|;"));
    CHECK(finds(cities, "red mos", NULL, "Moscow||Mos;"));

    /* The older result speaks only of the text. */
    CHECK(suggests(cities, "munch", 0, 0, "Munich|MUC|2|0|0+0;"));
    OK(hpprefix_suggester_save(cities, "portable-catalogue.hpx"));
    hpprefix_suggester_close(cities);
}

ICU_TEST(filters_keep_and_exclude_entries)
{
    hpprefix_suggester *cities = build_cities();
    hpprefix_field_value either[] = {GERMAN, {"country", {TEXT("RU")}}, CAPITAL}, unknown = {"land", {TEXT("DE")}};
    hpprefix_where where = {.size = sizeof where};
    hpprefix_bytes name;
    size_t count;
    char line[200] = "";

    CHECK(!hpprefix_suggester_field_count(cities, &count) && count == 2);
    CHECK(!hpprefix_suggester_field_name(cities, 1, &name) && name.length == 4 && !memcmp(name.data, "kind", 4));
    FAILS(HPPREFIX_OUT_OF_RANGE, "has 2", hpprefix_suggester_field_name(cities, 2, &name));

    CHECK(finds(cities, "m", &where, "Moscow||M;Munich||M;Mu||M;"));
    CHECK(finds(cities, "m", &(hpprefix_where){sizeof where, either, 1, NULL, 0}, "Munich||M;"));
    CHECK(finds(cities, "m", &(hpprefix_where){sizeof where, either, 2, NULL, 0}, "Moscow||M;Munich||M;"));
    CHECK(finds(cities, "m", &(hpprefix_where){sizeof where, either, 3, NULL, 0}, "Moscow||M;"));
    CHECK(finds(cities, "m", &(hpprefix_where){sizeof where, either, 2, &CAPITAL, 1}, "Munich||M;"));

    where = (hpprefix_where){sizeof where, NULL, 0, &GERMAN, 1};
    OK(hpprefix_suggest_where(cities, TEXT("m"), &where, 0, 0, 10, stop_at_first, line));
    OK(hpprefix_suggest_where(cities, TEXT("m"), &where, 0, 1, 10, show_parts, line));
    CHECK(strcmp(line, "Moscow||M;Mu||M;") == 0);

    where.excluded = &unknown;
    FAILS(HPPREFIX_INVALID_ARGUMENT, "'country', 'kind'",
          hpprefix_suggest_where(cities, TEXT("m"), &where, 0, 0, 1, show_parts, line));
    where.excluded = NULL;
    FAILS(HPPREFIX_INVALID_ARGUMENT, "`excluded` is NULL",
          hpprefix_suggest_where(cities, TEXT("m"), &where, 0, 0, 1, show_parts, line));
    FAILS(HPPREFIX_INVALID_ARGUMENT, "`visit`", hpprefix_suggest_where(cities, TEXT("m"), NULL, 0, 0, 1, NULL, NULL));
    hpprefix_suggester_close(cities);
}

ICU_TEST(a_builder_goes_on_after_a_bad_entry)
{
    const char *const twice[] = {"kind", "kind"};
    struct { hpprefix_suggester_entry entry; size_t later; } grown = {{.size = sizeof grown, .text = {TEXT("a")}}, 1};
    hpprefix_suggester_entry *entry = &grown.entry;
    hpprefix_suggester_builder *builder;
    hpprefix_suggester *suggester;
    uint64_t count;

    FAILS(HPPREFIX_INVALID_ARGUMENT, "name of its own",
          hpprefix_suggester_builder_create_with(NULL, twice, 2, 0, NULL, &builder));
    OK(hpprefix_suggester_builder_create_with(NULL, twice, 1, 0, NULL, &builder));
    FAILS(HPPREFIX_INVALID_ARGUMENT, "`entry` is NULL", hpprefix_suggester_builder_add_entry(builder, NULL));
    FAILS(HPPREFIX_INVALID_ARGUMENT, "does not know", hpprefix_suggester_builder_add_entry(builder, entry));
    grown.later = 0;
    OK(hpprefix_suggester_builder_add_entry(builder, entry));

    entry->filters = &GERMAN;
    entry->filter_count = 1;
    FAILS(HPPREFIX_INVALID_ARGUMENT, "use one of 'kind'", hpprefix_suggester_builder_add_entry(builder, entry));
    entry->alias_count = 1;
    FAILS(HPPREFIX_INVALID_ARGUMENT, "`aliases` is NULL", hpprefix_suggester_builder_add_entry(builder, entry));
    entry->aliases = &(hpprefix_bytes){TEXT("\xFF")};
    FAILS(HPPREFIX_INVALID_ARGUMENT, "not UTF-8", hpprefix_suggester_builder_add_entry(builder, entry));

    /* A shorter struct hides the faulty fields. */
    entry->size = offsetof(hpprefix_suggester_entry, aliases);
    OK(hpprefix_suggester_builder_add_entry(builder, entry));
    OK(hpprefix_suggester_builder_finish(builder, &suggester));
    CHECK(!hpprefix_suggester_entry_count(suggester, &count) && count == 2);
    hpprefix_suggester_builder_close(builder);
    hpprefix_suggester_close(suggester);
}
