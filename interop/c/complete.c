/* Indexes the words on the command line, and completes the first: complete pre prefix press price */

#include <hpprefix.h>

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void check(hpprefix_status status)
{
    if (status != HPPREFIX_OK) {
        fprintf(stderr, "%s\n", hpprefix_last_error());
        exit(2);
    }
}

static int print_key(void *stream, uint64_t rank, const uint8_t *key, size_t length)
{
    return fprintf(stream, "%" PRIu64 " %.*s\n", rank, (int)length, (const char *)key) < 0;
}

int main(int argc, char **argv)
{
    hpprefix_builder *builder;
    hpprefix_index *index;

    if (argc < 2) {
        fprintf(stderr, "Usage: complete PREFIX [WORD...]\n");
        return 2;
    }

    check(hpprefix_builder_create(NULL, 0, NULL, &builder));
    for (int i = 2; i < argc; i++)
        check(hpprefix_builder_add(builder, (const uint8_t *)argv[i], strlen(argv[i])));
    check(hpprefix_builder_finish(builder, &index));
    hpprefix_builder_close(builder);

    check(hpprefix_search(index, (const uint8_t *)argv[1], strlen(argv[1]), 0, 0, HPPREFIX_NO_LIMIT, print_key, stdout));
    hpprefix_close(index);
    return 0;
}
