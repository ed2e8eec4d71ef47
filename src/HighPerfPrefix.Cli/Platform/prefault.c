/* Linked into the native program on Linux. Before Main, the runtime unpacks two megabytes of type data into
   zeroed pages, at one fault a page. Asking for them all in one call is faster, and C# cannot run this early. */
#define _DEFAULT_SOURCE
#include <stdint.h>
#include <sys/mman.h>
#include <unistd.h>

#ifdef MADV_POPULATE_WRITE
/* The linker's bounds of the zeroed data. */
extern char edata[], end[];

/* Only a hint: it changes no content, and a kernel that lacks it refuses. */
__attribute__((constructor)) static void prefault(void)
{
    uintptr_t start = (uintptr_t)edata & -(uintptr_t)sysconf(_SC_PAGESIZE);
    (void)madvise((void *)start, (uintptr_t)end - start, MADV_POPULATE_WRITE);
}
#endif
