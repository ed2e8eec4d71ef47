/* Usage: c-tests KERNEL DIRECTORY [--emulated]. The tests write their files in the directory, which starts empty. */

#include "harness.h"
#include "model.h"

#include <sys/wait.h>

const char *expected_kernel;

static struct {
    const char *name;
    void (*run)(void);
    int needs_real_processor;
} tests[128];
static size_t test_count;

void enrol(const char *name, void (*test)(void), int needs_real_processor)
{
    CHECK(test_count < COUNT_OF(tests));
    tests[test_count].name = name;
    tests[test_count].run = test;
    tests[test_count++].needs_real_processor = needs_real_processor;
}

void fail(const char *file, int line, const char *condition)
{
    fprintf(stderr, "%s:%d: %s\n    last error: %s\n", file, line, condition, hpprefix_last_error());
    _exit(1);
}

int run_in_child(void (*body)(void))
{
    int status;
    fflush(NULL);
    pid_t child = fork();
    if (child == 0) {
        alarm(120);
        body();
        exit(0);
    }
    CHECK(child > 0 && waitpid(child, &status, 0) == child);
    return status;
}

int main(int argc, char **argv)
{
    int passed = 0, failed = 0, skipped = 0;

    CHECK(argc >= 3 && chdir(argv[2]) == 0);
    expected_kernel = argv[1];
    make_model();

    for (size_t i = 0; i < test_count; i++) {
        if (tests[i].needs_real_processor && argc > 3) {
            skipped++;
            continue;
        }
        int status = run_in_child(tests[i].run);
        if (status == 0) {
            passed++;
        } else {
            failed++;
            fprintf(stderr, "FAILED %s (wait status 0x%x)\n", tests[i].name, (unsigned)status);
        }
    }

    printf("%d passed, %d failed, %d skipped\n", passed, failed, skipped);
    return failed > 0;
}
