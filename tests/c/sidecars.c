/* Indexes of a text file, on disk and behind a server on the loopback interface. */

#include "server.h"

#include <stddef.h>

enum { LINE_COUNT = 20000, LINE_BYTES = 7 };

static char text[LINE_COUNT * LINE_BYTES + 1];

static void write_file(const char *path, const void *data, size_t length)
{
    FILE *file = fopen(path, "w");
    CHECK(file && fwrite(data, 1, length, file) == length && fclose(file) == 0);
}

static hpprefix_index *build_numbers(void)
{
    hpprefix_index *index;
    for (int line = 0; line < LINE_COUNT; line++)
        sprintf(text + line * LINE_BYTES, "%06d\n", line);
    write_file("numbers.txt", text, sizeof text - 1);
    OK(hpprefix_build_sidecar("numbers.txt", "numbers.hpx", '\n', 0, NULL, &index));
    return index;
}

static int visit_line(void *visited, uint64_t rank, const uint8_t *key, size_t length)
{
    CHECK(rank == (*(uint64_t *)visited)++ && length == LINE_BYTES - 1 && memcmp(key, text + rank * LINE_BYTES, length) == 0);
    return 0;
}

static void check_numbers(const hpprefix_index *index)
{
    uint64_t count, visited = 0;
    hpprefix_bytes key;
    CHECK(!hpprefix_count(index, TEXT("00123"), &count) && count == 10);
    CHECK(!hpprefix_get_key(index, 12345, &key) && key.length == 6 && memcmp(key.data, "012345", 6) == 0);
    CHECK(!hpprefix_search(index, NULL, 0, 0, 0, HPPREFIX_NO_LIMIT, visit_line, &visited) && visited == LINE_COUNT);
}

TEST(a_sidecar_reads_its_text_where_it_was_built_or_where_it_is_told)
{
    hpprefix_index *index = build_numbers();
    hpprefix_info info = {.size = sizeof info};
    hpprefix_open_options moved = {.size = sizeof moved, .keys_path = "moved.txt"};

    check_numbers(index);
    CHECK(!hpprefix_get_info(index, &info) && info.key_storage == HPPREFIX_KEYS_EXTERNAL);
    FAILS(HPPREFIX_UNSUPPORTED, "names other files", hpprefix_get_content(index, &(hpprefix_bytes){0}));

    CHECK(rename("numbers.txt", "moved.txt") == 0 && !hpprefix_open("numbers.hpx", 0, &index));
    FAILS(HPPREFIX_NOT_FOUND, "a text file of", hpprefix_count(index, TEXT("00123"), &(uint64_t){0}));
    OK(hpprefix_open_with("numbers.hpx", HPPREFIX_OPEN_VERIFY, &moved, &index));
    check_numbers(index);

    write_file("numbers.txt", text, LINE_BYTES);
    FAILS(HPPREFIX_DAMAGED, "numbers.txt", hpprefix_open("numbers.hpx", 0, &index));
    moved.keys_url = "http://127.0.0.1/";
    FAILS(HPPREFIX_INVALID_ARGUMENT, "more than one", hpprefix_open_with("numbers.hpx", 0, &moved, &index));
}

TEST(a_sidecar_takes_sorted_text_only_and_has_no_keys_in_a_buffer)
{
    static uint8_t content[1 << 16];
    hpprefix_build_options compressed = {.size = sizeof compressed, .key_storage = HPPREFIX_KEYS_COMPRESS};
    hpprefix_open_options beside = {.size = sizeof beside, .keys_path = "two.txt"};
    hpprefix_index *index;
    uint64_t count;

    write_file("two.txt", TEXT("b\na\n"));
    FAILS(HPPREFIX_KEY_ORDER, "line 2", hpprefix_build_sidecar("two.txt", "two.hpx", '\n', 0, NULL, &index));
    FAILS(HPPREFIX_INVALID_ARGUMENT, "key_storage", hpprefix_build_sidecar("two.txt", "two.hpx", 0, 0, &compressed, &index));
    FAILS(HPPREFIX_INVALID_ARGUMENT, "`text_path`", hpprefix_build_sidecar(NULL, "two.hpx", 0, 0, NULL, &index));
    write_file("two.txt", TEXT("b\na\0c\0"));
    OK(hpprefix_build_sidecar("two.txt", "two.hpx", 0, 0, NULL, &index));
    CHECK(!hpprefix_count(index, TEXT("b\n"), &count) && count == 1);

    size_t length = fread(content, 1, sizeof content, fopen("two.hpx", "r"));
    FAILS(HPPREFIX_INVALID_ARGUMENT, "in a buffer", hpprefix_open_buffer(content, length, 0, &beside, &index));
    OK(hpprefix_open_buffer(content, length, 0, NULL, &index));
    FAILS(HPPREFIX_NO_KEYS, "open it by its path", hpprefix_count(index, TEXT("b"), &count));
}

static hpprefix_index *remote;

static void query_in_a_child(void)
{
    hpprefix_range range;
    FAILS(HPPREFIX_UNSUPPORTED, "forked", hpprefix_count(remote, TEXT("00123"), &(uint64_t){0}));
    CHECK(!hpprefix_locate_weak(remote, TEXT("0012"), &range) && range.start == 1200);
    hpprefix_close(remote);
}

UNEMULATED_TEST(remote_keys_take_a_request_a_query_and_never_hang)
{
    hpprefix_close(build_numbers());
    hpprefix_open_options options = {.size = sizeof options, .keys_url = start_server(text, sizeof text - 1)};

    OK(hpprefix_open_with("numbers.hpx", 0, &options, &remote));
    check_numbers(remote);
    CHECK(run_in_child(query_in_a_child) == 0 && server->requests == 3);
    check_numbers(remote);

    server->is_silent = 1;
    options.timeout_ms = 50;
    options.max_attempts = 2;
    OK(hpprefix_open_with("numbers.hpx", 0, &options, &remote));
    FAILS(HPPREFIX_IO_ERROR, "timed out, in the last of 2", hpprefix_count(remote, TEXT("00123"), &(uint64_t){0}));
    options.keys_url = "no URL";
    FAILS(HPPREFIX_INVALID_ARGUMENT, "http://", hpprefix_open_with("numbers.hpx", 0, &options, &remote));
}

UNEMULATED_TEST(headers_are_copied_checked_and_sent_with_every_request)
{
    char token[] = "Authorization: Bearer token";
    const char *headers[] = {"X-Tag: 1", token};
    hpprefix_close(build_numbers());
    hpprefix_open_options options = {.size = sizeof options, .keys_url = start_server(text, sizeof text - 1),
                                     .headers = headers, .header_count = 2};

    OK(hpprefix_open_with("numbers.hpx", 0, &options, &remote));
    strcpy(token, "no colon");
    check_numbers(remote);
    CHECK(server->requests == 3 && server->requests_with_token == 3);

    FAILS(HPPREFIX_INVALID_ARGUMENT, "Header 2", hpprefix_open_with("numbers.hpx", 0, &options, &remote));
    headers[0] = NULL;
    FAILS(HPPREFIX_INVALID_ARGUMENT, "Header 1", hpprefix_open_with("numbers.hpx", 0, &options, &remote));
    options.headers = NULL;
    FAILS(HPPREFIX_INVALID_ARGUMENT, "`headers` is NULL", hpprefix_open_with("numbers.hpx", 0, &options, &remote));

    /* The struct of a program that was compiled before it had headers. */
    options.size = offsetof(hpprefix_open_options, headers);
    OK(hpprefix_open_with("numbers.hpx", 0, &options, &remote));
    check_numbers(remote);
    CHECK(server->requests == 6 && server->requests_with_token == 3);

    options = (hpprefix_open_options){.size = sizeof options, .headers = headers, .header_count = 2};
    FAILS(HPPREFIX_INVALID_ARGUMENT, "give keys_url", hpprefix_open_with("numbers.hpx", 0, &options, &remote));
}
