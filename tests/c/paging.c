/* Paged files, on disk, behind a read callback and behind a URL. Key i is i in six digits. */

#include "server.h"

#include <fcntl.h>

enum { KEY_COUNT = 20000, KEY_BYTES = 6, VALUE_BYTES = 16, PAGE_BYTES = 1024 };

typedef struct text {
    uint8_t bytes[24];
} text;

static text key_of(uint64_t number)
{
    text key;
    sprintf((char *)key.bytes, "%06u", (unsigned)number);
    return key;
}

/* Values that do not compress make the file far longer than its first read. */
static text value_of(uint64_t number, uint64_t version)
{
    text value;
    uint64_t mixed = (number + 1) * UINT64_C(0x9E3779B97F4A7C15);
    sprintf((char *)value.bytes, "%016llx", (unsigned long long)((mixed ^ mixed >> 29) * mixed + version));
    return value;
}

static hpprefix_index *build(const char *path, uint32_t engine, uint64_t start, uint64_t end, uint64_t version)
{
    hpprefix_build_options options = {.size = sizeof options, .engine = engine, .values = HPPREFIX_VALUES_UNIQUE};
    hpprefix_builder *builder;
    hpprefix_index *index;

    options.page_size = engine == HPPREFIX_ENGINE_PAGED ? PAGE_BYTES : 0;
    OK(hpprefix_builder_create(path, 0, &options, &builder));
    for (uint64_t number = start; number < end; number++) {
        text key = key_of(number), value = value_of(number, version);
        OK(hpprefix_builder_add_with(builder, key.bytes, KEY_BYTES, NULL, &(hpprefix_bytes){value.bytes, VALUE_BYTES}));
    }
    OK(hpprefix_builder_finish(builder, &index));
    hpprefix_builder_close(builder);
    return index;
}

static hpprefix_index *build_paged(const char *path, uint64_t version)
{
    return build(path, HPPREFIX_ENGINE_PAGED, 0, KEY_COUNT, version);
}

static int is_value(uint64_t rank, hpprefix_bytes value)
{
    text expected = value_of(rank, 0);
    return value.length == VALUE_BYTES && memcmp(value.data, expected.bytes, VALUE_BYTES) == 0;
}

static void check_entries(const hpprefix_index *index)
{
    for (uint64_t rank = 0; rank < KEY_COUNT; rank += 397) {
        text key = key_of(rank), value;
        uint64_t count;
        size_t length;
        CHECK(!hpprefix_count(index, key.bytes, KEY_BYTES - 1, &count) && count == 10);
        OK(hpprefix_copy_value(index, rank, value.bytes, sizeof value.bytes, &length));
        CHECK(is_value(rank, (hpprefix_bytes){value.bytes, length}));
    }
}

static uint64_t requests_of(const void *handle)
{
    hpprefix_traffic traffic;
    CHECK(!hpprefix_get_traffic(handle, &traffic) && traffic.bytes >= traffic.requests);
    return traffic.requests;
}

static int failure, reads, open_shards;

/* The context is the path, which is opened anew each time, so that a replacement shows as it would in a bucket. */
static int read_path(void *path, uint64_t offset, uint8_t *buffer, size_t length, size_t *out)
{
    int file = open(path, O_RDONLY);
    ssize_t got = pread(file, buffer, length, (off_t)offset);
    close(file);
    reads++;
    *out = (size_t)got;
    return got < 0 ? -1 : failure;
}

static int read_too_much(void *context, uint64_t offset, uint8_t *buffer, size_t length, size_t *out)
{
    (void)context, (void)offset, (void)buffer;
    *out = length + 1;
    return 0;
}

static int open_shard(void *context, const char *path, void **out)
{
    (void)context;
    if (!failure) {
        *out = strdup(path);
        open_shards++;
    }
    return failure;
}

static void close_shard(void *path)
{
    free(path);
    open_shards--;
}

static hpprefix_remote reader_of(const char *path)
{
    return (hpprefix_remote){.size = sizeof(hpprefix_remote), .read = read_path, .context = (void *)path, .name = path};
}

TEST(the_page_size_is_recorded_and_checked)
{
    hpprefix_build_options options = {.size = sizeof options, .page_size = PAGE_BYTES};
    hpprefix_info info = {.size = sizeof info};
    hpprefix_builder *builder;

    OK(hpprefix_get_info(build_paged(NULL, 0), &info));
    CHECK(info.engine == HPPREFIX_ENGINE_PAGED && info.page_size == PAGE_BYTES);
    CHECK(!hpprefix_get_info(build(NULL, HPPREFIX_ENGINE_BLOCKED, 0, 9, 0), &info) && info.page_size == 0);
    FAILS(HPPREFIX_INVALID_ARGUMENT, "page size", hpprefix_builder_create(NULL, 0, &options, &builder));
    options.engine = HPPREFIX_ENGINE_PAGED;
    options.page_size = (UINT64_C(1) << 32) + PAGE_BYTES;
    FAILS(HPPREFIX_INVALID_ARGUMENT, "page size", hpprefix_builder_create(NULL, 0, &options, &builder));
}

TEST(every_engine_copies_a_value_or_tells_its_length)
{
    for (uint32_t engine = 0; engine <= HPPREFIX_ENGINE_PAGED; engine++) {
        hpprefix_index *index = build(NULL, engine, 0, 100, 0);
        hpprefix_summary summary = {.size = sizeof summary};
        uint8_t room[VALUE_BYTES + 1] = {0};
        size_t length;

        CHECK(!hpprefix_copy_value(index, 7, NULL, 0, &length) && length == VALUE_BYTES);
        CHECK(!hpprefix_copy_value(index, 7, room, 3, &length) && length == VALUE_BYTES && room[3] == 0);
        OK(hpprefix_copy_value(index, 7, room, VALUE_BYTES, &length));
        CHECK(is_value(7, (hpprefix_bytes){room, length}) && room[VALUE_BYTES] == 0);
        FAILS(HPPREFIX_OUT_OF_RANGE, "rank 100", hpprefix_copy_value(index, 100, room, sizeof room, &length));
        FAILS(HPPREFIX_INVALID_ARGUMENT, "`buffer`", hpprefix_copy_value(index, 7, NULL, 1, &length));
        CHECK(!hpprefix_get_summary(index, &summary) && summary.has_values && !summary.has_weights);
        CHECK(summary.copies_values == (engine == HPPREFIX_ENGINE_PAGED));
    }
}

UNEMULATED_TEST(what_a_paged_index_lends_outlasts_its_cache_and_collections)
{
    static char long_path[100000];
    hpprefix_open_options options = {.size = sizeof options, .cache_bytes = 1};
    hpprefix_index *index, *other;
    hpprefix_bytes by_rank, by_key, again, content;
    int is_key;

    hpprefix_close(build_paged("lent.hpx", 0));
    OK(hpprefix_open_with("lent.hpx", 0, &options, &index));
    OK(hpprefix_get_value(index, 5, &by_rank));
    CHECK(!hpprefix_try_get_value(index, TEXT("012345"), &by_key, &is_key) && is_key);
    CHECK(!hpprefix_try_get_value(index, TEXT("01234"), &again, &is_key) && !is_key && again.length == 0);
    OK(hpprefix_get_content(index, &content));

    check_entries(index);
    memset(long_path, 'a', sizeof long_path - 1);
    for (int i = 0; i < 500; i++)
        CHECK(hpprefix_open(long_path, 0, &other) == HPPREFIX_IO_ERROR);
    CHECK(is_value(5, by_rank) && is_value(12345, by_key));
    CHECK(!hpprefix_get_value(index, 12345, &again) && again.data == by_key.data);
    OK(hpprefix_open_buffer(content.data, content.length, HPPREFIX_OPEN_VERIFY, &options, &other));
    check_entries(other);
}

TEST(only_a_cache_with_room_spares_a_second_read)
{
    hpprefix_close(build_paged("cached.hpx", 0));
    for (uint64_t limit = 0; limit <= 1; limit++) {
        hpprefix_open_options options = {.size = sizeof options, .cache_bytes = limit};
        hpprefix_remote remote = reader_of("cached.hpx");
        hpprefix_index *indexes[2];

        remote.cache_bytes = limit;
        OK(hpprefix_open_with("cached.hpx", 0, &options, &indexes[0]));
        OK(hpprefix_open_remote(&remote, 0, &indexes[1]));
        for (size_t i = 0; i < COUNT_OF(indexes); i++) {
            check_entries(indexes[i]);
            uint64_t before = requests_of(indexes[i]);
            check_entries(indexes[i]);
            CHECK((requests_of(indexes[i]) > before) == (limit == 1));
        }
    }
}

TEST(a_callback_takes_one_read_to_open_and_one_to_count_and_may_fail)
{
    hpprefix_remote remote = reader_of("read.hpx");
    hpprefix_index *index;
    uint64_t count;

    hpprefix_close(build_paged("read.hpx", 0));
    CHECK(!hpprefix_open_remote(&remote, 0, &index) && reads == 1);
    CHECK(!hpprefix_count(index, TEXT("01500"), &count) && count == 10 && reads == 2 && requests_of(index) == 2);

    failure = 42;
    FAILS(HPPREFIX_CALLBACK_FAILED, "read.hpx cannot be read: its reader returned 42",
          hpprefix_count(index, TEXT("01900"), &count));
    failure = 0;
    CHECK(!hpprefix_count(index, TEXT("01900"), &count) && count == 10);

    hpprefix_close(build_paged("read.hpx", 1));
    FAILS(HPPREFIX_REPLACED, "read.hpx", hpprefix_count(index, TEXT("01700"), &count));
    CHECK(!hpprefix_open_remote(&remote, 0, &index) && !hpprefix_count(index, TEXT("01700"), &count) && count == 10);
}

TEST(a_wrong_remote_is_refused)
{
    hpprefix_remote remote = {.size = sizeof remote};
    hpprefix_index *index;

    FAILS(HPPREFIX_INVALID_ARGUMENT, "`remote`", hpprefix_open_remote(NULL, 0, &index));
    FAILS(HPPREFIX_INVALID_ARGUMENT, "exactly one", hpprefix_open_remote(&remote, 0, &index));
    remote.url = "/a/path";
    FAILS(HPPREFIX_INVALID_ARGUMENT, "http", hpprefix_open_remote(&remote, 0, &index));
    remote.read = read_too_much;
    FAILS(HPPREFIX_INVALID_ARGUMENT, "exactly one", hpprefix_open_remote(&remote, 0, &index));
    remote.url = NULL;
    FAILS(HPPREFIX_CALLBACK_FAILED, "asked for", hpprefix_open_remote(&remote, 0, &index));
    remote.timeout_ms = 1;
    FAILS(HPPREFIX_INVALID_ARGUMENT, "apply to a URL", hpprefix_open_remote(&remote, 0, &index));
    FAILS(HPPREFIX_INVALID_ARGUMENT, "`handle`", hpprefix_get_traffic(NULL, &(hpprefix_traffic){0, 0}));

    hpprefix_close(build("whole.hpx", HPPREFIX_ENGINE_GRAMMAR, 0, KEY_COUNT, 0));
    remote = reader_of("whole.hpx");
    OK(hpprefix_open_remote(&remote, 0, &index));
    check_entries(index);
    remote.max_download_bytes = 100000;
    FAILS(HPPREFIX_UNSUPPORTED, "paged", hpprefix_open_remote(&remote, 0, &index));
}

TEST(shards_are_opened_when_needed_and_closed_once)
{
    const char *shards[] = {"low.hpx", "high.hpx"};
    hpprefix_remote remote = reader_of("both.hpx");
    hpprefix_summary summary = {.size = sizeof summary};
    hpprefix_index *index;
    uint64_t count;

    hpprefix_close(build(shards[0], HPPREFIX_ENGINE_PAGED, 0, KEY_COUNT / 2, 0));
    hpprefix_close(build(shards[1], HPPREFIX_ENGINE_BLOCKED, KEY_COUNT / 2, KEY_COUNT, 0));
    CHECK(!hpprefix_join("both.hpx", shards, 2, &index) && !hpprefix_get_summary(index, &summary));
    CHECK(summary.copies_values);
    OK(hpprefix_open_remote(&remote, 0, &index));
    FAILS(HPPREFIX_NOT_FOUND, "low.hpx", hpprefix_count(index, TEXT("00123"), &count));

    remote.open_shard = open_shard;
    remote.close_shard = close_shard;
    CHECK(!hpprefix_open_remote(&remote, 0, &index) && !hpprefix_get_summary(index, &summary) && open_shards == 0);
    failure = 7;
    FAILS(HPPREFIX_CALLBACK_FAILED, "low.hpx returned 7", hpprefix_count(index, TEXT("00123"), &count));
    failure = 0;
    CHECK(!hpprefix_count(index, TEXT("00123"), &count) && count == 10 && open_shards == 1);

    CHECK(rename("high.hpx", "away.hpx") == 0);
    FAILS(HPPREFIX_CALLBACK_FAILED, "high.hpx beside both.hpx", hpprefix_count(index, TEXT("01500"), &count));
    CHECK(open_shards == 1 && rename("away.hpx", "high.hpx") == 0);
    check_entries(index);
    hpprefix_close(index);
    CHECK(open_shards == 0);
}

static hpprefix_index *inherited[2];

static int count_key(void *visited, uint64_t rank, const uint8_t *key, size_t length)
{
    text expected = key_of(rank);
    CHECK(rank == (*(uint64_t *)visited)++ && length == KEY_BYTES && memcmp(key, expected.bytes, length) == 0);
    return 0;
}

static void use_pages_in_a_child(void)
{
    const hpprefix_batch prefixes = {TEXT("007700150101999"), (int32_t[]){0, 5, 10, 15}, 4, 3};
    hpprefix_remote remote = reader_of("forked.hpx");
    hpprefix_index *opened;

    for (size_t i = 0; i < COUNT_OF(inherited); i++) {
        uint64_t counts[3], visited = 0;
        CHECK(!hpprefix_count_batch(inherited[i], &prefixes, counts) && counts[0] + counts[1] + counts[2] == 30);
        OK(hpprefix_search_ranks(inherited[i], 0, KEY_COUNT, 0, count_key, &visited));
        CHECK(visited == KEY_COUNT && !hpprefix_verify(inherited[i]));
        hpprefix_close(inherited[i]);
    }
    OK(hpprefix_open_remote(&remote, 0, &opened));
    check_entries(opened);
    check_entries(build_paged(NULL, 0));
}

UNEMULATED_TEST(a_child_without_the_thread_pool_reads_pages_from_disk_and_from_a_callback)
{
    hpprefix_remote remote = reader_of("forked.hpx");
    hpprefix_close(build_paged("forked.hpx", 0));
    CHECK(!hpprefix_open("forked.hpx", 0, &inherited[0]) && !hpprefix_open_remote(&remote, 0, &inherited[1]));
    CHECK(run_in_child(use_pages_in_a_child) == 0);
    check_entries(inherited[0]);
}

static void use_a_url_in_a_child(void)
{
    uint64_t count;
    CHECK(!hpprefix_count(inherited[0], TEXT("01500"), &count) && count == 10);
    FAILS(HPPREFIX_UNSUPPORTED, "forked", hpprefix_count(inherited[0], TEXT("01900"), &count));
    hpprefix_close(inherited[0]);
}

static int cancel(void *context)
{
    (void)context;
    return 1;
}

UNEMULATED_TEST(a_url_takes_one_request_to_open_and_one_to_count_and_never_hangs)
{
    const char *token = "Authorization: Bearer token";
    hpprefix_remote remote = {.size = sizeof remote, .headers = &token, .header_count = 1};
    hpprefix_index *index;
    hpprefix_bytes content;
    uint64_t count;

    OK(hpprefix_get_content(build_paged(NULL, 0), &content));
    remote.url = start_server(content.data, content.length);
    CHECK(!hpprefix_open_remote(&remote, 0, &inherited[0]) && server->requests == 1);
    CHECK(!hpprefix_count(inherited[0], TEXT("01500"), &count) && count == 10);
    CHECK(server->requests_with_token == 2 && requests_of(inherited[0]) == 2);
    CHECK(run_in_child(use_a_url_in_a_child) == 0 && server->requests == 2);
    check_entries(inherited[0]);

    server->is_silent = 1;
    OK(hpprefix_set_cancel_callback(cancel, NULL));
    FAILS(HPPREFIX_CANCELLED, "cancel", hpprefix_open_remote(&remote, 0, &index));
    OK(hpprefix_set_cancel_callback(NULL, NULL));
    remote.timeout_ms = 50;
    remote.max_attempts = 2;
    FAILS(HPPREFIX_IO_ERROR, "timed out, in the last of 2", hpprefix_open_remote(&remote, 0, &index));
}

TEST(token_indexes_suggesters_and_tables_open_remotely_too)
{
    const hpprefix_token_batch sequences = {(uint32_t[]){1, 2, 1, 3}, 4, (uint64_t[]){0, 2, 4}, 2};
    const char *column = "name";
    hpprefix_remote remote = reader_of("kind.hpx");
    hpprefix_token_index *tokens;
    hpprefix_suggester_builder *entries;
    hpprefix_suggester *suggester;
    hpprefix_table_builder *rows;
    hpprefix_table *table;
    uint64_t count;

    OK(hpprefix_token_index_build("kind.hpx", &sequences, 16, 0, NULL, &tokens));
    OK(hpprefix_token_index_open_remote(&remote, 0, &tokens));
    CHECK(!hpprefix_token_index_key_count(tokens, &count) && count == 2 && requests_of(tokens) == 1);

    OK(hpprefix_suggester_builder_create("kind.hpx", 0, NULL, &entries));
    OK(hpprefix_suggester_builder_add(entries, TEXT("London"), 1, NULL));
    OK(hpprefix_suggester_builder_finish(entries, &suggester));
    OK(hpprefix_suggester_open_remote(&remote, 0, &suggester));
    CHECK(!hpprefix_suggester_entry_count(suggester, &count) && count == 1 && requests_of(suggester) > 0);
    CHECK(hpprefix_table_open_remote(&remote, 0, &table) == HPPREFIX_WRONG_KIND && table == NULL);

    OK(hpprefix_table_builder_create("kind.hpx", &column, 1, 0, NULL, &rows));
    OK(hpprefix_table_builder_add_row(rows, &(hpprefix_bytes){TEXT("cell")}, 1));
    FAILS(HPPREFIX_INVALID_ARGUMENT, "builder", hpprefix_get_traffic(rows, &(hpprefix_traffic){0, 0}));
    CHECK(!hpprefix_table_builder_finish(rows, &table) && !hpprefix_table_open_remote(&remote, 0, &table));
    CHECK(!hpprefix_table_row_count(table, &count) && count == 1 && requests_of(table) == 1);
}
