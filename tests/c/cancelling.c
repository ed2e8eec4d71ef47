/* Callbacks that stop a long call. */

#include "model.h"

#include <pthread.h>

enum { COPIES = 30 };

static int cancel_at_zero(void *context)
{
    return --*(int *)context <= 0;
}

static int never_visited(void *context, const hpprefix_child *child)
{
    CHECK(context == child);
    return 1;
}

static hpprefix_status pass_over_all_children(const hpprefix_index *index)
{
    return hpprefix_children(index, NULL, 0, TEXT("no such separator"), UINT64_MAX, 1, never_visited, NULL);
}

static void *list_elsewhere(void *index)
{
    OK(pass_over_all_children(index));
    return NULL;
}

static hpprefix_status merge_copies(const hpprefix_index *index, const hpprefix_build_options *options)
{
    const hpprefix_index *copies[COPIES];
    hpprefix_index *merged;
    for (size_t i = 0; i < COPIES; i++)
        copies[i] = index;
    hpprefix_status status = hpprefix_merge("cancelled.hpx", copies, COPIES, NULL, 0, 0, options, &merged);
    CHECK(merged == NULL && access("cancelled.hpx", F_OK) != 0);
    return status;
}

TEST(a_cancel_callback_stops_the_long_calls_of_its_own_thread)
{
    hpprefix_index *index = build_index(NULL, HPPREFIX_ENGINE_BLOCKED, HPPREFIX_KEYS_EMBED);
    hpprefix_batch batch = batch_of_queries(4);
    static uint64_t counts[QUERY_COUNT];
    pthread_t thread;
    int left = 5;
    OK(hpprefix_set_cancel_callback(cancel_at_zero, &left));
    CHECK(!pthread_create(&thread, NULL, list_elsewhere, index) && !pthread_join(thread, NULL) && left == 5);
    FAILS(HPPREFIX_CANCELLED, "cancel callback", pass_over_all_children(index));
    CHECK(left == 0);
    FAILS(HPPREFIX_CANCELLED, "cancel callback", hpprefix_count_batch(index, &batch, counts));
    left = 5;
    FAILS(HPPREFIX_CANCELLED, "cancel callback", merge_copies(index, NULL));

    OK(hpprefix_set_cancel_callback(NULL, NULL));
    OK(pass_over_all_children(index));
    CHECK(left == 0);
    hpprefix_close(index);
}

static int cancel_after_some_keys(void *context, uint32_t phase, uint64_t completed, uint64_t total)
{
    CHECK(context == NULL && phase == HPPREFIX_PHASE_WRITING && total == COPIES * key_count && completed < total / 2);
    return completed > 0;
}

TEST(a_progress_callback_stops_a_merge_while_it_reads_its_inputs)
{
    hpprefix_index *index = build_index(NULL, HPPREFIX_ENGINE_BLOCKED, HPPREFIX_KEYS_EMBED);
    hpprefix_build_options options = {.size = sizeof options, .progress = cancel_after_some_keys};
    FAILS(HPPREFIX_CANCELLED, "progress callback", merge_copies(index, &options));
    hpprefix_close(index);
}
