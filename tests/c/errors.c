#include "model.h"

#include <pthread.h>
#include <sys/stat.h>

#define INVALID(words, call) FAILS(HPPREFIX_INVALID_ARGUMENT, words, call)

static int ignore_key(void *context, uint64_t rank, const uint8_t *key, size_t length)
{
    (void)context, (void)rank, (void)key, (void)length;
    return 0;
}

/* Every function of an index, a string and a result. Exactly one of those is bad. */
static void check_refused(const char *words, const hpprefix_index *index, const uint8_t *data, size_t length, void *out)
{
    hpprefix_visit_fn visit = out ? ignore_key : NULL;
    INVALID(words, hpprefix_locate_weak(index, data, length, out));
    INVALID(words, hpprefix_locate(index, data, length, out));
    INVALID(words, hpprefix_count(index, data, length, out));
    INVALID(words, hpprefix_contains(index, data, length, out));
    INVALID(words, hpprefix_rank(index, data, length, out));
    INVALID(words, hpprefix_predecessor(index, data, length, 0, out));
    INVALID(words, hpprefix_successor(index, data, length, 0, out));
    INVALID(words, hpprefix_locate_range(index, data, length, TEXT("z"), 0, out));
    INVALID(words, hpprefix_count_range(index, TEXT("a"), data, length, 0, out));
    INVALID(words, hpprefix_any_in_range(index, data, length, data, length, 0, out));
    INVALID(words, hpprefix_search(index, data, length, 0, 0, 1, visit, NULL));
    INVALID(words, hpprefix_search_range(index, data, length, data, length, 0, 0, 1, visit, NULL));

    hpprefix_batch batch = {data, length, (int32_t[]){0, 1}, 4, 1};
    INVALID(words, hpprefix_locate_weak_batch(index, &batch, out));
    INVALID(words, hpprefix_locate_batch(index, &batch, out));
    INVALID(words, hpprefix_count_batch(index, &batch, out));
    INVALID(words, hpprefix_rank_batch(index, &batch, out));
}

TEST(queries_refuse_null_pointers_and_impossible_lengths)
{
    hpprefix_index *index = build_index(NULL, HPPREFIX_ENGINE_BLOCKED, HPPREFIX_KEYS_EMBED);
    hpprefix_range out;

    check_refused("`index` is NULL", NULL, TEXT("a"), &out);
    check_refused("is NULL", index, TEXT("a"), NULL);
    check_refused("NULL but has a length of 1", index, NULL, 1, &out);
    check_refused("cannot have a length", index, (const uint8_t *)"a", SIZE_MAX, &out);
    INVALID("cannot have a length", hpprefix_locate(index, (const uint8_t *)"a", ((size_t)1 << 32) + 1, &out));
    FAILS(HPPREFIX_OUT_OF_RANGE, "No key has rank", hpprefix_get_key(index, key_count, &(hpprefix_bytes){0}));
    FAILS(HPPREFIX_OUT_OF_RANGE, "No key has rank", hpprefix_get_key(index, UINT64_MAX, &(hpprefix_bytes){0}));
}

TEST(the_other_functions_refuse_null_pointers)
{
    hpprefix_index *index = build_index(NULL, HPPREFIX_ENGINE_ZFAST, HPPREFIX_KEYS_EMBED), *opened = index;
    hpprefix_builder *builder;
    hpprefix_trie *trie;
    hpprefix_locator *locator;

    INVALID("`path`", hpprefix_open(NULL, 0, &opened));
    CHECK(opened == NULL);
    INVALID("`out`", hpprefix_open_with("any.hpx", 0, NULL, NULL));
    INVALID("`data`", hpprefix_open_buffer(NULL, 100, 0, NULL, &opened));
    INVALID("`index`", hpprefix_verify(NULL));
    INVALID("`path`", hpprefix_save(index, NULL));
    INVALID("`out`", hpprefix_get_content(index, NULL));
    INVALID("`out`", hpprefix_key_count(index, NULL));
    INVALID("`out`", hpprefix_get_info(index, NULL));
    INVALID("`out`", hpprefix_get_part(index, 0, NULL));
    INVALID("`out`", hpprefix_get_key(index, 0, NULL));
    INVALID("`out`", hpprefix_builder_create(NULL, 0, NULL, NULL));
    OK(hpprefix_builder_create(NULL, 0, NULL, &builder));
    INVALID("`builder`", hpprefix_builder_add(NULL, TEXT("a")));
    INVALID("`key`", hpprefix_builder_add(builder, NULL, 1));
    INVALID("`keys`", hpprefix_builder_add_batch(builder, NULL));
    INVALID("`builder`", hpprefix_builder_finish(NULL, &opened));
    INVALID("`keys`", hpprefix_trie_build(NULL, NULL, &trie));
    INVALID("`keys`", hpprefix_locator_build(NULL, NULL, &locator));
    INVALID("`index`", hpprefix_get_trie(NULL, &trie));
    INVALID("`out`", hpprefix_get_locator(index, NULL));
    INVALID("`path`", hpprefix_trie_open(NULL, 0, &trie));
    INVALID("`path`", hpprefix_locator_open(NULL, 0, &locator));
    INVALID("`trie`", hpprefix_trie_save(NULL, "any"));
    INVALID("`locator`", hpprefix_locator_save(NULL, "any"));
    INVALID("`trie`", hpprefix_trie_symbol_bits(NULL, &(uint32_t){0}));
    INVALID("`locator`", hpprefix_locator_symbol_bits(NULL, &(uint32_t){0}));
    INVALID("`trie`", hpprefix_trie_name_length(NULL, TEXT("a"), &(size_t){0}));
    INVALID("`locator`", hpprefix_locator_locate(NULL, TEXT("a"), &(hpprefix_range){0}));
    hpprefix_close(NULL);
    hpprefix_builder_close(NULL);
    hpprefix_trie_close(NULL);
    hpprefix_locator_close(NULL);
}

TEST(impossible_batches_are_refused)
{
    const uint8_t data[] = "abc";
    const hpprefix_batch batches[] = {
        {data, 3, (int32_t[]){0, 2, 1}, 4, 2},
        {data, 3, (int32_t[]){0, 1, 4}, 4, 2},
        {data, 3, (int32_t[]){-1, 1}, 4, 1},
        {data, 3, (int64_t[]){0, (INT64_C(1) << 32) + 1}, 8, 1},
        {data, 3, (int64_t[]){INT64_MIN, 1}, 8, 1},
        {data, 3, (int32_t[]){0, 1}, 2, 1},
        {data, 3, (int32_t[]){0, 1}, 4, SIZE_MAX},
        {data, 3, NULL, 4, 1},
    };
    hpprefix_builder *builder;
    hpprefix_trie *trie;
    hpprefix_range out[2];

    OK(hpprefix_builder_create(NULL, 0, NULL, &builder));
    for (uint32_t engine = 0; engine < ENGINE_COUNT; engine++) {
        hpprefix_index *index = build_index(NULL, engine, HPPREFIX_KEYS_EMBED);
        for (size_t i = 0; i < COUNT_OF(batches); i++) {
            INVALID("offset", hpprefix_locate_weak_batch(index, &batches[i], out));
            INVALID("offset", hpprefix_locate_batch(index, &batches[i], out));
            INVALID("offset", hpprefix_builder_add_batch(builder, &batches[i]));
            INVALID("offset", hpprefix_trie_build(&batches[i], NULL, &trie));
        }
        INVALID("NULL", hpprefix_locate_batch(index, NULL, out));
    }
}

TEST(unknown_flags_and_options_are_refused)
{
    hpprefix_index *index = build_index(NULL, HPPREFIX_ENGINE_BLOCKED, HPPREFIX_KEYS_EMBED), *opened;
    hpprefix_builder *builder;
    uint64_t out;

    INVALID("0x4", hpprefix_open("any.hpx", 5, &opened));
    INVALID("0x4", hpprefix_builder_create(NULL, 4, NULL, &builder));
    INVALID("0x4", hpprefix_successor(index, TEXT("a"), HPPREFIX_DESCENDING, &out));
    INVALID("0x4", hpprefix_count_range(index, TEXT("a"), TEXT("b"), HPPREFIX_DESCENDING, &out));
    INVALID("0x1", hpprefix_search(index, TEXT("a"), HPPREFIX_EXCLUDE_FROM, 0, 1, ignore_key, NULL));
    INVALID("0x8", hpprefix_search_range(index, TEXT("a"), TEXT("b"), HPPREFIX_INCLUSIVE, 0, 1, ignore_key, NULL));

    hpprefix_build_options options = {.size = sizeof options, .engine = 99};
    INVALID("99", hpprefix_builder_create(NULL, 0, &options, &builder));
    options = (hpprefix_build_options){.size = sizeof options, .constant_time_levels = 1};
    INVALID("Levels", hpprefix_builder_create(NULL, 0, &options, &builder));
}

TEST(file_errors_have_their_own_statuses)
{
    hpprefix_index *index = build_index(NULL, HPPREFIX_ENGINE_BLOCKED, HPPREFIX_KEYS_NONE), *opened;

    FAILS(HPPREFIX_NOT_FOUND, "żaden.hpx", hpprefix_open("żaden.hpx", 0, &opened));
    FAILS(HPPREFIX_NOT_FOUND, "nowhere", hpprefix_save(index, "nowhere/words.hpx"));
    FAILS(HPPREFIX_IO_ERROR, "directory", hpprefix_open(".", 0, &opened));
    INVALID("empty", hpprefix_open("", 0, &opened));
    INVALID("not UTF-8", hpprefix_open("caf\xE9.hpx", 0, &opened));

    /* Root may read any file, so this process first gives root up. */
    CHECK(!hpprefix_save(index, "private.hpx") && chmod("private.hpx", 0) == 0 && (geteuid() != 0 || setuid(65534) == 0));
    FAILS(HPPREFIX_PERMISSION_DENIED, "private.hpx", hpprefix_open("private.hpx", 0, &opened));
}

TEST(format_errors_have_their_own_statuses)
{
    hpprefix_index *index;
    hpprefix_bytes content;
    OK(hpprefix_get_content(build_index(NULL, HPPREFIX_ENGINE_BLOCKED, HPPREFIX_KEYS_EMBED), &content));
    size_t length = content.length;
    uint8_t *copy = memcpy(malloc(length), content.data, length);

    FAILS(HPPREFIX_WRONG_KIND, "is not", hpprefix_open_buffer(TEXT("one\ntwo\n"), 0, NULL, &index));
    FAILS(HPPREFIX_WRONG_KIND, "is not", hpprefix_open_buffer(NULL, 0, 0, NULL, &index));
    FAILS(HPPREFIX_TRUNCATED, "truncated", hpprefix_open_buffer(copy, length - 1, 0, NULL, &index));

    copy[length / 2] ^= 1;
    FAILS(HPPREFIX_DAMAGED, "checksum", hpprefix_open_buffer(copy, length, HPPREFIX_OPEN_VERIFY, NULL, &index));
    OK(hpprefix_open_buffer(copy, length, 0, NULL, &index));
    FAILS(HPPREFIX_DAMAGED, "checksum", hpprefix_verify(index));
    hpprefix_close(index);

    copy[8] = 99; /* The format's version follows the magic number. */
    FAILS(HPPREFIX_NEWER, "version 99", hpprefix_open_buffer(copy, length, 0, NULL, &index));
}

typedef struct fixed_reply {
    int code;
    hpprefix_bytes key;
} fixed_reply;

static int read_fixed_reply(void *reply, uint64_t rank, hpprefix_bytes *out)
{
    (void)rank;
    *out = ((fixed_reply *)reply)->key;
    return ((fixed_reply *)reply)->code;
}

TEST(missing_failing_and_wrong_keys_have_their_own_statuses)
{
    hpprefix_index *index = build_index("weak.hpx", HPPREFIX_ENGINE_BLOCKED, HPPREFIX_KEYS_NONE);
    fixed_reply reply = {42, {NULL, 0}};
    hpprefix_open_options options = {.size = sizeof options, .read_key = read_fixed_reply, .read_key_context = &reply, .key_count = key_count + 1};
    uint64_t count;

    FAILS(HPPREFIX_NO_KEYS, "without its keys", hpprefix_count(index, NULL, 0, &count));
    INVALID("key store has", hpprefix_open_with("weak.hpx", 0, &options, &index));
    options.key_count = key_count;
    OK(hpprefix_open_with("weak.hpx", 0, &options, &index));
    FAILS(HPPREFIX_CALLBACK_FAILED, "returned 42", hpprefix_count(index, TEXT("no such key"), &count));
    reply = (fixed_reply){0, {NULL, 5}};
    FAILS(HPPREFIX_CALLBACK_FAILED, "5 bytes", hpprefix_count(index, TEXT("no such key"), &count));
    reply = (fixed_reply){0, {TEXT("other")}};
    FAILS(HPPREFIX_WRONG_KEYS, "does not hold", hpprefix_verify(index));
}

static void *fail_differently(void *unused)
{
    CHECK(strcmp(hpprefix_last_error(), "") == 0);
    INVALID("`index`", hpprefix_verify(NULL));
    return unused;
}

TEST(each_thread_has_its_own_message)
{
    hpprefix_index *index;
    pthread_t other;

    FAILS(HPPREFIX_NOT_FOUND, "mine.hpx", hpprefix_open("mine.hpx", 0, &index));
    const char *message = hpprefix_last_error();
    CHECK(pthread_create(&other, NULL, fail_differently, NULL) == 0 && pthread_join(other, NULL) == 0);
    hpprefix_close(build_index(NULL, HPPREFIX_ENGINE_BLOCKED, HPPREFIX_KEYS_NONE));
    CHECK(strstr(message, "mine.hpx") && hpprefix_last_error() == message);
}
