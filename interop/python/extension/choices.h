/* `./build.sh surface` writes this file from native/include/hpprefix.h, which explains each name.
 * Each macro is the arguments of Py_BuildValue for a dict. */

#define ENGINE_CHOICES "{sisisisisisisi}", \
    "blocked", HPPREFIX_ENGINE_BLOCKED, \
    "zfast", HPPREFIX_ENGINE_ZFAST, \
    "constant-time", HPPREFIX_ENGINE_CONSTANT_TIME, \
    "grammar", HPPREFIX_ENGINE_GRAMMAR, \
    "automaton", HPPREFIX_ENGINE_AUTOMATON, \
    "auto", HPPREFIX_ENGINE_AUTO, \
    "paged", HPPREFIX_ENGINE_PAGED

#define KEYS_CHOICES "{sisisisi}", \
    "embed", HPPREFIX_KEYS_EMBED, \
    "none", HPPREFIX_KEYS_NONE, \
    "compress", HPPREFIX_KEYS_COMPRESS, \
    "external", HPPREFIX_KEYS_EXTERNAL

#define PATTERN_CHOICES "{sisisi}", \
    "glob", HPPREFIX_PATTERN_GLOB, \
    "regex", HPPREFIX_PATTERN_REGEX, \
    "fuzzy", HPPREFIX_PATTERN_FUZZY
