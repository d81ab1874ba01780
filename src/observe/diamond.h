/* Diamond and clathrates by CHILL+ (Nguyen and Molinero, J. Phys. Chem. B 119, 9369). */
#ifndef QUENCH_OBSERVE_DIAMOND_H
#define QUENCH_OBSERVE_DIAMOND_H

#include "particles/neighbours.h"

enum quench_network {
    QUENCH_NO_NETWORK,
    QUENCH_CUBIC_DIAMOND,
    QUENCH_HEXAGONAL_DIAMOND,
    QUENCH_CLATHRATE,
    QUENCH_NETWORKS
};

/* Writes each particle's enum quench_network. Only those with exactly four bonds have one. */
int quench_networks_find(const struct quench_frame *frame, const struct quench_graph *bonds,
                         uint8_t *network, struct quench_error *error);

#endif
