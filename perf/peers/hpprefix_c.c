/* The C library as an external contender of the comparison. docs/contributing.md has the protocol. */

#define _POSIX_C_SOURCE 200809L

#include <hpprefix.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static void require(int condition, const char *complaint)
{
    if (!condition) {
        fprintf(stderr, "hpprefix-c: %s\n", complaint);
        exit(2);
    }
}

static void require_ok(hpprefix_status status)
{
    if (status != HPPREFIX_OK)
        require(0, hpprefix_last_error());
}

static int64_t nanoseconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * INT64_C(1000000000) + now.tv_nsec;
}

/* Returns the bytes in one answer. */
static size_t answer(const hpprefix_index *index, const char *row, const hpprefix_batch *queries, void *answers)
{
    const int32_t *at = queries->offsets;
    hpprefix_range *ranges = answers;
    uint64_t *counts = answers;

    if (strcmp(row, "weak locate") == 0) {
        for (size_t i = 0; i < queries->count; i++)
            require_ok(hpprefix_locate_weak(index, queries->data + at[i], at[i + 1] - at[i], &ranges[i]));
        return sizeof *ranges;
    }
    if (strcmp(row, "exact count") == 0) {
        for (size_t i = 0; i < queries->count; i++)
            require_ok(hpprefix_count(index, queries->data + at[i], at[i + 1] - at[i], &counts[i]));
        return sizeof *counts;
    }
    if (strcmp(row, "weak locate, batched") == 0) {
        require_ok(hpprefix_locate_weak_batch(index, queries, ranges));
        return sizeof *ranges;
    }
    require(strcmp(row, "exact count, batched") == 0, "no such row");
    require_ok(hpprefix_count_batch(index, queries, counts));
    return sizeof *counts;
}

/* Builds with the engine `auto` from a file of lines, a call for each, as the peers do. */
static void build(const char *keys_file, const char *index_file)
{
    static char buffer[1 << 18];
    hpprefix_build_options options = {.size = sizeof options, .engine = HPPREFIX_ENGINE_AUTO};
    hpprefix_builder *builder;
    hpprefix_index *index;
    char *line = NULL;
    size_t room = 0;

    FILE *keys = fopen(keys_file, "rb");
    require(keys != NULL, "the keys cannot be opened");
    setvbuf(keys, buffer, _IOFBF, sizeof buffer);
    require_ok(hpprefix_builder_create(index_file, 0, &options, &builder));
    for (ssize_t length; (length = getline(&line, &room, keys)) > 0;)
        require_ok(hpprefix_builder_add(builder, (const uint8_t *)line, length - (line[length - 1] == '\n')));
    require_ok(hpprefix_builder_finish(builder, &index));
    hpprefix_close(index);
    hpprefix_builder_close(builder);
    free(line);
    fclose(keys);
}

int main(int argc, char **argv)
{
    hpprefix_index *index;
    size_t count, length;
    char row[64];

    if (argc == 4 && strcmp(argv[1], "build") == 0) {
        build(argv[2], argv[3]);
        return 0;
    }

    int is_cold = argc == 4 && strcmp(argv[3], "cold") == 0;
    require(argc == 3 || is_cold, "pass the index and the keys, or build, the keys and the index");
    /* Verifying takes the mapping's page faults now. */
    require_ok(hpprefix_open(argv[1], is_cold ? 0 : HPPREFIX_OPEN_VERIFY, &index));

    while (scanf("%zu %zu %63[^\n]", &count, &length, row) == 3 && getchar() == '\n') {
        int32_t *offsets = malloc((count + 1) * sizeof *offsets);
        uint8_t *data = malloc(length);
        hpprefix_range *answers = malloc(count * sizeof *answers);
        require(offsets && data && answers, "out of memory");
        require(fread(offsets, sizeof *offsets, count + 1, stdin) == count + 1 && fread(data, 1, length, stdin) == length,
                "the request is cut short");
        memset(answers, 0xFF, count * sizeof *answers);

        size_t half = count / 2;
        hpprefix_batch lead_in = {data, length, offsets, sizeof *offsets, half};
        hpprefix_batch timed = {data, length, offsets + half, sizeof *offsets, count - half};
        size_t answer_size = answer(index, row, &lead_in, answers);
        int64_t start = nanoseconds();
        answer(index, row, &timed, (char *)answers + half * answer_size);
        int64_t elapsed = nanoseconds() - start;

        fwrite(&elapsed, sizeof elapsed, 1, stdout);
        fwrite(answers, answer_size, count, stdout);
        fflush(stdout);
        free(offsets);
        free(data);
        free(answers);
    }

    hpprefix_close(index);
    return 0;
}
