/* How libquench reports failure. It never prints and never exits. */
#ifndef QUENCH_ERROR_H
#define QUENCH_ERROR_H

/* Returned by every function that can fail; also the program's exit codes. */
enum quench_status {
    QUENCH_OK = 0,
    QUENCH_FAILED = 1,    /* the machine or the simulation failed */
    QUENCH_BAD_INPUT = 2, /* nothing was run or overwritten */
    QUENCH_STOPPED = 75,  /* stopped early with everything saved */
};

struct quench_error {
    int status;
    char key[64];       /* the job key at fault, such as "model.lambda", or empty */
    char message[1024]; /* the cause and the cure, with no final newline */
};

#endif
