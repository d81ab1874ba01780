/* The lattice gas under both schemes of Whitelam et al. (2009), step by step as the paper has them.
 * It shares only its random numbers with the library. */
#ifndef QUENCH_TESTS_LITERAL_LATTICE_H
#define QUENCH_TESTS_LITERAL_LATTICE_H

#include <stdint.h>

#include <quench/frame.h>

enum lattice_scheme {
    SCHEME_APPENDIX,  /* eq. 17: a link needs the reverse move's consent */
    SCHEME_MAIN_TEXT, /* eq. 3: the acceptance pays for lopsided links, formed or failed */
};

struct literal_lattice;

/* The frame's particles are on whole-numbered sites. Groups of n are damped by n^-exponent. */
struct literal_lattice *literal_lattice_open(const struct quench_frame *frame, double temperature,
                                             double exponent, enum lattice_scheme scheme,
                                             unsigned seed);

/* Leaves the sites in a frame of the same size, and returns the moves of two or more particles. */
uint64_t literal_lattice_run(struct literal_lattice *lattice, uint64_t attempts,
                             struct quench_frame *frame);

void literal_lattice_close(struct literal_lattice *lattice);

#endif
