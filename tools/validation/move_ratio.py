#!/usr/bin/python3
"""Print Haxton et al.'s Fig. 13b as CSV: the accepted moves of one sphere of a tetrahedron, divided
by the accepted moves of the whole tetrahedron."""
import argparse

import h5py
import numpy as np


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("result", help="of jobs/haxton-2015/fig13ab-steps.yaml")
    arguments = parser.parse_args()
    with h5py.File(arguments.result) as result:
        if not {"edge", "step", "group_size_counts"} <= set(result):
            parser.error("the result must be of VMMC, with the axes edge and step")
        print("spheres,step,ratio,ratio_error")
        for edge, by_step in zip(result["edge"][:].astype(int), result["group_size_counts"]):
            spheres = edge * (edge + 1) * (edge + 2) // 6
            for step, counts in zip(result["step"], by_step):
                with np.errstate(divide="ignore", invalid="ignore"):
                    ratios = counts[:, 0] / counts[:, spheres - 1]
                    error = ratios.std(ddof=1) / np.sqrt(len(ratios))
                print(f"{spheres},{step:g},{ratios.mean():.4g},{error:.2g}")


if __name__ == "__main__":
    main()
