/* Commands that are written in Python, in python/quench/. */
#ifndef QUENCH_CLI_PYTHON_H
#define QUENCH_CLI_PYTHON_H

#include "cli/python_input.h"

/* Replaces the process by Python, and so returns only on failure. */
int quench_run_python(const struct quench_command *command,
                      const struct quench_arguments *arguments,
                      const struct quench_python_needs *needs, struct quench_error *error);

#endif
