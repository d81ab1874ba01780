/* What the program works out for the Python tools, so that they only draw: the chosen points, the
 * moment, the usual map, and the maps with all that qualifies them. */
#ifndef QUENCH_CLI_PYTHON_INPUT_H
#define QUENCH_CLI_PYTHON_INPUT_H

#include <stdio.h>

#include "cli/command.h"

struct quench_python_needs {
    const char *map; /* the one that was asked for, or NULL */
    bool all_maps;   /* otherwise the maps of other series are left out, being slow to read */
    bool may_fall_back;
};

/* Opens the result and writes records, each a line "NAME BYTES" and then those bytes, which
 * python/quench/result.py reads. */
int quench_python_input_write(const struct quench_arguments *arguments,
                              const struct quench_python_needs *needs, FILE *file,
                              struct quench_error *error);

#endif
