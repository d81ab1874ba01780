#include "cli/python.h"

#include <errno.h>
#include <limits.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "core/error.h"

enum { MOST_WORDS = 64 };

static const char probe[] =
    "import sys; sys.path.pop(0); from importlib.util import find_spec as f; "
    "sys.exit(not (f('h5py') and f('numpy') and f('matplotlib')))";

static bool has_packages(const char *python)
{
    char *words[] = {(char *)python, "-c", (char *)probe, NULL};
    pid_t child;
    int status;
    return posix_spawnp(&child, python, NULL, NULL, words, environ) == 0 &&
           waitpid(child, &status, 0) == child && status == 0;
}

/* Debian's packages serve its own Python, which need not be the first on PATH. */
static int find_python(const char **python, struct quench_error *error)
{
    const char *chosen = getenv("QUENCH_PYTHON");
    const char *const usual[] = {"python3", "/usr/bin/python3", NULL}, *const only[] = {chosen,
                                                                                        NULL};
    for (const char *const *each = chosen && *chosen ? only : usual; *each; each++)
        if (has_packages(*python = *each))
            return QUENCH_OK;
    return quench_fail(error, "this command needs Python with h5py, NumPy and Matplotlib. Install "
                              "them (on Debian: python3-h5py python3-matplotlib), or name such a "
                              "Python in QUENCH_PYTHON");
}

/* Beside the program's folder: in a checkout, or as installed. */
static int find_script(const char *program, char *script, size_t size, struct quench_error *error)
{
    static const char *const places[] = {"../python", "../share/quench", "../../python"};
    int folder = (int)(strrchr(program, '/') - program);
    for (size_t k = 0; k < sizeof places / sizeof *places; k++) {
        snprintf(script, size, "%.*s/%s/quench/_commands.py", folder, program, places[k]);
        if (access(script, R_OK) == 0)
            return QUENCH_OK;
    }
    return quench_fail(error,
                       "the Python tools are not beside %s; use the program where `make` or "
                       "`make install` put it",
                       program);
}

/* Makes a file in memory that outlives the exec. */
static int prepare_input(const struct quench_arguments *arguments,
                         const struct quench_python_needs *needs, int *descriptor,
                         struct quench_error *error)
{
    *descriptor = memfd_create("quench", 0);
    int copy = *descriptor < 0 ? -1 : dup(*descriptor);
    FILE *file = copy < 0 ? NULL : fdopen(copy, "w");
    int status = file ? quench_python_input_write(arguments, needs, file, error) : QUENCH_OK;
    bool is_whole = file && !ferror(file);
    if (((file && fclose(file) != 0) || !is_whole) && status == QUENCH_OK)
        return quench_fail(error, "cannot hand the maps to Python: %s", strerror(errno));
    return status;
}

int quench_run_python(const struct quench_command *command,
                      const struct quench_arguments *arguments,
                      const struct quench_python_needs *needs, struct quench_error *error)
{
    char input[16], program[PATH_MAX], script[PATH_MAX + 64];
    const char *python, *words[MOST_WORDS];
    if (!realpath("/proc/self/exe", program))
        return quench_fail(error, "cannot tell where the program is: %s", strerror(errno));
    QUENCH_TRY(find_script(program, script, sizeof script, error));
    int descriptor;
    QUENCH_TRY(prepare_input(arguments, needs, &descriptor, error));
    snprintf(input, sizeof input, "%d", descriptor);
    QUENCH_TRY(find_python(&python, error));

    /* The options have been checked, so they go as plain pairs of a name and a value. */
    size_t count = 0;
    const char *const fixed[] = {
        python, "-B", script, command->name, program, quench_operand(arguments, 0), input};
    for (; count < sizeof fixed / sizeof *fixed; count++)
        words[count] = fixed[count];
    if (quench_operand(arguments, 1)) {
        words[count++] = "name";
        words[count++] = quench_operand(arguments, 1);
    }
    for (const struct quench_option *option = command->options; option->name; option++) {
        if (!quench_option(arguments, option->name, 0))
            continue;
        words[count++] = option->name;
        words[count++] = quench_option(arguments, option->name, 0);
    }
    words[count] = NULL;
    execvp(python, (char *const *)words);
    return quench_fail(error, "cannot start %s: %s", python, strerror(errno));
}
