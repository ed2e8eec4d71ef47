/* Editors, from their changes to what readers see. */

#include "model.h"
#include "server.h"

#include <math.h>

#define BYTES(literal) (&(hpprefix_bytes){TEXT(literal)})

static hpprefix_editor *edit(const char *path, uint32_t flags)
{
    hpprefix_editor *editor;
    OK(hpprefix_editor_open(path, flags, NULL, &editor));
    return editor;
}

/* The summary is "added removed updated unchanged missing". */
static int commits(hpprefix_editor *editor, const char *expected)
{
    hpprefix_commit_summary done = {.size = sizeof done};
    char text[100];
    OK(hpprefix_editor_commit(editor, &done));
    sprintf(text, "%d %d %d %d %d", (int)done.added, (int)done.removed, (int)done.updated, (int)done.unchanged, (int)done.missing);
    return strcmp(text, expected) == 0;
}

static void build_months(const char *path)
{
    hpprefix_build_options options = {.size = sizeof options, .weighted = 1, .values = HPPREFIX_VALUES_UNIQUE};
    hpprefix_builder *builder;
    hpprefix_index *index;
    OK(hpprefix_builder_create(path, 0, &options, &builder));
    OK(hpprefix_builder_add_with(builder, TEXT("june"), &(uint64_t){6}, BYTES("summer")));
    OK(hpprefix_builder_add_with(builder, TEXT("march"), &(uint64_t){3}, BYTES("spring")));
    OK(hpprefix_builder_finish(builder, &index));
    hpprefix_builder_close(builder);
    hpprefix_close(index);
}

/* Compares with "key weight value;" for each key, and closes the index. */
static int holds(hpprefix_index *index, const char *expected)
{
    char text[200] = "";
    uint64_t count, weight;
    hpprefix_bytes key, value;
    OK(hpprefix_key_count(index, &count));
    for (uint64_t rank = 0; rank < count; rank++) {
        CHECK(!hpprefix_get_key(index, rank, &key) && !hpprefix_get_weight(index, rank, &weight) && !hpprefix_get_value(index, rank, &value));
        sprintf(text + strlen(text), "%.*s %d %.*s;", (int)key.length, key.data, (int)weight, (int)value.length,
                value.length ? (const char *)value.data : "");
    }
    hpprefix_close(index);
    return strcmp(text, expected) == 0;
}

static hpprefix_index *snapshot_of(hpprefix_editor *editor)
{
    hpprefix_index *index;
    OK(hpprefix_editor_snapshot(editor, &index));
    return index;
}

TEST(a_commit_changes_keys_weights_and_values_for_later_readers_only)
{
    hpprefix_index *before, *after;
    uint64_t count;
    build_months("months.hpx");
    OK(hpprefix_open("months.hpx", 0, &before));
    hpprefix_editor *editor = edit("months.hpx", 0);

    OK(hpprefix_editor_add(editor, TEXT("dropped"), NULL, NULL));
    OK(hpprefix_editor_rollback(editor));
    OK(hpprefix_editor_add(editor, TEXT("may"), &(uint64_t){5}, BYTES("spring")));
    OK(hpprefix_editor_add(editor, TEXT("july"), NULL, NULL));
    OK(hpprefix_editor_add(editor, TEXT("march"), NULL, NULL));
    OK(hpprefix_editor_remove(editor, TEXT("june")));
    CHECK(commits(editor, "2 1 0 1 0"));
    hpprefix_index *first = snapshot_of(editor);

    OK(hpprefix_editor_add(editor, TEXT("july"), NULL, BYTES("summer")));
    OK(hpprefix_editor_add(editor, TEXT("may"), &(uint64_t){50}, NULL));
    OK(hpprefix_editor_increment(editor, TEXT("march"), -2));
    OK(hpprefix_editor_remove(editor, TEXT("june")));
    CHECK(commits(editor, "0 0 3 0 1"));
    CHECK(!hpprefix_editor_change_count(editor, &count) && count == 6);
    OK(hpprefix_editor_remove(editor, TEXT("may")));
    hpprefix_editor_close(editor);

    OK(hpprefix_open_latest(before, &after));
    CHECK(holds(before, "june 6 summer;march 3 spring;"));
    CHECK(holds(first, "july 1 ;march 3 spring;may 5 spring;"));
    CHECK(holds(after, "july 1 summer;march 1 spring;may 50 spring;"));
}

static void check_is_model(hpprefix_index *index)
{
    hpprefix_range range;
    for (const query *asked = queries; asked < queries + QUERY_COUNT; asked += 7)
        CHECK(!hpprefix_locate(index, asked->text.data, asked->text.length, &range) && is_answer(asked, range));
    hpprefix_close(index);
}

/* The file ends up with the model's keys, of which the first hundred come from a commit. */
static hpprefix_editor *remove_and_restore(const char *path, uint32_t engine)
{
    hpprefix_batch some = batch_of_keys(8);
    some.count = 100;
    hpprefix_close(build_index(path, engine, HPPREFIX_KEYS_EMBED));
    hpprefix_editor *editor = edit(path, 0);
    OK(hpprefix_editor_remove_batch(editor, &some));
    CHECK(commits(editor, "0 100 0 0 0"));
    OK(hpprefix_editor_checkpoint(editor));
    OK(hpprefix_editor_add_batch(editor, &some, NULL, NULL));
    CHECK(commits(editor, "100 0 0 0 0"));
    return editor;
}

TEST(a_changed_file_answers_as_a_fresh_build_and_a_checkpoint_gives_its_bytes)
{
    hpprefix_index *fresh = build_index(NULL, HPPREFIX_ENGINE_BLOCKED, HPPREFIX_KEYS_EMBED), *index;
    hpprefix_editor *editor = remove_and_restore("restored.hpx", HPPREFIX_ENGINE_BLOCKED);
    hpprefix_index *changed = snapshot_of(editor);
    hpprefix_info info = {.size = sizeof info}, fresh_info = info;
    hpprefix_bytes content, fresh_content;

    CHECK(!hpprefix_get_info(changed, &info) && !hpprefix_get_info(fresh, &fresh_info));
    CHECK(info.change_count == 100 && info.format_version == 2 && strcmp(info.key_set_id, fresh_info.key_set_id) == 0);
    CHECK(!hpprefix_get_content(changed, &content) && content.length == info.file_bytes);
    OK(hpprefix_open_buffer(content.data, content.length, HPPREFIX_OPEN_VERIFY, NULL, &index));
    check_is_model(index);

    OK(hpprefix_editor_checkpoint(editor));
    OK(hpprefix_open_latest(changed, &index));
    CHECK(!hpprefix_get_content(index, &content) && !hpprefix_get_content(fresh, &fresh_content));
    CHECK(content.length == fresh_content.length && memcmp(content.data, fresh_content.data, content.length) == 0);
    hpprefix_editor_close(editor);
    hpprefix_close(index);
    hpprefix_close(fresh);
    check_is_model(changed);
}

UNEMULATED_TEST(a_changed_file_opens_from_a_url_with_its_changes)
{
    hpprefix_editor *editor = remove_and_restore("served.hpx", HPPREFIX_ENGINE_PAGED);
    hpprefix_index *changed = snapshot_of(editor), *index, *latest;
    hpprefix_bytes content;
    hpprefix_editor_close(editor);
    OK(hpprefix_get_content(changed, &content));

    hpprefix_remote remote = {.size = sizeof remote, .url = start_server(content.data, content.length)};
    OK(hpprefix_open_remote(&remote, 0, &index));
    OK(hpprefix_open_latest(index, &latest));
    check_is_model(index);
    check_is_model(latest);
    hpprefix_close(changed);
}

TEST(each_commit_is_another_version_whose_lent_bytes_outlast_the_editor)
{
    hpprefix_summary first = {.size = sizeof first}, second = first;
    hpprefix_bytes key, value;
    hpprefix_index *index;
    build_months("versions.hpx");
    hpprefix_editor *editor = edit("versions.hpx", 0);
    OK(hpprefix_editor_add(editor, TEXT("april"), NULL, BYTES("showers")));
    OK(hpprefix_editor_commit(editor, NULL));
    hpprefix_index *earlier = snapshot_of(editor);
    CHECK(!hpprefix_get_key(earlier, 0, &key) && !hpprefix_get_value(earlier, 0, &value));

    OK(hpprefix_editor_increment(editor, TEXT("april"), 1));
    OK(hpprefix_editor_commit(editor, NULL));
    OK(hpprefix_open_latest(earlier, &index));
    CHECK(!hpprefix_get_summary(earlier, &first) && !hpprefix_get_summary(index, &second));
    CHECK(first.version != second.version && first.change_count == 1 && second.change_count == 2 && first.embeds_keys);
    hpprefix_close(index);

    /* Changes that are dropped make garbage, so the collector runs. */
    static const uint8_t long_key[50000];
    for (int i = 0; i < 2000; i++)
        CHECK(!hpprefix_editor_remove(editor, long_key, sizeof long_key) && !hpprefix_editor_rollback(editor));
    OK(hpprefix_editor_checkpoint(editor));
    hpprefix_editor_close(editor);
    CHECK(memcmp(key.data, "april", 5) == 0 && memcmp(value.data, "showers", 7) == 0);
    hpprefix_close(earlier);
}

static int cancel_at_zero(void *context)
{
    return --*(int *)context <= 0;
}

TEST(a_second_writer_is_busy_and_its_wait_can_be_cancelled)
{
    hpprefix_edit_options briefly = {.size = sizeof briefly, .timeout_ms = 5};
    hpprefix_edit_options for_ever = {.size = sizeof for_ever, .timeout_ms = HPPREFIX_NO_TIMEOUT};
    hpprefix_editor *second;
    int left = 3;
    build_months("busy.hpx");
    hpprefix_editor *first = edit("busy.hpx", 0);

    FAILS(HPPREFIX_BUSY, "another writer", hpprefix_editor_open("busy.hpx", HPPREFIX_EDIT_NO_WAIT, NULL, &second));
    FAILS(HPPREFIX_BUSY, "another writer", hpprefix_editor_open("busy.hpx", 0, &briefly, &second));
    FAILS(HPPREFIX_INVALID_ARGUMENT, "rules out", hpprefix_editor_open("busy.hpx", HPPREFIX_EDIT_NO_WAIT, &briefly, &second));
    OK(hpprefix_set_cancel_callback(cancel_at_zero, &left));
    FAILS(HPPREFIX_CANCELLED, "cancel callback", hpprefix_editor_open("busy.hpx", 0, &for_ever, &second));
    CHECK(second == NULL && left == 0);
    OK(hpprefix_set_cancel_callback(NULL, NULL));

    hpprefix_editor_close(first);
    hpprefix_editor_close(edit("busy.hpx", HPPREFIX_EDIT_NO_WAIT));
}

TEST(a_checkpoint_can_be_cancelled_wherever_it_asks)
{
    hpprefix_editor *editor = remove_and_restore("stopped.hpx", HPPREFIX_ENGINE_BLOCKED);
    hpprefix_status status;
    uint64_t count;
    int asked = 0;
    do {
        int left = asked = 2 * asked + 1;
        OK(hpprefix_set_cancel_callback(cancel_at_zero, &left));
        status = hpprefix_editor_checkpoint(editor);
        OK(hpprefix_set_cancel_callback(NULL, NULL));
        OK(hpprefix_editor_change_count(editor, &count));
        CHECK(status == HPPREFIX_CANCELLED ? count == 100 : status == HPPREFIX_OK && count == 0);
    } while (status != HPPREFIX_OK);
    CHECK(asked > 1);
    check_is_model(snapshot_of(editor));
    hpprefix_editor_close(editor);
}

TEST(a_refused_change_or_commit_loses_nothing)
{
    hpprefix_commit_summary unsized = {0};
    hpprefix_editor *editor;
    hpprefix_index *index = build_index("keyless.hpx", HPPREFIX_ENGINE_BLOCKED, HPPREFIX_KEYS_NONE), *latest;
    FAILS(HPPREFIX_UNSUPPORTED, "holds no keys", hpprefix_editor_open("keyless.hpx", 0, NULL, &editor));
    FAILS(HPPREFIX_UNSUPPORTED, "no commits", hpprefix_open_latest(index, &latest));
    FAILS(HPPREFIX_NOT_FOUND, "absent.hpx", hpprefix_editor_open("absent.hpx", 0, NULL, &editor));
    hpprefix_close(index);

    build_months("refused.hpx");
    FAILS(HPPREFIX_WRONG_KIND, "suggester", hpprefix_suggester_editor_open("refused.hpx", 0, NULL, &editor));
    FAILS(HPPREFIX_INVALID_ARGUMENT, "flags", hpprefix_editor_open("refused.hpx", HPPREFIX_OPEN_VERIFY, NULL, &editor));
    editor = edit("refused.hpx", 0);
    FAILS(HPPREFIX_INVALID_ARGUMENT, "an index's", hpprefix_suggester_editor_remove(editor, TEXT("june"), NULL));
    FAILS(HPPREFIX_INVALID_ARGUMENT, "negative", hpprefix_editor_add(editor, TEXT("may"), &(uint64_t){UINT64_MAX}, NULL));
    FAILS(HPPREFIX_INVALID_ARGUMENT, "NULL", hpprefix_editor_remove(editor, NULL, 1));
    OK(hpprefix_editor_increment(editor, TEXT("june"), -7));
    FAILS(HPPREFIX_INVALID_ARGUMENT, "would weigh -1", hpprefix_editor_commit(editor, NULL));
    OK(hpprefix_editor_increment(editor, TEXT("june"), 3));
    FAILS(HPPREFIX_INVALID_ARGUMENT, "size", hpprefix_editor_commit(editor, &unsized));
    CHECK(commits(editor, "0 0 1 0 0"));

    CHECK(rename("refused.hpx", "moved.hpx") == 0);
    OK(hpprefix_editor_remove(editor, TEXT("june")));
    FAILS(HPPREFIX_REPLACED, "moved", hpprefix_editor_commit(editor, NULL));
    CHECK(holds(snapshot_of(editor), "june 2 summer;march 3 spring;"));
    hpprefix_editor_close(editor);
    hpprefix_editor_close(NULL);
}

static hpprefix_editor *parents_editor;

static void use_and_close_the_parents_editor(void)
{
    hpprefix_editor *own;
    FAILS(HPPREFIX_INVALID_ARGUMENT, "before a fork", hpprefix_editor_remove(parents_editor, TEXT("june")));
    FAILS(HPPREFIX_INVALID_ARGUMENT, "before a fork", hpprefix_editor_commit(parents_editor, NULL));
    hpprefix_editor_close(parents_editor);
    FAILS(HPPREFIX_BUSY, "another writer", hpprefix_editor_open("forked-editor.hpx", HPPREFIX_EDIT_NO_WAIT, NULL, &own));
}

static void edit_in_the_child(void)
{
    hpprefix_editor *own = edit("forked-editor.hpx", 0);
    OK(hpprefix_editor_remove(own, TEXT("march")));
    CHECK(commits(own, "0 1 0 0 0"));
    OK(hpprefix_editor_checkpoint(own));
}

UNEMULATED_TEST(an_editor_stays_with_the_parent_of_a_fork)
{
    hpprefix_index *latest;
    build_months("forked-editor.hpx");
    parents_editor = edit("forked-editor.hpx", 0);
    OK(hpprefix_editor_add(parents_editor, TEXT("may"), NULL, NULL));
    CHECK(run_in_child(use_and_close_the_parents_editor) == 0);
    CHECK(commits(parents_editor, "1 0 0 0 0"));
    hpprefix_index *index = snapshot_of(parents_editor);
    hpprefix_editor_close(parents_editor);

    CHECK(run_in_child(edit_in_the_child) == 0);
    OK(hpprefix_open_latest(index, &latest));
    CHECK(holds(latest, "june 6 summer;may 1 ;"));
    hpprefix_close(index);
}

static int show(void *line, const hpprefix_found_entry *found)
{
    hpprefix_suggestion entry = found->suggestion;
    sprintf((char *)line + strlen(line), "%.*s %.*s %g;", (int)entry.text.length, entry.text.data, (int)entry.value.length,
            entry.value.data, entry.weight);
    return 0;
}

static int suggests(const hpprefix_suggester *suggester, const char *text, const hpprefix_where *where, const char *expected)
{
    char line[200] = "";
    OK(hpprefix_suggest_where(suggester, (const uint8_t *)text, strlen(text), where, 0, 0, 10, show, line));
    return strcmp(line, expected) == 0;
}

ICU_TEST(a_suggesters_entries_are_changed_by_their_text_and_value)
{
    hpprefix_build_options options = {.size = sizeof options, .values = HPPREFIX_VALUES_UNIQUE};
    hpprefix_field_value swiss = {"country", {TEXT("CH")}};
    hpprefix_where in_switzerland = {.size = sizeof in_switzerland, .required = &swiss, .required_count = 1};
    hpprefix_suggester_entry bern = {.size = sizeof bern, .text = {TEXT("Bern")}, .weight = 99, .value = {TEXT("1")},
                                     .aliases = BYTES("Bundesstadt"), .alias_count = 1, .filters = &swiss, .filter_count = 1};
    hpprefix_suggester_builder *builder;
    hpprefix_suggester *built, *snapshot, *latest;
    hpprefix_editor *editor;
    OK(hpprefix_suggester_builder_create_with("edited-cities.hpx", &swiss.field, 1, HPPREFIX_EXACT_FIRST, &options, &builder));
    OK(hpprefix_suggester_builder_add(builder, TEXT("Bern"), 2, BYTES("1")));
    OK(hpprefix_suggester_builder_add(builder, TEXT("Bern"), 1, BYTES("2")));
    OK(hpprefix_suggester_builder_finish(builder, &built));
    hpprefix_suggester_builder_close(builder);

    OK(hpprefix_suggester_editor_open("edited-cities.hpx", 0, NULL, &editor));
    OK(hpprefix_suggester_editor_add_entry(editor, &bern, HPPREFIX_KEEP_WEIGHT));
    OK(hpprefix_suggester_editor_increment(editor, TEXT("Bern"), 0.5, BYTES("1")));
    OK(hpprefix_suggester_editor_remove(editor, TEXT("Bern"), BYTES("2")));
    OK(hpprefix_suggester_editor_add(editor, TEXT("Berlin"), &(double){3}, BYTES("3")));
    OK(hpprefix_suggester_editor_add(editor, TEXT("Bergen"), NULL, BYTES("4")));
    FAILS(HPPREFIX_INVALID_ARGUMENT, "finite", hpprefix_suggester_editor_increment(editor, TEXT("Bern"), NAN, NULL));
    FAILS(HPPREFIX_INVALID_ARGUMENT, "a suggester's", hpprefix_editor_remove(editor, TEXT("Bern")));
    CHECK(commits(editor, "2 1 1 0 0"));
    OK(hpprefix_suggester_editor_snapshot(editor, &snapshot));
    bern.alias_count = bern.filter_count = 0;
    OK(hpprefix_suggester_editor_add_entry(editor, &bern, HPPREFIX_KEEP_FILTERS));
    CHECK(commits(editor, "0 0 1 0 0"));
    OK(hpprefix_editor_checkpoint(editor));
    hpprefix_editor_close(editor);

    OK(hpprefix_suggester_open_latest(built, &latest));
    CHECK(suggests(built, "ber", NULL, "Bern 1 2;Bern 2 1;"));
    hpprefix_suggester_close(built);
    CHECK(suggests(snapshot, "ber", NULL, "Berlin 3 3;Bern 1 2.5;Bergen 4 1;"));
    CHECK(suggests(snapshot, "bund", &in_switzerland, "Bern 1 2.5;"));
    CHECK(suggests(latest, "ber", &in_switzerland, "Bern 1 99;") && suggests(latest, "bund", NULL, ""));
    hpprefix_suggester_close(snapshot);
    hpprefix_suggester_close(latest);
}
