/* Compressed keys, shards and large builds, against the model. */

#include "model.h"

#include <sys/stat.h>

typedef struct listing {
    const hpprefix_index *index;
    uint64_t next, step;
} listing;

/* Reading another key must leave the visited one as it is. */
static int visit_and_read_another(void *context, uint64_t rank, const uint8_t *key, size_t length)
{
    listing *expected = context;
    hpprefix_bytes other;
    uint64_t mirrored = key_count - 1 - rank, found;

    OK(hpprefix_get_key(expected->index, mirrored, &other));
    CHECK(!hpprefix_rank(expected->index, other.data, other.length, &found) && found == mirrored);
    CHECK(rank == expected->next && is_key(rank, key, length) && is_key(mirrored, other.data, other.length));
    expected->next += expected->step;
    return 0;
}

static void check_against_model(const hpprefix_index *index)
{
    for (size_t i = 0; i < QUERY_COUNT; i++) {
        hpprefix_range range;
        CHECK(!hpprefix_locate(index, queries[i].text.data, queries[i].text.length, &range) && is_answer(&queries[i], range));
    }

    listing up = {index, 0, 1}, down = {index, key_count - 2, UINT64_MAX};
    CHECK(!hpprefix_search_ranks(index, 0, key_count, 0, visit_and_read_another, &up) && up.next == key_count);
    CHECK(!hpprefix_search_ranks(index, 5, key_count - 1, HPPREFIX_DESCENDING, visit_and_read_another, &down) && down.next == 4);
    FAILS(HPPREFIX_OUT_OF_RANGE, "No keys run", hpprefix_search_ranks(index, 0, key_count + 1, 0, visit_and_read_another, &up));
    FAILS(HPPREFIX_OUT_OF_RANGE, "No keys run", hpprefix_search_ranks(index, 2, 1, 0, visit_and_read_another, &up));
}

TEST(compressed_keys_match_the_model_with_every_engine)
{
    for (uint32_t engine = 0; engine < ENGINE_COUNT; engine++) {
        hpprefix_index *index = build_index(engine ? NULL : "portable-compressed.hpx", engine, HPPREFIX_KEYS_COMPRESS);
        hpprefix_info info = {.size = sizeof info};
        CHECK(!hpprefix_get_info(index, &info) && info.key_storage == HPPREFIX_KEYS_COMPRESS);
        check_against_model(index);
    }
}

UNEMULATED_TEST(a_decoded_key_outlasts_collections)
{
    static char long_path[100000];
    hpprefix_index *index = build_index(NULL, HPPREFIX_ENGINE_BLOCKED, HPPREFIX_KEYS_COMPRESS), *none;
    hpprefix_bytes key;

    OK(hpprefix_get_key(index, key_count / 2, &key));
    memset(long_path, 'a', sizeof long_path - 1);
    for (int i = 0; i < 500; i++)
        CHECK(hpprefix_open(long_path, 0, &none) == HPPREFIX_IO_ERROR);
    CHECK(is_key(key_count / 2, key.data, key.length));
}

static void build_shard(const char *path, size_t start, size_t end, uint32_t key_storage)
{
    hpprefix_build_options options = {.size = sizeof options, .key_storage = key_storage};
    hpprefix_builder *builder;
    hpprefix_index *index;

    OK(hpprefix_builder_create(path, 0, &options, &builder));
    for (size_t i = start; i < end; i++)
        OK(hpprefix_builder_add(builder, keys[i].data, keys[i].length));
    OK(hpprefix_builder_finish(builder, &index));
    hpprefix_builder_close(builder);
    hpprefix_close(index);
}

TEST(joined_shards_are_one_index_that_does_not_travel_alone)
{
    const char *const shards[] = {"high.hpx", "low.hpx", "low.hpx", NULL};
    hpprefix_info info = {.size = sizeof info};
    hpprefix_index *index;

    build_shard("low.hpx", 0, key_count / 3, HPPREFIX_KEYS_EMBED);
    build_shard("high.hpx", key_count / 3, key_count, HPPREFIX_KEYS_COMPRESS);
    FAILS(HPPREFIX_INVALID_ARGUMENT, "overlap", hpprefix_join("joined.hpx", shards, 3, &index));
    FAILS(HPPREFIX_INVALID_ARGUMENT, "is NULL", hpprefix_join("joined.hpx", shards, 4, &index));
    FAILS(HPPREFIX_INVALID_ARGUMENT, "`shards` is NULL", hpprefix_join("joined.hpx", NULL, 1, &index));
    OK(hpprefix_join("joined.hpx", shards, 2, &index));
    hpprefix_close(index);

    OK(hpprefix_open("joined.hpx", HPPREFIX_OPEN_VERIFY, &index));
    CHECK(!hpprefix_get_info(index, &info) && info.shard_count == 2 && info.key_count == key_count);
    check_against_model(index);

    CHECK(mkdir("elsewhere", 0777) == 0);
    FAILS(HPPREFIX_UNSUPPORTED, "names other files", hpprefix_get_content(index, &(hpprefix_bytes){0}));
    FAILS(HPPREFIX_UNSUPPORTED, "names other files", hpprefix_save(index, "elsewhere/joined.hpx"));
    CHECK(unlink("high.hpx") == 0);
    FAILS(HPPREFIX_NOT_FOUND, "high.hpx, a shard of", hpprefix_open("joined.hpx", 0, &index));
}

static hpprefix_status count_down_to_zero(uint64_t memory_limit, const char *temporary_directory, hpprefix_index **out)
{
    hpprefix_build_options options = {.size = sizeof options, .memory_limit = memory_limit, .temporary_directory = temporary_directory};
    hpprefix_builder *builder;
    hpprefix_status status = hpprefix_builder_create(NULL, 0, &options, &builder);

    for (int number = 100000; number-- > 0 && !status;) {
        char key[64];
        status = hpprefix_builder_add(builder, (uint8_t *)key, (size_t)snprintf(key, sizeof key, "%-50d", number));
    }
    if (!status)
        status = hpprefix_builder_finish(builder, out);
    hpprefix_builder_close(builder);
    return status;
}

UNEMULATED_TEST(a_memory_limit_sorts_in_the_temporary_directory)
{
    hpprefix_index *index;
    uint64_t count;

    FAILS(HPPREFIX_NOT_FOUND, "runs", count_down_to_zero(1 << 20, "runs", &index));
    CHECK(mkdir("runs", 0777) == 0 && !count_down_to_zero(1 << 20, "runs", &index) && rmdir("runs") == 0);
    CHECK(!hpprefix_count(index, TEXT("1"), &count) && count == 11111);
}
