"""Why a figure has no values to show."""
import numpy as np

from quench.result import Array, Result, text_of

FAILED = 3  # of the dataset `status`

# By how a dataset's name begins.
REASONS = {
    "nucleat": "no replica has nucleated in the time that it ran, or all began as crystals; the "
               "map nucleation_rate gives upper bounds",
    "coexisting_": "no point has coexisting phases; the map {state} says what became of them",
    "tau_alpha": "F(q, t) has not fallen to 1/e anywhere; run for longer",
    "diffusion_": "the particles have not begun to diffuse; run for longer",
    "mean_": "there are too few samples after run.equilibrate for a time average; take more",
    "largest_cluster_gyration": "the largest cluster wraps round the box at every point",
    "critical_size": "no calculation has reached its target; the map rate_outcome says why",
}


def why_empty(result: Result, name: str, points: Array) -> str:
    stem = name.removeprefix("map_")
    heading = f"No values of {result.label(name, False).partition(' (')[0]}"
    wanted = int(result.read("replica_count")[points].sum())
    failed = result.read("status")[points] == FAILED
    if not result.done[points].any():
        if failed.any() and "failure" in result:
            first = text_of(result.read("failure")[points][failed][0])
            return f"{heading}: {failed.sum()} of {wanted} trajectories failed: {first[:200]}"
        goal = "reached that time" if result.moment == "time" else "finished"
        return f"{heading}: none of the {wanted} trajectories has {goal}; see `quench status`."
    whole = name.removesuffix("_error")
    if whole != name and whole in result and np.isfinite(result.read(whole)[points]).any():
        return f"{heading}: an error needs two finished replicas; raise run.replicas."
    if stem in result and np.isfinite(result.read(stem)).any() and len(points) < result.count and (
            not np.isfinite(result.read(stem)[points]).any()):
        return f"{heading}: only other points of this file have it."
    state = "gibbs_state" if "gibbs_state" in result else "slab_state"
    reason = next((why for start, why in REASONS.items() if stem.startswith(start)), "")
    return f"{heading}: " + (reason.format(state=state) or "no finished replica has a value; the "
                             "runs may be too short, or it may not apply to them") + "."
