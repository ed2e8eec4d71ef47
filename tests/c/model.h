/* The oracle: seeded keys in a sorted array, and queries whose answers come from a linear scan. */

#ifndef MODEL_H
#define MODEL_H

#include "harness.h"

enum { ENGINE_COUNT = 7, QUERY_COUNT = 6000, LONGEST_KEY = 400 };

typedef struct query {
    hpprefix_bytes text;
    uint64_t rank;
    uint64_t count;
    int is_key;
} query;

extern hpprefix_bytes keys[];
extern size_t key_count;
extern query queries[QUERY_COUNT];

void make_model(void);

int is_key(uint64_t rank, const uint8_t *data, size_t length);

/* Whether a range is that of the keys that start with the query, or {0, 0} if there is none. */
int is_answer(const query *asked, hpprefix_range range);

/* The index of the model's keys, added in reverse. A NULL path builds it in memory. */
hpprefix_index *build_index(const char *path, uint32_t engine, uint32_t key_storage);

/* Batches whose first offset is not 0. */
hpprefix_batch batch_of_keys(size_t offset_size);
hpprefix_batch batch_of_queries(size_t offset_size);

#endif
