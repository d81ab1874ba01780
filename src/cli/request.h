/* From the command line to a campaign: what run, gather and plan have in common. */
#ifndef QUENCH_CLI_REQUEST_H
#define QUENCH_CLI_REQUEST_H

#include "cli/command.h"
#include "cli/progress.h"
#include "store/checksummed_file.h"

#define QUENCH_OPTION_OUTPUT                                                                       \
    {                                                                                              \
        .name = "output", .letter = 'o', .value = "OUT.h5",                                        \
        .help = "the result file; by default the job file's name with .h5, in this folder"         \
    }
#define QUENCH_OPTION_SET                                                                          \
    {                                                                                              \
        .name = "set", .value = "KEY=VALUE", .repeats = true,                                      \
        .help = "replace one of the job's values: --set model.lambda=0.1"                          \
    }

#define QUENCH_OPTION_REUSE                                                                        \
    {                                                                                              \
        .name = "reuse", .value = "OLD.h5", .repeats = true,                                       \
        .help = "copy matching tasks from another result instead of computing them again; repeat " \
                "the option to merge several results"                                              \
    }

struct quench_call {
    double began; /* by quench_wall_seconds */
    struct quench_communicator world;
    struct quench_request request;
    struct quench_display display;
    char output[QUENCH_PATH_SIZE];
};

typedef int quench_call_body(struct quench_call *call, const struct quench_arguments *arguments,
                             struct quench_error *error);

/* Joins the other ranks, fills in the job, --output, --set, --reuse and --fresh, and calls `body`,
 * which must give all ranks the same status. Rank 0 prints the error. */
int quench_call_with_job(const struct quench_arguments *arguments, quench_call_body *body,
                         struct quench_error *error);

/* The value of the option --NAME as a whole number from 1 to 1e7. */
int quench_parse_count(const char *name, const char *text, size_t *count,
                       struct quench_error *error);

#endif
