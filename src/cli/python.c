#include "cli/python.h"

#include <errno.h>
#include <limits.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "cli/selection.h"
#include "cli/watch.h"
#include "core/error.h"
#include "core/text.h"

enum { MOST_WORDS = 256 };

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
    static const char *const places[] = {"../python", "../lib/python3/dist-packages",
                                         "../../python"};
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

/* Refuses what all commands refuse alike, and says if the campaign is ahead of the file. */
static int check_request(const struct quench_arguments *arguments, char *replica_text,
                         char *time_text, struct quench_error *error)
{
    struct quench_result *result;
    QUENCH_TRY(quench_open_watched(quench_operand(arguments, 0), &result, error));
    size_t replica = 0;
    bool *is_chosen = NULL;
    int status = quench_select_index(arguments, "replica", result->replicas, &replica, error);
    if (status == QUENCH_OK)
        status = quench_select_points(arguments, result, &is_chosen, error);
    free(is_chosen);
    quench_result_close(result);
    QUENCH_TRY(status);
    double time;
    QUENCH_TRY(quench_select_time(arguments, &time, error));
    snprintf(replica_text, QUENCH_NUMBER_SIZE, "%zu", replica);
    snprintf(time_text, QUENCH_NUMBER_SIZE, "%.17g", time);
    return QUENCH_OK;
}

int quench_run_python(const struct quench_command *command,
                      const struct quench_arguments *arguments, struct quench_error *error)
{
    char program[PATH_MAX], script[PATH_MAX + 64], replica[QUENCH_NUMBER_SIZE],
        time[QUENCH_NUMBER_SIZE];
    const char *python, *value;
    if (!realpath("/proc/self/exe", program))
        return quench_fail(error, "cannot tell where the program is: %s", strerror(errno));
    QUENCH_TRY(find_script(program, script, sizeof script, error));
    QUENCH_TRY(check_request(arguments, replica, time, error));
    QUENCH_TRY(find_python(&python, error));

    /* The options go as plain pairs of a name and a value. */
    const char *words[MOST_WORDS] = {python,        "-B",    script,
                                     command->name, program, quench_operand(arguments, 0)};
    size_t count = 6;
    if (quench_operand(arguments, 1)) {
        words[count++] = "name";
        words[count++] = quench_operand(arguments, 1);
    }
    for (const struct quench_option *option = command->options; option->name; option++) {
        for (size_t k = 0; (value = quench_option(arguments, option->name, k)); k++) {
            if (count + 3 > MOST_WORDS)
                return quench_refuse(error, "",
                                     "there are too many options; join those of --at with commas");
            words[count++] = option->name;
            words[count++] = strcmp(option->name, "replica") == 0 ? replica
                             : strcmp(option->name, "time") == 0  ? time
                                                                  : value;
        }
    }
    execvp(python, (char *const *)words);
    return quench_fail(error, "cannot start %s: %s", python, strerror(errno));
}
