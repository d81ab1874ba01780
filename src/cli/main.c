#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/help.h"
#include "cli/options.h"
#include "core/error.h"
#include "core/text.h"
#include "core/version.h"

/* Told from what launchers export, because only some commands start MPI. */
static bool is_first_rank(void)
{
    static const char *const names[] = {"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK",
                                        "SLURM_PROCID"};
    for (size_t k = 0; k < sizeof names / sizeof *names; k++) {
        const char *rank = getenv(names[k]);
        if (rank)
            return strcmp(rank, "0") == 0;
    }
    return true;
}

/* Every rank finds the same fault in the command line, and the first reports it. A launcher kills
 * all ranks once one fails, so the others leave it time to speak. */
static int misuse(struct quench_error *error)
{
    if (!is_first_rank()) {
        error->message[0] = '\0';
        sleep(2);
    }
    return QUENCH_BAD_INPUT;
}

static int refuse_command(const char *name, struct quench_error *error)
{
    struct quench_suggestion suggestion = {.word = name};
    for (size_t k = 0; quench_commands[k]; k++)
        quench_suggest(&suggestion, quench_commands[k]->name);
    quench_suggest(&suggestion, "--version");
    if (strstr(name, ".yaml") || strstr(name, ".yml"))
        return quench_refuse(error, "", "a command is missing; did you mean `quench run %s`?",
                             name);
    if (suggestion.best)
        return quench_refuse(error, "", "unknown command '%.60s'; did you mean '%s'?", name,
                             suggestion.best);
    return quench_refuse(error, "", "unknown command '%.60s'; `quench help` lists them", name);
}

static int dispatch(char *const *words, struct quench_error *error)
{
    const char *name = words[0];
    if (!name) {
        if (is_first_rank())
            quench_help_overview(stderr);
        return misuse(error);
    }
    if (strcmp(name, "--version") == 0 || strcmp(name, "-V") == 0) {
        if (is_first_rank())
            printf("quench %s (commit %s)\n", quench_version(), quench_commit());
        return QUENCH_OK;
    }
    if (strcmp(name, "--help") == 0 || strcmp(name, "-h") == 0)
        name = "help";
    const struct quench_command *command = quench_command_find(name);
    if (!command) {
        refuse_command(name, error);
        return misuse(error);
    }
    struct quench_arguments arguments;
    int status = quench_arguments_parse(command, words + 1, &arguments, error);
    bool is_muted = !is_first_rank() && (arguments.wants_help || strcmp(name, "help") == 0);
    if (status != QUENCH_OK)
        status = misuse(error);
    else if (!is_muted && arguments.wants_help)
        quench_help_command(command);
    else if (!is_muted)
        status = command->run(&arguments, error);
    free(arguments.list);
    return status;
}

int main(int argc, char **argv)
{
    struct quench_error error = {0};
    int status = dispatch(argv + (argc > 0), &error);
    if ((fflush(stdout) != 0 || ferror(stdout)) && status == QUENCH_OK)
        status = quench_fail(&error, "cannot write the output: %s", strerror(errno));
    if (status != QUENCH_OK && error.message[0])
        fprintf(stderr, "quench: %s\n", error.message);
    return status;
}
