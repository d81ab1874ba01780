/* Running another program beside a benchmark. */
#ifndef QUENCH_TESTS_PEER_H
#define QUENCH_TESTS_PEER_H

/* The number on the last line that the program prints, or NaN. The list ends with NULL. */
double peer_figure(char *const arguments[]);

#endif
