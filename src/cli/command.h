/* A subcommand. One file defines it with QUENCH_COMMAND. */
#ifndef QUENCH_CLI_COMMAND_H
#define QUENCH_CLI_COMMAND_H

#include <stdbool.h>
#include <stddef.h>

#include <quench/error.h>

/* A table ends with a row whose name is NULL. */
struct quench_option {
    const char *name;  /* "output" for --output */
    char letter;       /* 'o' for -o, or 0 */
    const char *value; /* "OUT.h5" in the usage line; NULL for a flag */
    bool is_required, repeats;
    const char *help;
};

struct quench_arguments;

struct quench_command {
    const char *name;
    const char *operands; /* "OUT.h5 [MAP]": a word for each, in brackets if it may be left out */
    size_t most_operands; /* only if the last one repeats: "OUT.h5 [DATASET]..." */
    const char *summary;  /* one line */
    const char *help;     /* more, or NULL */
    const struct quench_option *options;

    /* Returns the exit code. main prints the error's message unless that is empty, so a rank
     * that should keep quiet empties it. */
    int (*run)(const struct quench_arguments *arguments, struct quench_error *error);
};

/* NULL past the last one. */
const char *quench_operand(const struct quench_arguments *arguments, size_t index);

/* An option's value ("" for a flag) the index-th time that it was given, or NULL. */
const char *quench_option(const struct quench_arguments *arguments, const char *name, size_t index);

#define QUENCH_COMMAND(name) const struct quench_command quench_command_##name

extern const struct quench_command *const quench_commands[];

#endif
