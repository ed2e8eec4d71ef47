/* The structs of Apache Arrow's C data and stream interfaces, whose layouts are frozen.
 *
 * A struct whose `release` is NULL holds nothing. Its owner may move it, by copying it and clearing that field. */

#ifndef ARROW_ABI_H
#define ARROW_ABI_H

#include <stdint.h>

typedef struct ArrowSchema {
    const char *format, *name, *metadata;
    int64_t flags, n_children;
    struct ArrowSchema **children, *dictionary;
    void (*release)(struct ArrowSchema *);
    void *private_data;
} ArrowSchema;

typedef struct ArrowArray {
    int64_t length, null_count, offset, n_buffers, n_children;
    const void **buffers;
    struct ArrowArray **children, *dictionary;
    void (*release)(struct ArrowArray *);
    void *private_data;
} ArrowArray;

typedef struct ArrowArrayStream {
    int (*get_schema)(struct ArrowArrayStream *, ArrowSchema *out);
    int (*get_next)(struct ArrowArrayStream *, ArrowArray *out);
    const char *(*get_last_error)(struct ArrowArrayStream *);
    void (*release)(struct ArrowArrayStream *);
    void *private_data;
} ArrowArrayStream;

/* One string of a view array. A short one lies in the view itself, from `start` on. */
typedef struct {
    int32_t length;
    uint8_t start[4];
    int32_t buffer, offset;
} ArrowView;

enum { ARROW_LONGEST_INLINE = 12 };

/* An array's buffers. Its items are numbers, or the offsets or views of strings.
 * A view array has any number of data buffers, and then one with their sizes. */
enum { ARROW_VALIDITY, ARROW_ITEMS, ARROW_DATA };

#endif
