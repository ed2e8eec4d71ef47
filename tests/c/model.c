#include "model.h"

enum { DRAWN_KEYS = 8000 };

hpprefix_bytes keys[DRAWN_KEYS];
size_t key_count;
query queries[QUERY_COUNT];

static size_t random_below(size_t bound)
{
    static uint64_t state = 2010;
    state = state * UINT64_C(6364136223846793005) + 1;
    return (size_t)(state >> 33) % bound;
}

/* A prefix of the stem, then up to `growth` bytes. Half of these come from a tiny alphabet, so that keys collide. */
static hpprefix_bytes mutate(hpprefix_bytes stem, size_t growth)
{
    static const uint8_t common[] = {0x00, 'a', 'b', 0x7F, 0x80, 0xFF};
    size_t kept = random_below(2) ? stem.length : random_below(stem.length + 1);
    size_t length = kept + random_below(growth + 1);
    length = length < LONGEST_KEY ? length : LONGEST_KEY;

    uint8_t *data = malloc(length + 1);
    memcpy(data, stem.data, kept);
    for (size_t i = kept; i < length; i++)
        data[i] = random_below(2) ? common[random_below(sizeof common)] : (uint8_t)random_below(256);
    return (hpprefix_bytes){data, length};
}

static int compare(const void *left, const void *right)
{
    const hpprefix_bytes *a = left, *b = right;
    int order = memcmp(a->data, b->data, a->length < b->length ? a->length : b->length);
    return order ? order : (a->length > b->length) - (a->length < b->length);
}

static query scan(hpprefix_bytes text)
{
    query answered = {text, 0, 0, 0};
    for (size_t i = 0; i < key_count; i++) {
        int order = compare(&keys[i], &text);
        answered.rank += order < 0;
        answered.is_key |= order == 0;
        answered.count += keys[i].length >= text.length && memcmp(keys[i].data, text.data, text.length) == 0;
    }
    return answered;
}

void make_model(void)
{
    /* The few long growths put branchings deep inside blocks, and long skips above them. */
    keys[0] = (hpprefix_bytes){TEXT("")};
    for (size_t i = 1; i < DRAWN_KEYS; i++)
        keys[i] = mutate(keys[random_below(i)], i % 64 == 1 ? 300 : 4);

    qsort(keys, DRAWN_KEYS, sizeof *keys, compare);
    for (size_t i = 0; i < DRAWN_KEYS; i++)
        if (i == 0 || compare(&keys[i], &keys[key_count - 1]) != 0)
            keys[key_count++] = keys[i];

    for (size_t i = 0; i < QUERY_COUNT; i++)
        queries[i] = scan(mutate(keys[random_below(key_count)], i % 3 ? 0 : 2));
}

int is_key(uint64_t rank, const uint8_t *data, size_t length)
{
    return rank < key_count && keys[rank].length == length && (length == 0 || memcmp(keys[rank].data, data, length) == 0);
}

int is_answer(const query *asked, hpprefix_range range)
{
    return range.start == (asked->count ? asked->rank : 0) && range.end == range.start + asked->count;
}

hpprefix_index *build_index(const char *path, uint32_t engine, uint32_t key_storage)
{
    hpprefix_build_options options = {.size = sizeof options, .engine = engine, .key_storage = key_storage};
    hpprefix_builder *builder;
    hpprefix_index *index;

    OK(hpprefix_builder_create(path, 0, &options, &builder));
    for (size_t i = key_count; i-- > 0;)
        OK(hpprefix_builder_add(builder, keys[i].data, keys[i].length));
    OK(hpprefix_builder_finish(builder, &index));
    hpprefix_builder_close(builder);
    return index;
}

static hpprefix_batch pack(const hpprefix_bytes *strings, size_t count, size_t offset_size)
{
    uint8_t *data = malloc(3 + count * LONGEST_KEY);
    void *offsets = malloc((count + 1) * offset_size);
    size_t length = 3;

    for (size_t i = 0; i <= count; i++) {
        if (offset_size == sizeof(int32_t))
            ((int32_t *)offsets)[i] = (int32_t)length;
        else
            ((int64_t *)offsets)[i] = (int64_t)length;
        if (i < count) {
            memcpy(data + length, strings[i].data, strings[i].length);
            length += strings[i].length;
        }
    }
    return (hpprefix_batch){data, length, offsets, offset_size, count};
}

hpprefix_batch batch_of_keys(size_t offset_size)
{
    return pack(keys, key_count, offset_size);
}

hpprefix_batch batch_of_queries(size_t offset_size)
{
    static hpprefix_bytes texts[QUERY_COUNT];
    for (size_t i = 0; i < QUERY_COUNT; i++)
        texts[i] = queries[i].text;
    return pack(texts, QUERY_COUNT, offset_size);
}
