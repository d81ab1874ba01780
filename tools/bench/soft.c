/* Nanoseconds per attempt for soft spheres, on an aggregate of 2,000 at T = 0.25 with steps of up
 * to 0.3. Run it from the project's root:
 *
 *     soft [--peer PROGRAM]
 *
 * A peer is run as PROGRAM FRAME ATTEMPTS with the dynamics of the first row: the 36-18 potential,
 * half rotations of up to 0.3 about a neighbour, Stokes drag and a size limit that rejects. Its
 * last line of output is its own nanoseconds per attempt. */
#include <math.h>
#include <stdio.h>

#include "support/peer.h"
#include "support/timing.h"

enum { ROUNDS = 5, ATTEMPTS = 50000 };

int main(int count, char **words)
{
    static const char *const rows[][3] = {
        {"36-18, vmmc, reject", "type: lennard-jones",
         "type: vmmc, size_limit: reject, pivot: neighbour, damping: stokes, step_shape: ball"},
        {"36-18, vmmc, force", "type: lennard-jones", "type: vmmc"},
        {"36-18, spmc", "type: lennard-jones", "type: spmc"},
        {"salr, vmmc, force", "type: salr", "type: vmmc"},
    };
    char frame[] = "tests/frames/sa-aggregate.xyz";
    char *peer = count == 3 && strcmp(words[1], "--peer") == 0 ? words[2] : NULL;
    if (count > 1 && !peer) {
        fprintf(stderr, "usage: soft [--peer PROGRAM]\n");
        return 2;
    }
    printf("Soft spheres, in nanoseconds per attempt\n%-20s", "");
    timing_print_heading();
    printf("%s\n", peer ? "     peer    ratio" : "");
    for (size_t row = 0; row < sizeof rows / sizeof *rows; row++) {
        struct timing timing = timing_open(rows[row][1], frame, "0.25", rows[row][2]);
        double theirs = NAN;
        for (unsigned round = 0; round < ROUNDS; round++) {
            timing_round(&timing, round, ATTEMPTS);
            if (peer && row == 0)
                theirs = fmin(theirs, peer_figure((char *[]){peer, frame, "20000", NULL}));
        }
        printf("%-20s", rows[row][0]);
        timing_print(&timing);
        if (!isnan(theirs))
            printf(" %8.0f %7.0fx", theirs, theirs / timing.best[timing.widest]);
        printf("\n");
        timing_close(&timing);
    }
    return 0;
}
