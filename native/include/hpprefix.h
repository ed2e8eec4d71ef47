/*
 * hpprefix.h: prefix search and counting over huge static string sets. This file is the manual.
 *
 * An index holds distinct byte strings, its keys, ranked from 0 in unsigned byte order. Any byte may occur in a key,
 * the empty string is a key like any other, and one key may be a prefix of another. Text means UTF-8.
 *
 *     hpprefix_index *index;
 *     uint64_t count;
 *     if (hpprefix_open("words.hpx", 0, &index) || hpprefix_count(index, (const uint8_t *)"pre", 3, &count))
 *         fprintf(stderr, "%s\n", hpprefix_last_error());
 *     hpprefix_close(index);
 *
 * CAVEATS
 *
 * Closing. Close a handle once, after every call on it has returned, and never from one of its callbacks. Closing
 *   waits for nothing: a call that is still running, a later call, or a read through a key, value, name or content
 *   pointer that has outlived its handle uses freed memory, and nothing detects it.
 * Files. An open index maps its file, and any shards or text file. Each may be replaced or deleted, as a build does,
 *   or take an editor's commits. But overwriting or truncating one can raise SIGBUS, unless it was opened with
 *   HPPREFIX_OPEN_IN_MEMORY. Opening checks only the header and any commits; hpprefix_verify checks every byte. A paged
 *   file is read and not mapped, and each page is checked before it is used, so there that is an error and no signal.
 * Threads. Any number of threads may query one index, table, trie or locator at once. Such a query takes no lock and
 *   allocates nothing, unless it fails, returns decoded keys, reads a page or goes to a URL. A builder or an editor
 *   serves one thread at a time. No function is safe in a signal handler.
 * Callbacks must return: no longjmp, C++ exception or thread cancellation may pass through the library.
 * fork. The child may use open indexes, and open and build others; its builds may run on one thread only. A builder
 *   or an editor stays with the parent, and the child can only close its copy. Until it does, execs or exits, that copy
 *   keeps the file busy if the parent dies. If another thread was inside the library at the fork, the child should only
 *   exec or exit.
 *   A fork waits for another thread's first call to start the library, and for no request to a URL.
 *   Requests to a URL need threads, which do not survive a fork: once a process has opened a URL, or built or edited
 *   with a max_threads other than 1, its children get HPPREFIX_UNSUPPORTED for them. A local paged file and a read
 *   callback need no thread, and work in any child.
 * Signals. The library holds a garbage collector, which pauses threads inside the library with SIGRTMIN, as a fork
 *   does too, and passes that signal on to any earlier handler. The handler has SA_ONSTACK, as Go requires. A thread's
 *   first call unblocks SIGRTMIN in that thread, and it must stay unblocked during calls, so a host that takes its
 *   signals with sigwait or signalfd should use another number. The library touches no other signal.
 * Start. Loading the library starts nothing. The first call starts a thread and reserves up to 1.2 GiB of address
 *   space, nearly all of it never used, and ends the process if `ulimit` forbids either.
 *   The library stays loaded after dlclose.
 *
 * CONVENTIONS
 *
 * A function that can fail returns a status. After a failure a handle that it was to return is NULL, and its other
 *   results are unspecified. Errors that any function may return are listed with hpprefix_status, the others with
 *   each function.
 * A string is a pointer and a length, with no terminator. It is read in place, never past its end, and not kept
 *   after the call. The pointer may be NULL if the length is 0. No other pointer may be NULL unless it says so.
 * A path is UTF-8 and ends with a NUL.
 * Flags that this release does not know are refused.
 * A struct that starts with `size` may gain fields. Fill it with zeros, which select the defaults, and set `size` to
 *   its sizeof. Options that this release does not know are refused unless they are zero; results that it does not
 *   know are set to zero.
 * A program keeps working with every later release that has the same HPPREFIX_ABI_VERSION. Those may add statuses,
 *   engines and kinds of key storage, so give each switch a default.
 */

#ifndef HPPREFIX_H
#define HPPREFIX_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Statuses and versions ------------------------------------------------------------------------------------ */

typedef int32_t hpprefix_status;

enum {
    HPPREFIX_OK = 0,

    /* From any function. */
    HPPREFIX_INVALID_ARGUMENT = 1, /* a NULL pointer, an unknown flag or option, an impossible length or offset */
    HPPREFIX_OUT_OF_MEMORY = 2,
    HPPREFIX_DAMAGED = 3,          /* the index contradicts itself or its checksums */
    HPPREFIX_INTERNAL_ERROR = 4,   /* a bug in the library */

    /* The file errors. */
    HPPREFIX_NOT_FOUND = 5,        /* no such file or directory */
    HPPREFIX_PERMISSION_DENIED = 6,
    HPPREFIX_IO_ERROR = 7,         /* any other: a full disk, a directory or a pipe in place of a file, a failed request */

    /* The format errors, with HPPREFIX_DAMAGED. */
    HPPREFIX_WRONG_KIND = 8,       /* not one of this library's files, or one that holds another structure */
    HPPREFIX_TRUNCATED = 9,
    HPPREFIX_NEWER = 10,           /* written by a later release, in a form that this one cannot read */

    /* The key errors, from whatever reads a key. A sidecar adds the file errors, and HPPREFIX_DAMAGED if its text has
     * changed. */
    HPPREFIX_NO_KEYS = 11,         /* the index was built without its keys, and opened without read_key */
    HPPREFIX_CALLBACK_FAILED = 12, /* read_key, read or open_shard reported a failure, or gave an impossible result */

    HPPREFIX_WRONG_KEYS = 13,      /* the keys are not those that the index was built from */
    HPPREFIX_OUT_OF_RANGE = 14,    /* no key has that rank, or no part, column or field that number */
    HPPREFIX_KEY_ORDER = 15,       /* a key is smaller than the one before it */
    HPPREFIX_CANCELLED = 16,       /* a cancel or progress callback stopped the call */
    HPPREFIX_UNSUPPORTED = 17,     /* this kind of index or build, or this process, does not offer that */
    HPPREFIX_NO_ICU = 18,          /* folding needs the ICU library, and one as new as an index was built with */
    HPPREFIX_VALUE_CONFLICT = 19,  /* a key has two different values */
    HPPREFIX_WEIGHT_OVERFLOW = 20, /* the weights add up to more than HPPREFIX_MAX_WEIGHT */

    /* From whatever reads a paged or remote index, as are the file errors and the format errors. */
    HPPREFIX_REPLACED = 21,        /* the file is now another version than the one that was opened; open it again */

    /* From opening an editor, and from whatever would replace a file that has one, after waiting 10 seconds. */
    HPPREFIX_BUSY = 22             /* another writer has the file; nothing was changed */
};

/* One sentence on this thread's latest failure, with its cause and remedy, or "" if it has had none. It is UTF-8,
 * ends with a NUL, and lasts until the thread's next failure or its end. */
const char *hpprefix_last_error(void);

/* The number in the library's name, libhpprefix.so.1. */
#define HPPREFIX_ABI_VERSION 1

/* The HPPREFIX_ABI_VERSION of the library that was loaded. */
uint32_t hpprefix_abi_version(void);

/* The release that this header belongs to. */
#define HPPREFIX_VERSION_MAJOR 1
#define HPPREFIX_VERSION_MINOR 0
#define HPPREFIX_VERSION_PATCH 0

/* The release of the library that was loaded, such as "1.2.0". The string lasts for ever. */
const char *hpprefix_version(void);

/* The vector code that this process runs: "avx512", "avx2", "vector128" or "scalar". The string lasts for ever. */
const char *hpprefix_kernel(void);

/* ---- Stopping a long call ------------------------------------------------------------------------------------- */

/* Return 0 to go on; anything else ends the call with HPPREFIX_CANCELLED, and leaves any older file whole. */
typedef int (*hpprefix_cancel_fn)(void *context);

/* Sets this thread's cancel callback, or with NULL removes it, which never fails. The thread's calls ask it while their
 * work has no small bound: a merge, a join, a listing, a pattern, a batch of queries to an index, a table's count,
 * hpprefix_closest, a commit, a checkpoint, a wait for another writer or for the URL of hpprefix_open_remote, and
 * hpprefix_top, hpprefix_sample or hpprefix_suggest for many results. It runs on this thread, at times every few
 * microseconds, so it should do little more than read a flag that a signal handler or another thread sets. It may call
 * the library, though not on the editor that is asking, and is not asked during such a call. The context may be NULL,
 * and must last while it is set. */
hpprefix_status hpprefix_set_cancel_callback(hpprefix_cancel_fn cancel, void *context);

/* ---- Types ---------------------------------------------------------------------------------------------------- */

/* The most bytes in a key. A query may be longer, up to INT32_MAX. */
#define HPPREFIX_MAX_KEY_LENGTH 268435456

/* The largest weight of a key, and of all keys together. */
#define HPPREFIX_MAX_WEIGHT INT64_MAX

/* The keys with ranks from start up to, but not including, end. */
typedef struct hpprefix_range {
    uint64_t start;
    uint64_t end;
} hpprefix_range;

/* Bytes that belong to someone else. No NUL follows them, and data may be NULL if there are none. */
typedef struct hpprefix_bytes {
    const uint8_t *data;
    size_t length;
} hpprefix_bytes;

/* Many strings in one buffer of any size, as Apache Arrow lays them out: string i runs from offset i to offset i + 1.
 * Offsets need not start at 0, but must not decrease or pass `length`. */
typedef struct hpprefix_batch {
    const uint8_t *data; /* may be NULL if length is 0 */
    size_t length;
    const void *offsets; /* count + 1 integers; may be NULL if count is 0 */
    size_t offset_size;  /* the bytes in each: 4 or 8 */
    size_t count;
} hpprefix_batch;

/* Engines: how an index turns a prefix into a rank range. One that holds the keys itself is built with the key storage
 * EMBED or COMPRESS, and then has COMPRESS. */
enum {
    HPPREFIX_ENGINE_BLOCKED = 0,       /* the fastest for long keys; on ordinary sets, our smallest without the keys */
    HPPREFIX_ENGINE_ZFAST = 1,         /* its size is bounded on any set, chains (a, aa, aaa, ...) included */
    HPPREFIX_ENGINE_CONSTANT_TIME = 2, /* a fixed number of probes, whatever the prefix's length */
    HPPREFIX_ENGINE_GRAMMAR = 3,       /* the smallest of these with the keys, which it holds itself */
    HPPREFIX_ENGINE_AUTOMATON = 4,     /* the fastest for words and short names; it holds the keys, is built in memory,
                                          and refuses a set that needs more than memory_limit */
    HPPREFIX_ENGINE_AUTO = 5,          /* for a build or a merge: AUTOMATON if the keys are embedded and suit it, and
                                          else BLOCKED, or GRAMMAR with both ends; hpprefix_get_info tells which */
    HPPREFIX_ENGINE_PAGED = 6,         /* the smallest file: keys, weights and values in compressed pages, which are
                                          read as needed, at most one for a count; for slow disks and remote files */
    HPPREFIX_ENGINE_SAME = 255         /* for hpprefix_merge alone: the layout of its first index */
};

/* Key storage: where an index keeps its keys. */
enum {
    HPPREFIX_KEYS_EMBED = 0,    /* in the index, as they are */
    HPPREFIX_KEYS_NONE = 1,     /* nowhere: it answers weak queries, and the others if it is opened with read_key */
    HPPREFIX_KEYS_COMPRESS = 2, /* in the index, compressed in small blocks */
    HPPREFIX_KEYS_EXTERNAL = 3  /* in your own sorted text file: the index is a sidecar, from hpprefix_build_sidecar */
};

/* Folding: differences in text that an index ignores. These are flags of a build, which records them. The index then
 * orders and returns its keys folded, and folds every query the same way. Bytes that are not UTF-8 stay as they are.
 * The system's ICU is loaded on first use; the variable HPPREFIX_ICU may give the path of libicuuc. */
enum {
    HPPREFIX_IGNORE_CASE = 16,  /* Unicode's full case folding, the same in every language and at a word's end */
    HPPREFIX_NORMALIZE_NFC = 32 /* Unicode's Normalization Form C */
};

/* A string as an index with these flags compares it. The result lasts until this thread's next call of hpprefix_fold
 * or hpprefix_get_key has returned, or the thread ends.
 * Errors: HPPREFIX_NO_ICU. */
hpprefix_status hpprefix_fold(const uint8_t *text, size_t length, uint32_t flags, hpprefix_bytes *out);

/* ---- Opening, saving and closing ------------------------------------------------------------------------------ */

typedef struct hpprefix_index hpprefix_index;

/* Flags of the functions that open an index. */
enum {
    HPPREFIX_OPEN_VERIFY = 1,   /* run hpprefix_verify, and fail with its errors */
    HPPREFIX_OPEN_IN_MEMORY = 2 /* read the whole file, with any shards or local text, into private memory, where no
                                   later change to it reaches a query; not for hpprefix_open_buffer */
};

/* Sets *out to the key with a rank, and returns 0; anything else fails the query with HPPREFIX_CALLBACK_FAILED. It
 * runs on the querying thread. The bytes must stay unchanged until that thread's next call of it. */
typedef int (*hpprefix_read_key_fn)(void *context, uint64_t rank, hpprefix_bytes *out);

typedef struct hpprefix_open_options {
    size_t size;
    hpprefix_read_key_fn read_key; /* your own store of the index's keys, used in place of any embedded ones */
    void *read_key_context;        /* must last until the index is closed */
    uint64_t key_count;            /* the number of keys in your store, which must be the index's */

    /* Where a sidecar's text is, if not where it was built. Set at most one of these two and read_key. Only keys_url
     * makes the library contact a host: with a range request for each key that a query reads, and with a few large
     * ones for a listing. Opening makes none. */
    const char *keys_path;
    const char *keys_url;          /* http or https, perhaps presigned; no message shows its query or credentials */
    uint32_t timeout_ms;           /* for a response, and then for each 64 KiB of it; 0 means 30 seconds */
    uint32_t max_attempts;         /* at a request whose failure may pass: 1 means no retry, and 0 means 4 */

    /* Headers for keys_url, each as "Name: value" in ASCII, such as "Authorization: Bearer ...". They are copied. No
     * message shows their values, and only a User-Agent follows a redirect to another origin. */
    const char *const *headers;
    size_t header_count;

    /* The most memory for the decoded pages of a paged index, with all its shards; 0 means 64 MiB. The caches of all
     * open indexes share the library's heap, which holds 1 GiB. */
    uint64_t cache_bytes;
} hpprefix_open_options;

/* Maps an index file, in time that does not depend on its size, and reads any changes that it has. It keeps a file
 * descriptor only for a paged file. A manifest opens with all its shards as one index. A sidecar whose text is missing
 * opens too, and answers weak queries.
 * Errors: the file errors, the format errors, HPPREFIX_NO_ICU. */
hpprefix_status hpprefix_open(const char *path, uint32_t flags, hpprefix_index **out);

/* The same with options, which may be NULL. */
hpprefix_status hpprefix_open_with(const char *path, uint32_t flags, const hpprefix_open_options *options,
                                   hpprefix_index **out);

/* Reads an index in place from your buffer, which must stay alive and unchanged until the index is closed. Any
 * alignment works, and 64 bytes is the fastest. The options may be NULL, and name no keys_path or keys_url.
 * Errors: the format errors, HPPREFIX_NO_ICU. */
hpprefix_status hpprefix_open_buffer(const uint8_t *data, size_t length, uint32_t flags,
                                     const hpprefix_open_options *options, hpprefix_index **out);

/* Opens the newest commit of an index's file, or the file that has replaced it, as the index was opened. That one stays
 * as it is, and the two are closed in any order. It never waits for a writer, and reads only the commits that are new.
 * A remote file is opened afresh, with the same context, which must then last for both.
 * Errors: those of opening, and HPPREFIX_UNSUPPORTED for an index with no file, or whose keys lie outside its file. */
hpprefix_status hpprefix_open_latest(const hpprefix_index *index, hpprefix_index **out);

/* Checks every byte against the stored checksums, in shards and a sidecar's text too, and that read_key, if any, gives
 * the index's keys.
 * Errors: HPPREFIX_DAMAGED, HPPREFIX_WRONG_KEYS, the key errors. */
hpprefix_status hpprefix_verify(const hpprefix_index *index);

/* Writes the index to a file, atomically: a failure leaves any older file whole. A manifest or a sidecar names other
 * files by paths from its folder, and can be saved only there, and over none of those files.
 * Errors: the file errors, HPPREFIX_UNSUPPORTED, and HPPREFIX_REPLACED over its own file if that has later commits. */
hpprefix_status hpprefix_save(const hpprefix_index *index, const char *path);

/* The bytes that hpprefix_save writes and hpprefix_open_buffer reads, in place. They last until the index is closed.
 * A paged file, or one with changes, is copied whole for that, into memory that cache_bytes does not limit.
 * Errors: HPPREFIX_UNSUPPORTED for a manifest or a sidecar, whose bytes alone are no index. */
hpprefix_status hpprefix_get_content(const hpprefix_index *index, hpprefix_bytes *out);

/* Releases an index, and ends every pointer into it. NULL is ignored. */
void hpprefix_close(hpprefix_index *index);

/* ---- Remote files --------------------------------------------------------------------------------------------- */

/* Reads up to `length` bytes from an offset, sets *out to their number, and returns 0; anything else fails the call
 * with HPPREFIX_CALLBACK_FAILED, and a later call tries again. Fewer bytes are fine, and none means the end of the
 * file. The first read may reach past that end. It runs on the thread that needs the bytes, so on several at once if
 * several query. It must not query the index that it reads for. */
typedef int (*hpprefix_read_fn)(void *context, uint64_t offset, uint8_t *buffer, size_t length, size_t *out);

/* Sets *out to the context with which `read` reads a shard, and returns 0; anything else fails as above. The path leads
 * from the manifest's folder, with forward slashes, and never leaves that folder. It lasts until this returns. */
typedef int (*hpprefix_open_shard_fn)(void *context, const char *path, void **out);

/* Gets each context that open_shard gave, once, when its shard fails to open or the index is closed. */
typedef void (*hpprefix_close_shard_fn)(void *shard_context);

/* Where a file is. Set either url or read. Its strings are copied. */
typedef struct hpprefix_remote {
    size_t size;

    /* http or https, perhaps presigned. Shards are looked for beside it, with the same query. The next four fields
     * are those of hpprefix_open_options. */
    const char *url;
    uint32_t timeout_ms;
    uint32_t max_attempts;
    const char *const *headers;
    size_t header_count;

    hpprefix_read_fn read;
    hpprefix_open_shard_fn open_shard;   /* may be NULL; the shards of a manifest are then HPPREFIX_NOT_FOUND */
    hpprefix_close_shard_fn close_shard; /* may be NULL */
    void *context;                       /* of read and open_shard; must last until the handle is closed */
    const char *name;                    /* what messages call the file that `read` reads; may be NULL */

    uint64_t max_download_bytes;         /* the largest file or shard that is fetched whole; 0 means 256 MiB */
    uint64_t cache_bytes;                /* as in hpprefix_open_options */
} hpprefix_remote;

/* Opens an index behind a URL or a read callback. A paged one takes one request, and then at most one for a count. Any
 * other is fetched whole and verified, as a paged one is with HPPREFIX_OPEN_IN_MEMORY. A manifest opens each shard
 * when it is first needed. No answer mixes two versions: once the file is replaced, or takes a commit behind a URL, a
 * query that needs more of it is HPPREFIX_REPLACED.
 * Errors: the file errors, the format errors, HPPREFIX_CALLBACK_FAILED, HPPREFIX_REPLACED, HPPREFIX_CANCELLED,
 * HPPREFIX_NO_ICU, and HPPREFIX_UNSUPPORTED for a file above max_download_bytes. */
hpprefix_status hpprefix_open_remote(const hpprefix_remote *remote, uint32_t flags, hpprefix_index **out);

typedef struct hpprefix_traffic {
    uint64_t requests; /* to a URL, or calls of `read`, or reads of a local paged file */
    uint64_t bytes;
} hpprefix_traffic;

/* What has been fetched so far, with any shards and remote keys. The handle is an index, a token index, a suggester or
 * a table. */
hpprefix_status hpprefix_get_traffic(const void *handle, hpprefix_traffic *out);

/* ---- Describing an index -------------------------------------------------------------------------------------- */

typedef struct hpprefix_info {
    size_t size;
    uint32_t format_version;
    uint32_t engine;           /* HPPREFIX_ENGINE_... */
    uint32_t is_compact;       /* 1 if it was built with HPPREFIX_BUILD_COMPACT, or 0 */
    uint32_t key_storage;      /* HPPREFIX_KEYS_..., as it was built; with shards, the first one's alone */
    uint32_t folding;          /* HPPREFIX_IGNORE_CASE and HPPREFIX_NORMALIZE_NFC, as it was built */
    uint32_t has_weights;      /* 1 or 0 */
    uint32_t has_values;       /* 1 or 0 */
    uint32_t part_count;
    uint64_t shard_count;      /* 0 but in a manifest, which adds up its shards' sizes, takes its engine and storage
                                  from the first, and has a key_set_id that depends on where they are cut */
    uint64_t key_count;
    uint64_t index_bytes;      /* all that a weak query needs; in the paper's engines, also the trie for ranks */
    uint64_t key_bytes;        /* the stored keys, with their offsets; 0 for an engine that holds them itself */
    uint64_t file_bytes;
    uint64_t trie_bits;        /* the size of the keys' compacted binary trie, or 0 if the file does not record it */
    uint64_t hollow_trie_bits; /* the same with no leaves, and only the lengths of its paths */
    uint64_t checksum;         /* of the whole file and its shards, from their headers: it tells two indexes of the
                                  same keys apart if anything else differs, such as a weight or a value */
    char key_set_id[32];       /* a digest of the keys, whatever the build's options; ends with a NUL */
    uint64_t has_both_ends;    /* 1 if it, or every shard, was built with HPPREFIX_BUILD_BOTH_ENDS, or 0 */
    uint64_t page_size;        /* of a paged index, or 0 */
    uint64_t change_count;     /* the changes that have been committed since its build or its last checkpoint */
} hpprefix_info;

/* What an index knows without opening a shard or reading a key. */
typedef struct hpprefix_summary {
    size_t size;
    uint64_t version;       /* the same each time that one file is opened, and another if a key, weight or value is */
    uint32_t has_weights;   /* 1 or 0 */
    uint32_t has_values;    /* 1 or 0 */
    uint64_t copies_values; /* 1 if hpprefix_get_value may have to keep a copy, or 0 if all values lie in place */
    uint64_t embeds_keys;   /* 1 if it is one file that was built with HPPREFIX_KEYS_EMBED, or 0 */
    uint64_t change_count;  /* as in hpprefix_info */
} hpprefix_summary;

/* One section of an index's file. */
typedef struct hpprefix_part {
    size_t size;
    uint64_t bytes;
    char name[48]; /* such as "heavy-trie"; ends with a NUL */
} hpprefix_part;

/* The number of keys. */
hpprefix_status hpprefix_key_count(const hpprefix_index *index, uint64_t *out);

/* What an index holds and how large it is. Set out->size first. This and hpprefix_get_part open every shard of a
 * remote manifest. If commits have added or removed keys, the first call of this one reads all keys for key_set_id. */
hpprefix_status hpprefix_get_info(const hpprefix_index *index, hpprefix_info *out);

/* It reads nothing and makes no request. Set out->size first. */
hpprefix_status hpprefix_get_summary(const hpprefix_index *index, hpprefix_summary *out);

/* The part with a number below part_count. Set out->size first.
 * Errors: HPPREFIX_OUT_OF_RANGE. */
hpprefix_status hpprefix_get_part(const hpprefix_index *index, uint32_t number, hpprefix_part *out);

/* ---- Queries: each one that reads a key may return the key errors --------------------------------------------- */

/* The ranks of the keys that start with the prefix, given that there is one. For any other string, some range within
 * the keys. It reads no key. */
hpprefix_status hpprefix_locate_weak(const hpprefix_index *index, const uint8_t *prefix, size_t length,
                                     hpprefix_range *out);

/* The ranks of the keys that start with the prefix, or {0, 0} if there is none. It reads one key. */
hpprefix_status hpprefix_locate(const hpprefix_index *index, const uint8_t *prefix, size_t length, hpprefix_range *out);

/* The number of keys that start with the prefix. It reads one key. */
hpprefix_status hpprefix_count(const hpprefix_index *index, const uint8_t *prefix, size_t length, uint64_t *out);

/* 1 if the string is a key, or else 0. It reads one key. */
hpprefix_status hpprefix_contains(const hpprefix_index *index, const uint8_t *key, size_t length, int *out);

/* The number of keys that are smaller than any string. It reads one key. In the blocked engine, a rare string that
 * shares a very long start with the keys costs a binary search instead, here and in every query that ranks. */
hpprefix_status hpprefix_rank(const hpprefix_index *index, const uint8_t *key, size_t length, uint64_t *out);

/* Flags of hpprefix_predecessor and hpprefix_successor. */
enum {
    HPPREFIX_INCLUSIVE = 8 /* the string itself counts, if it is a key */
};

#define HPPREFIX_NO_RANK UINT64_MAX

/* The rank of the largest key below any string, or HPPREFIX_NO_RANK. It reads one key. */
hpprefix_status hpprefix_predecessor(const hpprefix_index *index, const uint8_t *key, size_t length, uint32_t flags,
                                     uint64_t *out);

/* The rank of the smallest key above any string, or HPPREFIX_NO_RANK. It reads one key. */
hpprefix_status hpprefix_successor(const hpprefix_index *index, const uint8_t *key, size_t length, uint32_t flags,
                                   uint64_t *out);

/* The key with a rank. With HPPREFIX_KEYS_EMBED, in every shard, it points into the index, and lasts until that is
 * closed. With read_key it is what that returned. With any other storage, and in a remote manifest, it lasts until
 * this thread's next call of hpprefix_get_key or hpprefix_fold has returned, the thread ends or the index is closed.
 * To read many keys in a row, use hpprefix_search_ranks.
 * Errors: HPPREFIX_OUT_OF_RANGE. */
hpprefix_status hpprefix_get_key(const hpprefix_index *index, uint64_t rank, hpprefix_bytes *out);

/* ---- Ranges of keys: each reads two keys, and is empty if `from` is above `to` -------------------------------- */

/* Flags. With neither, both ends belong to the range. */
enum {
    HPPREFIX_EXCLUDE_FROM = 1,
    HPPREFIX_EXCLUDE_TO = 2
};

/* The ranks of the keys between two strings. */
hpprefix_status hpprefix_locate_range(const hpprefix_index *index, const uint8_t *from, size_t from_length,
                                      const uint8_t *to, size_t to_length, uint32_t flags, hpprefix_range *out);

/* The number of keys between two strings. */
hpprefix_status hpprefix_count_range(const hpprefix_index *index, const uint8_t *from, size_t from_length,
                                     const uint8_t *to, size_t to_length, uint32_t flags, uint64_t *out);

/* 1 if any key lies between two strings, or else 0. */
hpprefix_status hpprefix_any_in_range(const hpprefix_index *index, const uint8_t *from, size_t from_length,
                                      const uint8_t *to, size_t to_length, uint32_t flags, int *out);

/* ---- Listing keys --------------------------------------------------------------------------------------------- */

/* Gets one key, not copied. The visitor may call the library. The key lasts until the visitor returns; with read_key
 * only until that is called again, and with HPPREFIX_KEYS_EMBED, in every local shard, until the index is closed.
 * Return 0 to go on; anything else ends the search with HPPREFIX_OK. */
typedef int (*hpprefix_visit_fn)(void *context, uint64_t rank, const uint8_t *key, size_t length);

/* Flags of every search. */
enum {
    HPPREFIX_DESCENDING = 4 /* list from the largest key to the smallest */
};

#define HPPREFIX_NO_LIMIT UINT64_MAX

/* Visits the keys that start with the prefix, in order: it passes over `offset` of them unread, then visits at most
 * `limit`. It reads each key that it visits, or one key if there is none. The context may be NULL. */
hpprefix_status hpprefix_search(const hpprefix_index *index, const uint8_t *prefix, size_t length, uint32_t flags,
                                uint64_t offset, uint64_t limit, hpprefix_visit_fn visit, void *context);

/* The same for the keys between two strings, with two more reads. It also takes the flags of ranges. */
hpprefix_status hpprefix_search_range(const hpprefix_index *index, const uint8_t *from, size_t from_length,
                                      const uint8_t *to, size_t to_length, uint32_t flags, uint64_t offset,
                                      uint64_t limit, hpprefix_visit_fn visit, void *context);

/* Visits the keys with ranks from start up to, but not including, end.
 * Errors: HPPREFIX_OUT_OF_RANGE. */
hpprefix_status hpprefix_search_ranks(const hpprefix_index *index, uint64_t start, uint64_t end, uint32_t flags,
                                      hpprefix_visit_fn visit, void *context);

/* ---- Weights and values: each returns HPPREFIX_UNSUPPORTED if the index was built without them ---------------- */

typedef struct hpprefix_weighted_rank {
    uint64_t rank;
    uint64_t weight;
} hpprefix_weighted_rank;

/* The k heaviest keys that start with the prefix, heaviest first and ties in key order, in time that does not depend
 * on how many match. `results` has room for k, at most INT32_MAX, and may be NULL if k is 0. *out is the number
 * written, which is below k only if fewer match. It reads one key. */
hpprefix_status hpprefix_top(const hpprefix_index *index, const uint8_t *prefix, size_t length,
                             hpprefix_weighted_rank *results, size_t k, size_t *out);

/* The total weight of the keys that start with the prefix. It reads one key. */
hpprefix_status hpprefix_sum(const hpprefix_index *index, const uint8_t *prefix, size_t length, uint64_t *out);

/* The weight of the key with a rank. It reads no key.
 * Errors: HPPREFIX_OUT_OF_RANGE. */
hpprefix_status hpprefix_get_weight(const hpprefix_index *index, uint64_t rank, uint64_t *out);

/* The value of the key with a rank, not copied: it points into the index, and lasts until that is closed. It reads no
 * key, so a search's visitor can ask for the value beside each key. A paged index has no value in place: it keeps one
 * copy of each that it lends until it is closed, outside the limit of cache_bytes. There, use hpprefix_copy_value.
 * Errors: HPPREFIX_OUT_OF_RANGE. */
hpprefix_status hpprefix_get_value(const hpprefix_index *index, uint64_t rank, hpprefix_bytes *out);

/* 1 if the string is a key, or else 0. *value is that key's value, as above, or else empty. It reads one key. */
hpprefix_status hpprefix_try_get_value(const hpprefix_index *index, const uint8_t *key, size_t length,
                                       hpprefix_bytes *value, int *out);

/* Copies the value of the key with a rank, in any engine, and keeps nothing. *out is its length. If that is above the
 * capacity, the buffer's content is unspecified: ask again with more room. `buffer` may be NULL if capacity is 0.
 * Errors: HPPREFIX_OUT_OF_RANGE. */
hpprefix_status hpprefix_copy_value(const hpprefix_index *index, uint64_t rank, uint8_t *buffer, size_t capacity,
                                    size_t *out);

/* ---- Sampling and longest match ------------------------------------------------------------------------------- */

/* Draws k distinct keys uniformly from those that start with the prefix, and gives their ranks in ascending order.
 * The same seed draws the same ones on every machine. `ranks` has room for k, at most INT32_MAX, and may be NULL if k
 * is 0. *out is the number written, which is below k only if fewer match. It reads one key. */
hpprefix_status hpprefix_sample(const hpprefix_index *index, const uint8_t *prefix, size_t length, uint64_t seed,
                                uint64_t *ranks, size_t k, size_t *out);

/* A key that is a prefix of a string. */
typedef struct hpprefix_key_match {
    uint64_t rank;
    size_t length; /* the key's; in an index that folds, it counts bytes of the folded string */
} hpprefix_key_match;

/* The keys that are prefixes of any string, the string itself included, shortest first. *out is their number, and
 * `matches` gets as many of them as `capacity` allows. It may be NULL if that is 0. */
hpprefix_status hpprefix_prefixes_of(const hpprefix_index *index, const uint8_t *text, size_t length,
                                     hpprefix_key_match *matches, size_t capacity, size_t *out);

/* The longest of them, or {HPPREFIX_NO_RANK, 0} if there is none. */
hpprefix_status hpprefix_longest_prefix_of(const hpprefix_index *index, const uint8_t *text, size_t length,
                                           hpprefix_key_match *out);

/* How many bytes of the string a match covers, given the match's length: cut the string there to go on after it. The
 * two differ only in an index that folds, where a character that the key covers in part counts whole. It reads no key.
 * Errors: HPPREFIX_INVALID_ARGUMENT if the key is longer than the folded string. */
hpprefix_status hpprefix_text_length(const hpprefix_index *index, const uint8_t *text, size_t length,
                                     size_t key_length, size_t *out);

/* ---- Batches -------------------------------------------------------------------------------------------------- */

/* Each answers the query of its name for every string, faster than single calls, because the cache misses overlap. It
 * writes straight into `out`, which has room for `count` results, overlaps no input, and may be NULL if count is 0. */

hpprefix_status hpprefix_locate_weak_batch(const hpprefix_index *index, const hpprefix_batch *prefixes,
                                           hpprefix_range *out);

hpprefix_status hpprefix_locate_batch(const hpprefix_index *index, const hpprefix_batch *prefixes, hpprefix_range *out);

hpprefix_status hpprefix_count_batch(const hpprefix_index *index, const hpprefix_batch *prefixes, uint64_t *out);

hpprefix_status hpprefix_rank_batch(const hpprefix_index *index, const hpprefix_batch *keys, uint64_t *out);

/* ---- Building ------------------------------------------------------------------------------------------------- */

/* A builder takes keys in any order, and drops duplicates. Keys that come in byte order stream to the output; from
 * the first that does not, all are sorted, in runs on disk if they pass the memory limit. The same keys, engine,
 * storage and flags give the same bytes on every processor. */
typedef struct hpprefix_builder hpprefix_builder;

/* Flags of a build, beside those of folding. */
enum {
    HPPREFIX_BUILD_REQUIRE_SORTED = 1, /* refuse a key that is out of order, in place of sorting */
    HPPREFIX_BUILD_COMPACT = 2,        /* a smaller and slower blocked engine: under 8 bits per key on typical sets */
    HPPREFIX_BUILD_BOTH_ENDS = 512     /* with the engine AUTOMATON, GRAMMAR or AUTO, also hold the keys reversed: about
                                          twice the file, for faster typos and patterns that end in plain text */
};

/* Whether keys have values, and what becomes of a key that is added with two different ones. */
enum {
    HPPREFIX_VALUES_NONE = 0,
    HPPREFIX_VALUES_UNIQUE = 1, /* the build fails with HPPREFIX_VALUE_CONFLICT */
    HPPREFIX_VALUES_FIRST = 2,  /* it keeps the value that was added first */
    HPPREFIX_VALUES_LAST = 3
};

/* The phases of a build. */
enum {
    HPPREFIX_PHASE_SORTING = 0,
    HPPREFIX_PHASE_WRITING = 1,
    HPPREFIX_PHASE_INDEXING = 2,
    HPPREFIX_PHASE_CHECKING = 3,
    HPPREFIX_PHASE_MATCHING = 4 /* of no build, but of a search with a pattern */
};

/* Told how many keys a phase of hpprefix_builder_finish or hpprefix_merge has handled, on any of the build's threads
 * but one at a time. Return 0 to go on; anything else ends the build with HPPREFIX_CANCELLED. */
typedef int (*hpprefix_progress_fn)(void *context, uint32_t phase, uint64_t completed, uint64_t total);

typedef struct hpprefix_build_options {
    size_t size;
    uint32_t engine;               /* HPPREFIX_ENGINE_... */
    uint32_t key_storage;          /* HPPREFIX_KEYS_... */
    uint32_t max_threads;          /* 0 means one for each processor */
    uint32_t constant_time_levels; /* 2 or more, and 0 means 2; more are smaller on long keys, and slower */
    hpprefix_progress_fn progress;
    void *progress_context;        /* must last until the builder is closed */
    uint64_t memory_limit;         /* in bytes, for sorting or an automaton; 0 means a quarter of the machine's */
    const char *temporary_directory; /* NULL means the output's, or the system's for an index in memory */
    uint32_t weighted;             /* 1 gives each key a weight: the sum of those that it is added with */
    uint32_t values;               /* HPPREFIX_VALUES_... */
    uint64_t page_size;            /* for PAGED alone: the bytes in a page before it is compressed, from 64 to 1 MiB,
                                      and 0 means 32 KiB; smaller pages are quicker to read, larger ones pack better */
} hpprefix_build_options;

/* Starts an index file, or an index in memory if the path is NULL. Any older file stays whole until
 * hpprefix_builder_finish succeeds. The options may be NULL.
 * Errors: the file errors, HPPREFIX_NO_ICU. */
hpprefix_status hpprefix_builder_create(const char *path, uint32_t flags, const hpprefix_build_options *options,
                                        hpprefix_builder **out);

/* Adds a key, which is copied. After HPPREFIX_KEY_ORDER or HPPREFIX_INVALID_ARGUMENT the builder goes on without that
 * key; after any other failure it can only be closed.
 * Errors: HPPREFIX_KEY_ORDER, the file errors. */
hpprefix_status hpprefix_builder_add(hpprefix_builder *builder, const uint8_t *key, size_t length);

/* Adds each string in turn, and stops at the first that fails, or up to 1,024 strings before an impossible offset.
 * For sorted keys it is faster than a call for each. */
hpprefix_status hpprefix_builder_add_batch(hpprefix_builder *builder, const hpprefix_batch *keys);

/* The same two with a weight and a value for each key, which are copied. Each may be NULL, and must be if the build
 * has none. A key with no weight counts 1, so `weighted` alone counts duplicates. A build with values needs one for
 * every key, which may be empty. A weight above HPPREFIX_MAX_WEIGHT is HPPREFIX_INVALID_ARGUMENT.
 * Errors: HPPREFIX_WEIGHT_OVERFLOW, and HPPREFIX_UNSUPPORTED if the options call for something else. The builder goes
 * on without that key. */
hpprefix_status hpprefix_builder_add_with(hpprefix_builder *builder, const uint8_t *key, size_t length,
                                          const uint64_t *weight, const hpprefix_bytes *value);
hpprefix_status hpprefix_builder_add_batch_with(hpprefix_builder *builder, const hpprefix_batch *keys,
                                                const uint64_t *weights, const hpprefix_batch *values);

/* Finishes the index, publishes its file if it has one, and returns it open. The builder can then only be closed, and
 * the index does not depend on it.
 * Errors: HPPREFIX_CANCELLED, HPPREFIX_VALUE_CONFLICT, the file errors, and HPPREFIX_INVALID_ARGUMENT if
 * HPPREFIX_ENGINE_AUTOMATON outgrows the memory limit. */
hpprefix_status hpprefix_builder_finish(hpprefix_builder *builder, hpprefix_index **out);

/* Releases a builder, finished or not, and removes its temporary file. NULL is ignored. */
void hpprefix_builder_close(hpprefix_builder *builder);

/* Indexes a text file in place, atomically, and returns the index open. The text is neither copied nor changed, and
 * can be moved together with the index. Its keys are in byte order, after any folding; blank lines and duplicates are
 * passed over. The separator is '\n', which stands for LF, CRLF or CR, or else 0. The options may be NULL, and their
 * key_storage is 0 or HPPREFIX_KEYS_EXTERNAL. A sidecar has no weights or values.
 * Errors: HPPREFIX_KEY_ORDER, HPPREFIX_CANCELLED, the file errors, HPPREFIX_NO_ICU. */
hpprefix_status hpprefix_build_sidecar(const char *text_path, const char *path, uint8_t separator, uint32_t flags,
                                       const hpprefix_build_options *options, hpprefix_index **out);

/* Writes a manifest that makes index files one index with global ranks, atomically, and returns that index open. No
 * key is copied, and all the files can be moved together. The shards come in any order. They need their keys, the
 * same folding and key ranges that do not overlap, and all or none must have weights, and values; others are
 * HPPREFIX_INVALID_ARGUMENT. `shards` may be NULL if count is 0.
 * Errors: HPPREFIX_WEIGHT_OVERFLOW, the file errors, the format errors, HPPREFIX_NO_ICU. */
hpprefix_status hpprefix_join(const char *path, const char *const *shards, size_t count, hpprefix_index **out);

/* Flags of hpprefix_merge, beside HPPREFIX_BUILD_COMPACT and HPPREFIX_BUILD_BOTH_ENDS. */
enum {
    HPPREFIX_INTERSECT = 256,       /* keep only the keys that all the indexes have */
    HPPREFIX_EXPLICIT_LAYOUT = 1024 /* take the layout from the options as they are, so an engine of 0 is BLOCKED */
};

/* Writes the union of `count` indexes, less the keys of `minus_count` others, atomically, and returns it open. The path
 * may be that of one of them, or NULL for an index in memory. They are at most 1,000, have their keys and the same
 * folding, and are verified first. Those that are kept all have weights, which add up, or none does, and likewise
 * values; others are HPPREFIX_INVALID_ARGUMENT. The options, which may be NULL, choose the layout, and their `values`
 * what two values for one key mean. With HPPREFIX_ENGINE_SAME, the engine, key storage, compact setting, both ends,
 * levels and page size are those of the first index, and must be left unset; keys that lie outside it are embedded.
 * The same happens if all six are unset and the first index is an automaton, is paged or has both ends, unless
 * HPPREFIX_EXPLICIT_LAYOUT is given. `minus` may be NULL if minus_count is 0.
 * Errors: HPPREFIX_VALUE_CONFLICT, HPPREFIX_WEIGHT_OVERFLOW, HPPREFIX_CANCELLED, the file errors, the key errors. */
hpprefix_status hpprefix_merge(const char *path, const hpprefix_index *const *indexes, size_t count,
                               const hpprefix_index *const *minus, size_t minus_count, uint32_t flags,
                               const hpprefix_build_options *options, hpprefix_index **out);

/* ---- Children, patterns and typos: these allocate, and may return the key errors ------------------------------ */

typedef struct hpprefix_child {
    hpprefix_bytes name; /* with the prefix and any separator; it lasts until the visitor returns */
    uint64_t count;      /* of the keys that are cut to this name */
    uint64_t weight;     /* their total, or 0 if the index has no weights */
} hpprefix_child;

/* Return 0 to go on; anything else ends the listing with HPPREFIX_OK. */
typedef int (*hpprefix_child_fn)(void *context, const hpprefix_child *child);

/* Lists a folder, as an object store does. Each key under the prefix is cut after the first separator that follows the
 * prefix, or kept whole if there is none, and each distinct result is a child. With an empty separator a key is cut
 * after its next character, and the prefix itself is a child if it is a key. It passes over `offset` children, then
 * visits at most `limit`, in order. The time depends on their number, and not on the keys below them. */
hpprefix_status hpprefix_children(const hpprefix_index *index, const uint8_t *prefix, size_t length,
                                  const uint8_t *separator, size_t separator_length, uint64_t offset, uint64_t limit,
                                  hpprefix_child_fn visit, void *context);

/* The same for the children whose names come after `start_after`, or for all if that is NULL. It is a whole name, with
 * the prefix, and need not be a child's. It is sought, so the last page of a listing costs no more than the first. */
hpprefix_status hpprefix_children_after(const hpprefix_index *index, const uint8_t *prefix, size_t length,
                                        const uint8_t *separator, size_t separator_length,
                                        const hpprefix_bytes *start_after, uint64_t offset, uint64_t limit,
                                        hpprefix_child_fn visit, void *context);

/* Kinds of pattern. Each matches a key as a whole, is folded as the index is, and reads Unicode characters. A byte
 * that is not UTF-8 counts as one character, which only a wildcard or a negated class matches. */
enum {
    HPPREFIX_PATTERN_GLOB = 0,  /* `*` and `?` stop at a slash, `**` does not, `[a-z]` is a class and `{a,b}` a choice */
    HPPREFIX_PATTERN_REGEX = 1, /* literals, `.`, classes, groups, `|`, `* + ? {m,n}` and the usual escapes */
    HPPREFIX_PATTERN_FUZZY = 2  /* the keys within some typos: insertions, deletions, substitutions and swaps */
};

typedef struct hpprefix_pattern {
    size_t size;
    uint32_t kind;                 /* HPPREFIX_PATTERN_... */
    uint32_t typos;                /* at most 3, and 0 unless the kind is FUZZY */
    hpprefix_bytes text;
    hpprefix_progress_fn progress; /* may be NULL; a long search calls it every few milliseconds, and it can cancel */
    void *progress_context;
    uint64_t start_rank;           /* the search seeks this key and ignores those before: a page's last rank, plus 1 */
} hpprefix_pattern;

/* As hpprefix_visit_fn, with the key's distance from the text of a fuzzy pattern, or else 0. */
typedef int (*hpprefix_match_fn)(void *context, uint64_t rank, const uint8_t *key, size_t length, uint32_t typos);

/* Visits the keys that match, in order: it passes over `offset` of them unread, then visits at most `limit`.
 * Errors: HPPREFIX_INVALID_ARGUMENT for a pattern that is malformed or too complex, HPPREFIX_CANCELLED. */
hpprefix_status hpprefix_match(const hpprefix_index *index, const hpprefix_pattern *pattern, uint64_t offset,
                               uint64_t limit, hpprefix_match_fn visit, void *context);

/* Their number. Where all keys under a prefix match, it reads none of them. It has the same errors. */
hpprefix_status hpprefix_count_matches(const hpprefix_index *index, const hpprefix_pattern *pattern, uint64_t *out);

/* Corrects a spelling. It visits at most k keys within `typos` of any string, the best first: by fewer typos, then by
 * more weight if the index has weights, and then in key order. It tries a further typo only if it has too few keys.
 * `typos` is at most 3, and 2 suits words. k may be HPPREFIX_NO_LIMIT. The key lasts until the visitor returns, which
 * can ask for its weight and value by its rank. */
hpprefix_status hpprefix_closest(const hpprefix_index *index, const uint8_t *text, size_t length, uint64_t k,
                                 uint32_t typos, hpprefix_match_fn visit, void *context);

/* ---- Sequences of tokens -------------------------------------------------------------------------------------- */

/* A token index holds distinct sequences of integers, ranked token by token. Here every length counts tokens. */
typedef struct hpprefix_token_index hpprefix_token_index;

/* Sequence i runs from offset i to offset i + 1. Offsets must not decrease or pass `length`. */
typedef struct hpprefix_token_batch {
    const uint32_t *tokens;  /* may be NULL if length is 0 */
    size_t length;
    const uint64_t *offsets; /* count + 1 of them; may be NULL if count is 0 */
    size_t count;
} hpprefix_token_batch;

/* Builds a file, or an index in memory if the path is NULL, from sequences in any order. Each token is stored in 16 or
 * 32 bits. The flags and options are those of hpprefix_builder_create, less folding, compression, weights and values.
 * Errors: HPPREFIX_KEY_ORDER, HPPREFIX_CANCELLED, the file errors. */
hpprefix_status hpprefix_token_index_build(const char *path, const hpprefix_token_batch *keys, uint32_t token_bits,
                                           uint32_t flags, const hpprefix_build_options *options,
                                           hpprefix_token_index **out);

/* Each of these does for a token index what its namesake does for an index, with the same errors. */
hpprefix_status hpprefix_token_index_open(const char *path, uint32_t flags, hpprefix_token_index **out);
hpprefix_status hpprefix_token_index_open_remote(const hpprefix_remote *remote, uint32_t flags,
                                                 hpprefix_token_index **out);
hpprefix_status hpprefix_token_index_verify(const hpprefix_token_index *index);
hpprefix_status hpprefix_token_index_save(const hpprefix_token_index *index, const char *path);
void hpprefix_token_index_close(hpprefix_token_index *index);
hpprefix_status hpprefix_token_index_key_count(const hpprefix_token_index *index, uint64_t *out);
hpprefix_status hpprefix_token_index_locate(const hpprefix_token_index *index, const uint32_t *prefix, size_t length,
                                            hpprefix_range *out);
hpprefix_status hpprefix_token_index_contains(const hpprefix_token_index *index, const uint32_t *key, size_t length,
                                              int *out);

/* The key with a rank. *out is its length, and `tokens` gets as much as `capacity` allows. It may be NULL if that is 0.
 * Errors: HPPREFIX_OUT_OF_RANGE. */
hpprefix_status hpprefix_token_index_get_key(const hpprefix_token_index *index, uint64_t rank, uint32_t *tokens,
                                             size_t capacity, size_t *out);

/* The tokens that follow the prefix in some key, ascending: those that a language model may choose next. *out is their
 * number, and `tokens` gets as many as `capacity` allows. The time does not depend on the keys below them. */
hpprefix_status hpprefix_next_tokens(const hpprefix_token_index *index, const uint32_t *prefix, size_t length,
                                     uint32_t *tokens, size_t capacity, size_t *out);

/* The same for each prefix of a batch, one's tokens after another's. `ends` has room for `count`, and gets where the
 * tokens of each prefix end. If the last end is above the capacity, ask again with more room. */
hpprefix_status hpprefix_next_tokens_batch(const hpprefix_token_index *index, const hpprefix_token_batch *prefixes,
                                           uint32_t *tokens, size_t capacity, uint64_t *ends);

/* The same as masks, with a row of `width` bytes for each prefix: 1 at each next token, and 0 elsewhere.
 * Errors: HPPREFIX_INVALID_ARGUMENT if a next token is not below the width. */
hpprefix_status hpprefix_next_token_masks(const hpprefix_token_index *index, const hpprefix_token_batch *prefixes,
                                          uint8_t *masks, size_t width);

/* ---- Suggestions ---------------------------------------------------------------------------------------------- */

/* A suggester is the back of a search box. It holds entries, each a text with a weight and perhaps a value, and gives
 * the best for what has been typed. Case, accents, width and the kind of separator do not matter. All text is UTF-8. */
typedef struct hpprefix_suggester hpprefix_suggester;
typedef struct hpprefix_suggester_builder hpprefix_suggester_builder;

/* Flags of its build. */
enum {
    HPPREFIX_LATER_WORDS = 64,     /* also match at each later word, so that "york" finds "New York" */
    HPPREFIX_SUM_DUPLICATES = 128, /* make entries with the same text one, with the sum of their weights */
    HPPREFIX_EXACT_FIRST = 2048,   /* put an entry that is typed in full before heavier ones that only start so */
    HPPREFIX_ANY_ORDER = 4096      /* also match if each typed word starts a different word of the entry, so that
                                    * "http python" finds "python3-httpx". It implies HPPREFIX_EXACT_FIRST. */
};

/* Starts a file, or a suggester in memory if the path is NULL. Of the options, which may be NULL, it reads those for
 * values, threads, memory and progress. Only a build needs ICU.
 * Errors: the file errors, HPPREFIX_NO_ICU. */
hpprefix_status hpprefix_suggester_builder_create(const char *path, uint32_t flags,
                                                  const hpprefix_build_options *options,
                                                  hpprefix_suggester_builder **out);

/* The same, with up to 64 fields that suggestions can be filtered by. Their names are distinct, not empty and UTF-8,
 * and end with a NUL. `fields` may be NULL if the count is 0. */
hpprefix_status hpprefix_suggester_builder_create_with(const char *path, const char *const *fields, size_t count,
                                                       uint32_t flags, const hpprefix_build_options *options,
                                                       hpprefix_suggester_builder **out);

/* Adds an entry, which is copied: a text of at most 65,535 bytes, any finite weight, and a value or NULL. Entries may
 * share a text. After HPPREFIX_INVALID_ARGUMENT the builder goes on without it.
 * Errors: the file errors. */
hpprefix_status hpprefix_suggester_builder_add(hpprefix_suggester_builder *builder, const uint8_t *text, size_t length,
                                               double weight, const hpprefix_bytes *value);

/* A value in a filter field. The field's name ends with a NUL. Both are compared exactly as written. */
typedef struct hpprefix_field_value {
    const char *field;
    hpprefix_bytes value;
} hpprefix_field_value;

/* An entry of a catalogue. Each text has at most 65,535 bytes, and an array may be NULL if its count is 0. */
typedef struct hpprefix_suggester_entry {
    size_t size;
    hpprefix_bytes text;
    double weight;
    hpprefix_bytes value;
    const hpprefix_bytes *aliases;       /* other names that find it; any implies HPPREFIX_EXACT_FIRST */
    size_t alias_count;
    const hpprefix_bytes *keywords;      /* texts that are searched and not shown; any implies HPPREFIX_ANY_ORDER */
    size_t keyword_count;
    const hpprefix_field_value *filters; /* any number of values in each of the builder's fields */
    size_t filter_count;
} hpprefix_suggester_entry;

/* As hpprefix_suggester_builder_add, for such an entry. An unknown field is HPPREFIX_INVALID_ARGUMENT.
 * Errors: the file errors. */
hpprefix_status hpprefix_suggester_builder_add_entry(hpprefix_suggester_builder *builder,
                                                     const hpprefix_suggester_entry *entry);

/* Each of these does for a suggester what its namesake does for an index, with the same errors. */
hpprefix_status hpprefix_suggester_builder_finish(hpprefix_suggester_builder *builder, hpprefix_suggester **out);
void hpprefix_suggester_builder_close(hpprefix_suggester_builder *builder);
hpprefix_status hpprefix_suggester_open(const char *path, uint32_t flags, hpprefix_suggester **out);
hpprefix_status hpprefix_suggester_open_remote(const hpprefix_remote *remote, uint32_t flags, hpprefix_suggester **out);
hpprefix_status hpprefix_suggester_open_latest(const hpprefix_suggester *suggester, hpprefix_suggester **out);
hpprefix_status hpprefix_suggester_verify(const hpprefix_suggester *suggester);
hpprefix_status hpprefix_suggester_save(const hpprefix_suggester *suggester, const char *path);
void hpprefix_suggester_close(hpprefix_suggester *suggester);

hpprefix_status hpprefix_suggester_entry_count(const hpprefix_suggester *suggester, uint64_t *out);
hpprefix_status hpprefix_suggester_has_values(const hpprefix_suggester *suggester, int *out);
hpprefix_status hpprefix_suggester_field_count(const hpprefix_suggester *suggester, size_t *out);

/* The name of a filter field, counted from 0. It has no NUL, and lasts until this thread next calls the library.
 * Errors: HPPREFIX_OUT_OF_RANGE. */
hpprefix_status hpprefix_suggester_field_name(const hpprefix_suggester *suggester, size_t field, hpprefix_bytes *out);

/* Its text and value last until the visitor returns. */
typedef struct hpprefix_suggestion {
    hpprefix_bytes text; /* exactly as it was written */
    hpprefix_bytes value;
    double weight;
    size_t typos;
    size_t match_start;  /* the first run of the text's bytes that matched, for highlighting */
    size_t match_length; /* 0 if only an alias or keywords matched */
} hpprefix_suggestion;

/* Return 0 to go on; anything else ends the listing with HPPREFIX_OK. */
typedef int (*hpprefix_suggestion_fn)(void *context, const hpprefix_suggestion *suggestion);

/* No typo below four characters, one from four, and two from eight. */
#define HPPREFIX_AUTO_TYPOS UINT32_MAX

/* Visits the best entries for a text, with at most 0, 1, 2 or HPPREFIX_AUTO_TYPOS typos: it passes over `offset`, then
 * visits at most `limit`. Fewer typos come first. Then come the whole text and a whole alias, if it was built with
 * HPPREFIX_EXACT_FIRST; a match at the start of the text; at the start of an alias; at a later word; in any order; and
 * with keywords. Then comes the heavier, and then the smaller text. Any number of threads may ask at once. It
 * allocates. */
hpprefix_status hpprefix_suggest(const hpprefix_suggester *suggester, const uint8_t *text, size_t length,
                                 uint32_t typos, uint64_t offset, uint64_t limit, hpprefix_suggestion_fn visit,
                                 void *context);

/* Which entries to keep. An array may be NULL if its count is 0. */
typedef struct hpprefix_where {
    size_t size;
    const hpprefix_field_value *required; /* in each field that is named here, an entry must have one of the values */
    size_t required_count;
    const hpprefix_field_value *excluded; /* it must have none of these */
    size_t excluded_count;
} hpprefix_where;

/* A run of bytes in a text. */
typedef struct hpprefix_span {
    size_t start;
    size_t length;
} hpprefix_span;

/* A suggestion with all that matched. The library sets its size. What it points to lasts until the visitor returns. */
typedef struct hpprefix_found_entry {
    size_t size;
    hpprefix_suggestion suggestion;
    hpprefix_bytes alias;         /* the other name that matched, as it was written, or empty if none did */
    const hpprefix_span *matches; /* every part that matched, in order: of the alias if any, and else of the text */
    size_t match_count;
} hpprefix_found_entry;

/* Return 0 to go on; anything else ends the listing with HPPREFIX_OK. */
typedef int (*hpprefix_found_entry_fn)(void *context, const hpprefix_found_entry *found);

/* As hpprefix_suggest, in the same order, but it leaves out the entries that `where` does not keep, and `offset` and
 * `limit` count the rest. With NULL it keeps all. An unknown field is HPPREFIX_INVALID_ARGUMENT, and the message lists
 * the known ones. */
hpprefix_status hpprefix_suggest_where(const hpprefix_suggester *suggester, const uint8_t *text, size_t length,
                                       const hpprefix_where *where, uint32_t typos, uint64_t offset, uint64_t limit,
                                       hpprefix_found_entry_fn visit, void *context);

/* ---- Editing -------------------------------------------------------------------------------------------------- */

/* An editor is the one writer of an index's or a suggester's file, across processes, until it is closed. It gathers
 * changes in the library's heap, and a commit appends them to the file. Within a commit the later change of a key wins.
 * It is no error to add a key that is there, or to remove one that is not. Readers never wait for it, and an open index
 * never changes: see hpprefix_open_latest.
 *
 * A checkpoint builds the file again with its changes folded in. A commit runs one when they have grown to an eighth of
 * the file's keys, or to what a reader can still open quickly.
 *
 * A function that is only for the other kind of editor is HPPREFIX_INVALID_ARGUMENT. After a change fails, the editor
 * goes on without it. */
typedef struct hpprefix_editor hpprefix_editor;

/* Flags of the functions that open an editor. */
enum {
    HPPREFIX_EDIT_NO_WAIT = 8192,          /* be HPPREFIX_BUSY at once if another writer has the file */
    HPPREFIX_EDIT_DEFER_CHECKPOINT = 16384 /* leave checkpoints to you; each reader's memory and time to open then grow
                                              with the changes */
};

#define HPPREFIX_NO_TIMEOUT UINT32_MAX

typedef struct hpprefix_edit_options {
    size_t size;
    uint32_t timeout_ms;             /* the wait for another writer, or HPPREFIX_NO_TIMEOUT; 0 means 10 seconds */
    uint32_t max_threads;            /* this and the next two are a checkpoint's, as in hpprefix_build_options */
    uint64_t memory_limit;
    const char *temporary_directory;
    uint64_t cache_bytes;            /* as in hpprefix_open_options, shared with its snapshots; 0 means 256 MiB */
} hpprefix_edit_options;

/* What a commit did. Each key or entry that it named counts once, by how it was before and how it is after. */
typedef struct hpprefix_commit_summary {
    size_t size;
    uint64_t added;
    uint64_t removed;
    uint64_t updated;   /* it stays, with another weight, value or other detail */
    uint64_t unchanged; /* it was there already, just as it was added */
    uint64_t missing;   /* it was not there to remove */
} hpprefix_commit_summary;

/* Each becomes the writer of a file, which is not touched until the first commit. The options may be NULL.
 * Errors: HPPREFIX_BUSY, HPPREFIX_CANCELLED, the file errors, the format errors, HPPREFIX_NO_ICU, and
 * HPPREFIX_UNSUPPORTED for a sidecar, a manifest, a table, a token index and an index without its keys. */
hpprefix_status hpprefix_editor_open(const char *path, uint32_t flags, const hpprefix_edit_options *options,
                                     hpprefix_editor **out);
hpprefix_status hpprefix_suggester_editor_open(const char *path, uint32_t flags, const hpprefix_edit_options *options,
                                               hpprefix_editor **out);

/* Adds a key to an index, and sets its weight and its value. All are copied. Where one of those two is NULL, a key that
 * is there keeps its own, and a new key weighs 1 or has an empty value.
 * Errors: HPPREFIX_UNSUPPORTED for a weight or a value if the index has none. */
hpprefix_status hpprefix_editor_add(hpprefix_editor *editor, const uint8_t *key, size_t length, const uint64_t *weight,
                                    const hpprefix_bytes *value);

/* Removes a key, with its weight and its value. */
hpprefix_status hpprefix_editor_remove(hpprefix_editor *editor, const uint8_t *key, size_t length);

/* The same two for each string in turn. They stop at the first that fails, and keep the changes before it. */
hpprefix_status hpprefix_editor_add_batch(hpprefix_editor *editor, const hpprefix_batch *keys, const uint64_t *weights,
                                          const hpprefix_batch *values);
hpprefix_status hpprefix_editor_remove_batch(hpprefix_editor *editor, const hpprefix_batch *keys);

/* Adds to a key's weight, which is 0 if the key is new. The amount may be negative, but the commit is
 * HPPREFIX_INVALID_ARGUMENT if the weight then is.
 * Errors: HPPREFIX_UNSUPPORTED if the index has no weights. */
hpprefix_status hpprefix_editor_increment(hpprefix_editor *editor, const uint8_t *key, size_t length, int64_t amount);

/* The same three for a suggester, with any finite numbers. An entry is named by its text and its value together,
 * exactly as they were written, and a NULL value is the empty one. A name that fits several entries is
 * HPPREFIX_INVALID_ARGUMENT. An entry that stays keeps its aliases, keywords and filters. */
hpprefix_status hpprefix_suggester_editor_add(hpprefix_editor *editor, const uint8_t *text, size_t length,
                                              const double *weight, const hpprefix_bytes *value);
hpprefix_status hpprefix_suggester_editor_remove(hpprefix_editor *editor, const uint8_t *text, size_t length,
                                                 const hpprefix_bytes *value);
hpprefix_status hpprefix_suggester_editor_increment(hpprefix_editor *editor, const uint8_t *text, size_t length,
                                                    double amount, const hpprefix_bytes *value);

/* Flags of hpprefix_suggester_editor_add_entry: what an entry that is there keeps. */
enum {
    HPPREFIX_KEEP_WEIGHT = 32768,    /* the given weight is only for a new entry */
    HPPREFIX_KEEP_ALIASES = 65536,   /* with each of these three, any that are given are added to its own */
    HPPREFIX_KEEP_KEYWORDS = 131072,
    HPPREFIX_KEEP_FILTERS = 262144
};

/* Adds an entry, or replaces the one with its name. An unknown field is HPPREFIX_INVALID_ARGUMENT.
 * Errors: HPPREFIX_UNSUPPORTED for aliases or keywords if the suggester was built without the flag that they imply. */
hpprefix_status hpprefix_suggester_editor_add_entry(hpprefix_editor *editor, const hpprefix_suggester_entry *entry,
                                                    uint32_t flags);

/* Each gives the last commit as an ordinary index or suggester, and reads nothing for that. Close it as any other,
 * before or after the editor. */
hpprefix_status hpprefix_editor_snapshot(hpprefix_editor *editor, hpprefix_index **out);
hpprefix_status hpprefix_suggester_editor_snapshot(hpprefix_editor *editor, hpprefix_suggester **out);

/* The rest serve both kinds of editor. */

/* Makes the changes since the last commit part of the file: all or none, and on disk when it returns. After a failure
 * the file is as it was and the changes are still here, to commit again or to roll back. If a checkpoint that follows
 * the commit fails or is cancelled, this is still HPPREFIX_OK, and the next commit starts with that checkpoint. `out`
 * may be NULL, or else set out->size first.
 * Errors: the file errors, HPPREFIX_WEIGHT_OVERFLOW, HPPREFIX_CANCELLED, HPPREFIX_NO_ICU for a suggester, and
 * HPPREFIX_REPLACED if something that takes no lock, such as mv, has moved or replaced the file. */
hpprefix_status hpprefix_editor_commit(hpprefix_editor *editor, hpprefix_commit_summary *out);

/* Drops the changes since the last commit. */
hpprefix_status hpprefix_editor_rollback(hpprefix_editor *editor);

/* Folds the committed changes in, atomically. The file then has the bytes of a fresh build with its layout, which takes
 * as long as that build. Changes that have not been committed stay as they are. It has the errors of a commit. */
hpprefix_status hpprefix_editor_checkpoint(hpprefix_editor *editor);

/* The changes that have been committed since the file's build or its last checkpoint. */
hpprefix_status hpprefix_editor_change_count(hpprefix_editor *editor, uint64_t *out);

/* Drops the changes that have not been committed, and lets the next writer in. NULL is ignored. */
void hpprefix_editor_close(hpprefix_editor *editor);

/* ---- Tables --------------------------------------------------------------------------------------------------- */

/* A table counts its rows by the prefixes of several columns at once. Each cell is a string, and rows may repeat. */
typedef struct hpprefix_table hpprefix_table;
typedef struct hpprefix_table_builder hpprefix_table_builder;

/* Starts a table file, or a table in memory if the path is NULL. Its 1 to 256 columns have distinct names, which are
 * UTF-8 and end with a NUL. The flags and options are those of hpprefix_builder_create, and apply to each column. A
 * table embeds or compresses its cells and sorts them itself, and has no weights or values.
 * Errors: the file errors, HPPREFIX_NO_ICU. */
hpprefix_status hpprefix_table_builder_create(const char *path, const char *const *columns, size_t count,
                                              uint32_t flags, const hpprefix_build_options *options,
                                              hpprefix_table_builder **out);

/* Adds a row, which is copied. It has a cell for each column.
 * Errors: the file errors. */
hpprefix_status hpprefix_table_builder_add_row(hpprefix_table_builder *builder, const hpprefix_bytes *cells,
                                               size_t count);

/* Adds whole rows, whose cells follow each other row by row, and stops at the first that fails. */
hpprefix_status hpprefix_table_builder_add_batch(hpprefix_table_builder *builder, const hpprefix_batch *cells);

/* Each of these does for a table what its namesake does for an index, with the same errors. */
hpprefix_status hpprefix_table_builder_finish(hpprefix_table_builder *builder, hpprefix_table **out);
void hpprefix_table_builder_close(hpprefix_table_builder *builder);
hpprefix_status hpprefix_table_open(const char *path, uint32_t flags, hpprefix_table **out);
hpprefix_status hpprefix_table_open_remote(const hpprefix_remote *remote, uint32_t flags, hpprefix_table **out);
hpprefix_status hpprefix_table_verify(const hpprefix_table *table);
hpprefix_status hpprefix_table_save(const hpprefix_table *table, const char *path);
void hpprefix_table_close(hpprefix_table *table);

hpprefix_status hpprefix_table_row_count(const hpprefix_table *table, uint64_t *out);
hpprefix_status hpprefix_table_column_count(const hpprefix_table *table, size_t *out);

/* The name of a column, counted from 0. It lasts until the table is closed.
 * Errors: HPPREFIX_OUT_OF_RANGE. */
hpprefix_status hpprefix_table_column_name(const hpprefix_table *table, size_t column, hpprefix_bytes *out);

/* A row meets it if its cell in that column starts with the prefix. */
typedef struct hpprefix_condition {
    size_t column;
    hpprefix_bytes prefix;
} hpprefix_condition;

typedef struct hpprefix_row_estimate {
    uint64_t count;
    uint64_t low;      /* with high, a 95% confidence interval that includes both its ends */
    uint64_t high;
    uint64_t is_exact; /* 1 if count is the true number, which low and high then equal, or else 0 */
} hpprefix_row_estimate;

#define HPPREFIX_DEFAULT_BUDGET 10000

/* The number of rows that meet every condition, with one key read for each. It tests the rows of the narrowest
 * condition against the others: all of them if they fit the budget, which is exact, or else a sample that the seed
 * picks. The budget is at least 1, and four times as much halves the interval. `conditions` may be NULL if count is 0.
 * Errors: HPPREFIX_OUT_OF_RANGE. */
hpprefix_status hpprefix_table_count(const hpprefix_table *table, const hpprefix_condition *conditions, size_t count,
                                     uint32_t budget, uint64_t seed, hpprefix_row_estimate *out);

/* ---- The two halves of a weak search -------------------------------------------------------------------------- */

/* In the keys' compacted trie, a prefix's exit node is the highest node whose keys all start with it. The node's name
 * is the shortest prefix that leads to the same keys. A hollow trie takes a prefix to the length of that name, and a
 * range locator takes the name to the ranks under it. Neither holds a key.
 *
 * Here every length counts symbols, not bytes. A symbol is a byte unless the options say otherwise, and a byte's
 * highest bit comes first. */
typedef struct hpprefix_trie hpprefix_trie;
typedef struct hpprefix_locator hpprefix_locator;

typedef struct hpprefix_trie_options {
    size_t size;
    uint32_t symbol_bits; /* 1, 8, 16 or 32, and 0 means 8 */
    uint32_t max_threads; /* 0 means one for each processor */
} hpprefix_trie_options;

/* Each builds in memory from distinct keys in byte order, under 2 GiB in all; other keys are
 * HPPREFIX_INVALID_ARGUMENT. The options may be NULL. */
hpprefix_status hpprefix_trie_build(const hpprefix_batch *keys, const hpprefix_trie_options *options,
                                    hpprefix_trie **out);
hpprefix_status hpprefix_locator_build(const hpprefix_batch *keys, const hpprefix_trie_options *options,
                                       hpprefix_locator **out);

/* Each returns an index's own half, not copied. Close the handle as any other, before or after the index; once the
 * index is closed, it answers HPPREFIX_INVALID_ARGUMENT. A half folds no query: see hpprefix_fold.
 * Errors: HPPREFIX_UNSUPPORTED for a manifest, an index with changes, and every engine but ZFAST and CONSTANT_TIME. */
hpprefix_status hpprefix_get_trie(const hpprefix_index *index, hpprefix_trie **out);
hpprefix_status hpprefix_get_locator(const hpprefix_index *index, hpprefix_locator **out);

/* Each maps a file that its kind's save wrote. The flags are those of hpprefix_open.
 * Errors: the file errors and the format errors. */
hpprefix_status hpprefix_trie_open(const char *path, uint32_t flags, hpprefix_trie **out);
hpprefix_status hpprefix_locator_open(const char *path, uint32_t flags, hpprefix_locator **out);

/* Each writes a file of that half alone, atomically.
 * Errors: the file errors. */
hpprefix_status hpprefix_trie_save(const hpprefix_trie *trie, const char *path);
hpprefix_status hpprefix_locator_save(const hpprefix_locator *locator, const char *path);

/* The bits in a symbol. */
hpprefix_status hpprefix_trie_symbol_bits(const hpprefix_trie *trie, uint32_t *out);
hpprefix_status hpprefix_locator_symbol_bits(const hpprefix_locator *locator, uint32_t *out);

/* The length of the name of a prefix's exit node. A string that starts no key gets some length up to its own. */
hpprefix_status hpprefix_trie_name_length(const hpprefix_trie *trie, const uint8_t *prefix, size_t symbols,
                                          size_t *out);

/* The ranks of the keys under the node with a name. Any other string gets some range within the keys. */
hpprefix_status hpprefix_locator_locate(const hpprefix_locator *locator, const uint8_t *name, size_t symbols,
                                        hpprefix_range *out);

/* The same two for every string of a batch, about twice as fast, with `out` as for hpprefix_count_batch. `symbols`
 * says how many to read of each string, or is NULL for all. So the first one's `out` is the second one's `symbols`.
 * Errors: HPPREFIX_INVALID_ARGUMENT if a string lacks those symbols, or ends inside one. */
hpprefix_status hpprefix_trie_name_length_batch(const hpprefix_trie *trie, const hpprefix_batch *prefixes,
                                                const uint64_t *symbols, uint64_t *out);
hpprefix_status hpprefix_locator_locate_batch(const hpprefix_locator *locator, const hpprefix_batch *names,
                                              const uint64_t *symbols, hpprefix_range *out);

/* NULL is ignored. */
void hpprefix_trie_close(hpprefix_trie *trie);
void hpprefix_locator_close(hpprefix_locator *locator);

#ifdef __cplusplus
}
#endif

#endif
