/* The command line, read against a command's tables. */
#ifndef QUENCH_CLI_OPTIONS_H
#define QUENCH_CLI_OPTIONS_H

#include "cli/command.h"

struct quench_argument {
    const struct quench_option *option; /* NULL for an operand */
    const char *value;
};

struct quench_arguments {
    struct quench_argument *list; /* release with free(), after a failure too */
    size_t count;
    bool wants_help;
};

/* `words` follow the command's name and end with NULL. */
int quench_arguments_parse(const struct quench_command *command, char *const *words,
                           struct quench_arguments *arguments, struct quench_error *error);

/* NULL if there is none of that name. */
const struct quench_command *quench_command_find(const char *name);

/* "quench run JOB [-o OUT.h5] [--set KEY=VALUE]..." */
void quench_command_usage(const struct quench_command *command, char *text, size_t size);

#endif
