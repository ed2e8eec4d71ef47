/* Killed builds, full disks, truncated files, leaks and limits on memory. */

#include "model.h"

#include <fcntl.h>
#include <glob.h>
#include <malloc.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>

enum { OLD_COUNT = 10, NEW_COUNT = 30000, STOPS = 12 };

static const char *const TARGET = "target.hpx";

static void enter_folder(const char *name)
{
    CHECK(mkdir(name, 0700) == 0 && chdir(name) == 0);
}

static size_t count_matches(const char *pattern)
{
    glob_t found = {0};
    glob(pattern, 0, NULL, &found);
    size_t count = found.gl_pathc;
    globfree(&found);
    return count;
}

static off_t size_of(const char *path)
{
    struct stat file;
    CHECK(stat(path, &file) == 0);
    return file.st_size;
}

/* The keys are the numbers from `first` on, which are out of byte order if they differ in length. */
static hpprefix_status build_numbers(const char *path, int first, int count, hpprefix_build_options options)
{
    hpprefix_builder *builder;
    hpprefix_index *index = NULL;

    options.size = sizeof options;
    options.max_threads = 1;
    hpprefix_status status = hpprefix_builder_create(path, 0, &options, &builder);
    for (int number = first; !status && number < first + count; number++) {
        char key[16];
        status = hpprefix_builder_add(builder, (uint8_t *)key, (size_t)snprintf(key, sizeof key, "%d", number));
    }
    if (!status)
        status = hpprefix_builder_finish(builder, &index);
    hpprefix_builder_close(builder);
    hpprefix_close(index);
    return status;
}

static uint64_t keys_in_whole_target(void)
{
    hpprefix_index *index;
    uint64_t count;
    OK(hpprefix_open(TARGET, HPPREFIX_OPEN_VERIFY, &index));
    OK(hpprefix_count(index, NULL, 0, &count));
    hpprefix_close(index);
    return count;
}

static const hpprefix_build_options plain = {0};

/* What the next child builds, and where it is stopped. */
static hpprefix_build_options child_options;
static rlim_t writable_bytes;
static int reports_left;

static void build_until_the_limit_kills(void)
{
    prctl(PR_SET_DUMPABLE, 0);
    CHECK(setrlimit(RLIMIT_FSIZE, &(struct rlimit){writable_bytes, writable_bytes}) == 0);
    FAILS(HPPREFIX_IO_ERROR, "make room", build_numbers(TARGET, 0, NEW_COUNT, child_options));
}

static void build_until_the_limit_refuses(void)
{
    signal(SIGXFSZ, SIG_IGN);
    build_until_the_limit_kills();
}

/* SIGXFSZ ends the process in the middle of a write, at a byte of our choice, and nothing cleans up. */
UNEMULATED_TEST(a_build_that_is_killed_or_out_of_room_at_any_byte_leaves_the_old_index)
{
    const hpprefix_build_options ways[] = {{0}, {.memory_limit = 1 << 16}, {.key_storage = HPPREFIX_KEYS_COMPRESS, .weighted = 1}};

    enter_folder("stopped");
    OK(build_numbers(TARGET, 0, OLD_COUNT, plain));
    for (size_t way = 0; way < COUNT_OF(ways); way++) {
        child_options = ways[way];
        OK(build_numbers("finished.hpx", 0, NEW_COUNT, child_options));
        for (int stop = 0; stop <= STOPS; stop++) {
            writable_bytes = (rlim_t)((size_of("finished.hpx") - 1) * stop / STOPS);
            size_t leftovers = count_matches(".hpprefix-*");
            CHECK(run_in_child(build_until_the_limit_refuses) == 0);
            CHECK(keys_in_whole_target() == OLD_COUNT && count_matches(".hpprefix-*") == leftovers);

            int status = run_in_child(build_until_the_limit_kills);
            CHECK(WIFSIGNALED(status) && WTERMSIG(status) == SIGXFSZ);
            CHECK(keys_in_whole_target() == OLD_COUNT && count_matches(".hpprefix-*") == leftovers + 1);
        }
    }
}

static int kill_at_a_report(void *context, uint32_t phase, uint64_t completed, uint64_t total)
{
    (void)context, (void)phase, (void)completed, (void)total;
    return reports_left-- == 0 ? raise(SIGKILL) : 0;
}

static void build_until_a_report_kills(void)
{
    OK(build_numbers(TARGET, 0, NEW_COUNT, (hpprefix_build_options){.progress = kill_at_a_report, .memory_limit = 1 << 16}));
}

UNEMULATED_TEST(a_build_that_is_killed_at_any_report_leaves_the_old_index)
{
    int status;

    enter_folder("killed");
    OK(build_numbers(TARGET, 0, OLD_COUNT, plain));
    for (; (status = run_in_child(build_until_a_report_kills)) != 0; reports_left++)
        CHECK(WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL && keys_in_whole_target() == OLD_COUNT);
    CHECK(reports_left >= 4 && keys_in_whole_target() == NEW_COUNT);
}

static void write_manifest_and_table(void)
{
    hpprefix_index *index;
    hpprefix_table_builder *builder;
    hpprefix_table *table;

    OK(build_numbers("low.hpx", 1000, 1000, plain));
    OK(build_numbers("high.hpx", 2000, 1000, plain));
    OK(hpprefix_join("all.hpx", (const char *[]){"low.hpx", "high.hpx"}, 2, &index));
    hpprefix_close(index);
    OK(hpprefix_table_builder_create(
        "table.hpt", (const char *[]){"column"}, 1, 0, &(hpprefix_build_options){.size = sizeof plain, .max_threads = 1}, &builder));
    OK(hpprefix_table_builder_add_row(builder, &(hpprefix_bytes){TEXT("cell")}, 1));
    OK(hpprefix_table_builder_finish(builder, &table));
    hpprefix_table_builder_close(builder);
    hpprefix_table_close(table);
}

TEST(what_is_read_into_memory_outlives_the_truncation_of_its_files)
{
    hpprefix_index *index;
    hpprefix_table *table;
    uint64_t count;

    enter_folder("truncated");
    write_manifest_and_table();
    FAILS(HPPREFIX_INVALID_ARGUMENT, "read in place", hpprefix_open_buffer(TEXT("x"), HPPREFIX_OPEN_IN_MEMORY, NULL, &index));
    OK(hpprefix_open("all.hpx", HPPREFIX_OPEN_IN_MEMORY, &index));
    OK(hpprefix_table_open("table.hpt", HPPREFIX_OPEN_IN_MEMORY, &table));
    CHECK(!truncate("all.hpx", 0) && !truncate("low.hpx", 0) && !truncate("high.hpx", 0) && !truncate("table.hpt", 0));

    CHECK(!hpprefix_verify(index) && !hpprefix_table_verify(table));
    CHECK(!hpprefix_count(index, TEXT("234"), &count) && count == 10);
}

static void open_and_close(int times)
{
    for (int time = 0; time < times; time++) {
        uint32_t flags = time % 2 ? HPPREFIX_OPEN_IN_MEMORY : 0;
        hpprefix_index *index;
        hpprefix_table *table;

        OK(hpprefix_open(time % 4 < 2 ? "all.hpx" : "low.hpx", flags, &index));
        hpprefix_close(index);
        OK(hpprefix_table_open("table.hpt", flags, &table));
        hpprefix_table_close(table);
        switch (time % 3) {
        case 0: CHECK(hpprefix_open("table.hpt", flags, &index) == HPPREFIX_WRONG_KIND); break;
        case 1: CHECK(hpprefix_open("lacking.hpx", flags, &index) == HPPREFIX_NOT_FOUND); break;
        default: CHECK(hpprefix_open("flipped.hpx", flags | HPPREFIX_OPEN_VERIFY, &index) == HPPREFIX_DAMAGED);
        }
    }
}

static long resident_bytes(void)
{
    long pages;
    FILE *statistics = fopen("/proc/self/statm", "r");
    CHECK(statistics && fscanf(statistics, "%*d %ld", &pages) == 1 && fclose(statistics) == 0);
    return pages * sysconf(_SC_PAGESIZE);
}

static int mappings_under(const char *folder)
{
    char line[1024];
    int count = 0;
    FILE *maps = fopen("/proc/self/maps", "r");
    while (fgets(line, sizeof line, maps))
        count += strstr(line, folder) != NULL;
    fclose(maps);
    return count;
}

UNEMULATED_TEST(ten_thousand_opens_leak_nothing)
{
    hpprefix_index *index;

    /* Garbage is then collected every 2 MiB, so that the heap soon reaches its full size. */
    setenv("DOTNET_GCgen0size", "200000", 1);
    enter_folder("leaks");
    write_manifest_and_table();
    OK(build_numbers("flipped.hpx", 3000, 1000, plain));
    OK(build_numbers("gone.hpx", 4000, 1000, plain));
    OK(hpprefix_join("lacking.hpx", (const char *[]){"low.hpx", "gone.hpx"}, 2, &index));
    CHECK(mappings_under("/leaks/") == 3);
    hpprefix_close(index);
    int flipped = open("flipped.hpx", O_WRONLY);
    CHECK(pwrite(flipped, "!", 1, 1000) == 1 && close(flipped) == 0 && unlink("gone.hpx") == 0);

    open_and_close(1000);
    size_t descriptors = count_matches("/proc/self/fd/*"), allocated = mallinfo2().uordblks;
    long resident = resident_bytes();
    open_and_close(10000);

    CHECK(mappings_under("/leaks/") == 0 && count_matches("/proc/self/fd/*") == descriptors);
    CHECK(mallinfo2().uordblks < allocated + (64 << 10));
    CHECK(resident_bytes() < resident + (2 << 20));
}

UNEMULATED_TEST(under_a_tight_ulimit_the_library_starts_and_refuses_what_does_not_fit)
{
    const rlim_t limit = (rlim_t)1280 << 20;
    hpprefix_index *index;

    enter_folder("limited");
    CHECK(setrlimit(RLIMIT_AS, &(struct rlimit){limit, limit}) == 0);
    OK(build_numbers(TARGET, 0, OLD_COUNT, plain));
    OK(build_numbers("huge.hpx", 0, OLD_COUNT, plain));
    /* The header must claim that size too, or the file is refused unread. */
    int huge = open("huge.hpx", O_WRONLY);
    CHECK(ftruncate(huge, (off_t)limit) == 0 && pwrite(huge, &(uint64_t){limit}, 8, 16) == 8 && close(huge) == 0);
    CHECK(hpprefix_open("huge.hpx", HPPREFIX_OPEN_IN_MEMORY, &index) == HPPREFIX_OUT_OF_MEMORY);
    CHECK(hpprefix_open("huge.hpx", 0, &index) == HPPREFIX_IO_ERROR);
    CHECK(unlink("huge.hpx") == 0 && keys_in_whole_target() == OLD_COUNT);
}
