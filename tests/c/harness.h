/* Each test runs in a process of its own, in which the library has not started yet. */

#ifndef HARNESS_H
#define HARNESS_H

#define _GNU_SOURCE

#include <hpprefix.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))
#define TEXT(literal) (const uint8_t *)(literal), sizeof(literal) - 1

#define CHECK(condition) ((condition) ? (void)0 : fail(__FILE__, __LINE__, #condition))
#define OK(call) CHECK((call) == HPPREFIX_OK)
#define FAILS(status, words, call) CHECK((call) == (status) && strstr(hpprefix_last_error(), (words)))

#define TEST(name) DEFINE_TEST(name, 0)
/* For what an emulator does not reproduce. */
#define UNEMULATED_TEST(name) DEFINE_TEST(name, 1)
#define DEFINE_TEST(name, needs_real_processor)                                                                        \
    static void name(void);                                                                                            \
    __attribute__((constructor)) static void enrol_##name(void) { enrol(#name, name, needs_real_processor); }          \
    static void name(void)

/* For what needs ICU, which an emulator of another architecture cannot load. Those of x86-64 run on that one. */
#ifdef __x86_64__
#define ICU_TEST TEST
#else
#define ICU_TEST UNEMULATED_TEST
#endif

extern const char *expected_kernel;

void enrol(const char *name, void (*test)(void), int needs_real_processor);
__attribute__((noreturn)) void fail(const char *file, int line, const char *condition);

/* Runs the body in a child that has two minutes to end, and returns its wait status. */
int run_in_child(void (*body)(void));

#endif
