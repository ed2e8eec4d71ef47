/* What the files of hpprefix._native share, in a section for each, starting with those of foundation.h and inputs.h.
 * A file uses only those whose sections come before its own: tests/test_layers.py reads that order and enforces it.
 *
 * Unless it says otherwise, a function here needs the GIL, and returns NULL or false with an exception set. */

#ifndef EXTENSION_H
#define EXTENSION_H

#include "foundation.h"
#include "inputs.h"

/* ranks.c */

/* -1 after a failure. */
Py_ssize_t key_count(const Resource *index);
bool read_rank(const Resource *index, PyObject *number, uint64_t *rank);
PyObject *new_range(hpprefix_range range);

static inline PyObject *new_rank(uint64_t rank)
{
    return rank == HPPREFIX_NO_RANK ? Py_NewRef(Py_None) : PyLong_FromUnsignedLongLong(rank);
}

/* entries.c */

bool read_weight(PyObject *item, uint64_t *weight);

/* Gives some keys to a builder or an editor. The weights and the values may be NULL. */
typedef bool EntryTaker(void *target, const hpprefix_batch *keys, const uint64_t *weights, const hpprefix_batch *values);

/* Hands over all the keys. The weights and the values run beside them, or are None. */
bool feed_entries(EntryTaker *take, void *target, PyObject *keys, PyObject *weights, PyObject *values);

/* building.c */

/* Lets the main thread run Python's signal handlers while the library finishes a build. */
typedef struct {
    pthread_t thread;
    PyThreadState *state;
    int64_t next_check;
} Watch;

/* A hpprefix_progress_fn whose context is a Watch. If it cancels, a handler's exception is set. */
int check_signals(void *context, uint32_t phase, uint64_t done, uint64_t total);

typedef struct {
    uint32_t flags;
    hpprefix_build_options options;
    Watch watch;
} Settings;

/* An "O&" converter from the package's BuildSettings. */
int read_settings(PyObject *tuple, void *result);

/* The C strings in a tuple of bytes, which must outlast them. Free the array with PyMem_Free. */
const char **read_texts(PyObject *tuple);

/* A handle for what a call of the library made, unless that failed or was interrupted. */
PyObject *adopt(PyObject *type, hpprefix_status status, void *built, void (*close)(void *));

PyObject *build_index(PyObject *type, PyObject *arguments);
PyObject *build_sidecar(PyObject *type, PyObject *arguments);
PyObject *join_shards(PyObject *type, PyObject *arguments);

/* remote.c */

typedef hpprefix_status RemoteOpener(const hpprefix_remote *remote, uint32_t flags, void **out);

/* The arguments are those of the package's Remote, and then whether to verify. */
PyObject *open_remote(PyObject *type, PyObject *arguments, RemoteOpener *open, void (*close)(void *));

/* As adopt, for a later state of a file. If that is remote, it shares the earlier one's reader. */
PyObject *adopt_latest(PyObject *type, hpprefix_status status, void *latest, const Resource *earlier);

/* values.c */

/* Read-only views of the value with a rank, and of a key's or else None. */
PyObject *value_at(Resource *index, PyObject *number);
PyObject *value_of(Resource *index, PyObject *key);

/* wide_nodes.c */

/* A new list of the tokens that were kept for a prefix. NULL with no error means that none were. */
PyObject *recall_wide_node(const Resource *index, const uint32_t *prefix, size_t length);

/* Keeps a copy of a list of tokens if it is long. What was kept before goes when there is no more room. */
bool keep_wide_node(Resource *index, const uint32_t *prefix, size_t length, PyObject *tokens);

/* merging.c */

PyObject *merge_indexes(PyObject *type, PyObject *arguments);

/* listing.c */

PyObject *list_keys(Resource *index, PyObject *arguments);
PyObject *list_children(Resource *index, PyObject *arguments);
PyObject *list_matches(Resource *index, PyObject *arguments);
PyObject *count_matches(Resource *index, PyObject *arguments);
PyObject *list_closest(Resource *index, PyObject *arguments);

/* queries.c */

/* This and the next three files are layers of one type, each the base of the next. */
PyTypeObject *add_queries(PyObject *module);

/* batch_queries.c */

/* A call of the library that writes so many integers for each string of a batch. */
typedef struct {
    hpprefix_status (*ask)(const Resource *asked, const hpprefix_batch *strings, const void *details, void *out);
    const void *details;
    size_t details_length;
    Py_ssize_t integers;
} BatchQuestion;

/* Returns `out` with the answers, or a new array if that is None. */
PyObject *answer_batch(PyObject *self, BatchQuestion question, const Batch *batch, PyObject *out);

PyTypeObject *add_batch_queries(PyObject *module, PyTypeObject *base);

/* applications.c */

PyTypeObject *add_applications(PyObject *module, PyTypeObject *base);

/* index.c */

extern PyTypeObject *index_type;
bool add_index(PyObject *module, PyTypeObject *base);

/* tables.c */

bool add_table(PyObject *module);

/* sequences.c */

/* Sequences of tokens, copied end to end. Short ones stay in the struct. */
typedef struct {
    hpprefix_token_batch batch;
    size_t token_capacity, offset_capacity;
    uint32_t first_tokens[64];
    uint64_t first_offsets[2];
} Sequences;

/* Each reads lists, arrays or any iterables of integers, and must be followed by release_sequences. */
bool read_sequence(PyObject *object, Sequences *sequences);
bool read_sequences(PyObject *objects, Sequences *sequences);
void release_sequences(Sequences *sequences);

/* tokens.c */

bool add_token_index(PyObject *module);

/* suggester_building.c */

PyObject *build_suggester(PyObject *type, PyObject *arguments);

/* An "O&" converter from bytes to a hpprefix_bytes, which lasts while the object does. */
int read_held_bytes(PyObject *object, void *result);

/* Reads one of the package's entries, which must outlast the result. Release that after a failure too. */
bool read_entry(PyObject *tuple, hpprefix_suggester_entry *entry);
void release_entry(hpprefix_suggester_entry *entry);

/* Reads a tuple of pairs of bytes, which must outlast the result. Free that with PyMem_Free. */
hpprefix_field_value *read_field_values(PyObject *pairs);

/* suggester.c */

bool add_suggester(PyObject *module);

/* editors.c */

bool add_editor(PyObject *module);

/* halves.c */

bool add_halves(PyObject *module);

/* module.c */

PyMODINIT_FUNC PyInit__native(void);

#endif
