/*
 * A forked child inherits the runtime's list of threads, but only one of the threads. Each record on that list lies in
 * its thread's own memory, which libc hands to the next thread that the child starts, and the collector would then
 * read it. So the child takes the others off the list.
 */

#include <pthread.h>
#include <stdbool.h>
#include <stddef.h>

/* The runtime has no interface for this. It is linked statically, so a release that lacks one of these fails the build. */
typedef struct {
    void *room[4];
} thread_iterator;

void *runtime_instance(void) __asm__("_Z18GetRuntimeInstancev");
void *thread_store(void) __asm__("_Z14GetThreadStorev");
void *current_thread(void) __asm__("RhpGetThread");
void start_iterating(thread_iterator *threads) __asm__("_ZN11ThreadStore8IteratorC1Ev");
void *next_thread(thread_iterator *threads) __asm__("_ZN11ThreadStore8Iterator7GetNextEv");
bool is_outside_managed_code(void *thread) __asm__("_ZN6Thread30CacheTransitionFrameForSuspendEv");
void return_allocation_buffer(void *thread) __asm__("_ZN6Thread6DetachEv");

static int fork_depth;

/* Searching for the link spares this file the layout of the store and of the records. */
static void **link_to(void *thread, void *holder)
{
    void **word = holder;
    while (*word != thread)
        word++;
    return word;
}

/* One that was running managed code may be halfway through an allocation. It stays, and such a child may only exec or exit. */
static void forget_other_threads(void)
{
    thread_iterator threads;
    void *holder = thread_store();

    start_iterating(&threads);
    for (void *thread = next_thread(&threads), *following; thread != NULL; thread = following) {
        following = next_thread(&threads);
        if (thread != current_thread() && is_outside_managed_code(thread)) {
            *link_to(thread, holder) = following;
            return_allocation_buffer(thread);
        } else {
            holder = thread;
        }
    }
}

static void enter_child(void)
{
    fork_depth++;
    if (runtime_instance() != NULL)
        forget_other_threads();
}

__attribute__((constructor)) static void watch_forks(void)
{
    pthread_atfork(NULL, NULL, enter_child);
}

int host_fork_depth(void)
{
    return fork_depth;
}
