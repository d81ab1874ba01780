"""Figures at a journal's column width, their options, and drawing from Python."""
import io
import itertools
import shutil

import h5py
import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.text import Text

from built_package import pq

MAP = """
model: {type: square-well, lambda: [0.01, 0.0125, 0.015, 0.1, 0.3]}
system: {start: fcc-cluster, particles: 55, packing_fraction: 0.1, temperature: [0.2, 0.225, 2]}
run: {sweeps: 40, samples: 4, replicas: 2}
"""
POINTS = """
model: {type: square-well}
system: {particles: 30}
run: {sweeps: 2, samples: 1}
points:
  - {lambda: 0.1, temperature: 0.3, density: 0.1}
  - {lambda: 0.2, temperature: 0.5, density: 0.15}
  - {lambda: 0.3, temperature: 0.4, packing_fraction: 0.1}
"""
AT = {"lambda": 0.1}


@pytest.fixture(scope="module")
def result(module_quench):
    return module_quench.run(MAP)


def said(figure):
    return " ".join(" ".join(text.get_text().split()) for text in figure.findobj(Text))


def shown_ticks(axis):
    return [label.get_window_extent() for label in axis.get_ticklabels() if label.get_text()]


@pytest.mark.parametrize("name, options", [
    ("crystal_yield", {}), ("regime", {}), ("energy", {"series": True}), ("pathway", {"at": AT}),
    ("sizes", {"at": AT}), ("energy", {"at": {"temperature": 2}, "style": "ggplot"})])
def test_nothing_collides_or_is_cut_off_in_a_column(result, name, options):
    figure = pq.plot(result, name, size=3.4, **options)
    figure.savefig(io.BytesIO(), format="raw", dpi=figure.dpi)
    assert figure.get_figwidth() == 3.4
    for panel in figure.axes:
        for axis in panel.xaxis, panel.yaxis:
            assert not any(a.overlaps(b) for a, b in itertools.combinations(shown_ticks(axis), 2))
        assert not any(each.get_window_extent().overlaps(panel.get_tightbbox(None))
                       for each in figure.legends)
    assert len(shown_ticks(figure.axes[-1].xaxis) + shown_ticks(figure.axes[-1].yaxis)) > 1
    whole = figure.get_tightbbox()
    assert whole.min.min() > -0.01 and (whole.max < figure.get_size_inches() + 0.01).all()
    if options.get("series"):
        assert len({(panel.get_xlim(), panel.get_ylim()) for panel in figure.axes}) == 1


def test_the_command_line_sets_size_resolution_title_and_style(quench, result):
    quench.write("mine.mplstyle", "figure.facecolor: red\nimage.cmap: gray\n")
    quench("plot", result, "energy", "-o", "a.png", "--size", "7.62,5.08cm", "--dpi", 50, "--title",
           r"$\nonsense$", "--style", "mine.mplstyle", "--range=-100,-99", "--at", "particles=55",
           "--at", "start=fcc-cluster", "--axes", "temperature,lambda")
    image = matplotlib.image.imread(quench.folder / "a.png")
    assert image.shape == (100, 150, 4) and image[0, 0].tolist() == [1, 0, 0, 1]
    assert image[45, 80].tolist() == [1, 1, 1, 1]


def test_it_draws_on_the_callers_axes_and_leaves_the_settings(result):
    before, figure = dict(matplotlib.rcParams), Figure()
    left, right = figure.subplots(1, 2)
    with pq.open(result) as data:
        assert pq.plot(data, "energy", ax=left, range=(-3, None), title="mine") is figure
        np.testing.assert_array_equal(left.collections[0].get_array().ravel(),
                                      data.map_energy.values.T.ravel())
        with pytest.raises(pq.BadInput, match="whole dataset"):
            pq.plot(data.isel(temperature=0))
    assert left.collections[0].norm.vmin == -3 and left.get_title() == "mine"
    pq.plot(result, "energy", series=True, at=AT, ax=right, range=(-5, 0))
    assert len(right.lines) == 3 and right.get_ylim() == (-5, 0) and right.get_legend()
    assert dict(matplotlib.rcParams) == before and not figure.legends


@pytest.mark.parametrize("options, message", [
    ({"name": "energy", "series": True, "ax": Figure().subplots()}, "has 5 panels"),
    ({"size": 0.1}, "from 1 to 100 inches"), ({"dpi": 1e9}, "dots per inch"),
    ({"size": (90, 90), "output": "never.png"}, "million pixels"), ({"range": (1, 0)}, "must rise"),
    ({"name": "regime", "range": (0, 1)}, "no range"), ({"style": "gplot"}, "did you mean ggplot"),
    ({"axes": "lamda,temperature"}, "did you mean lambda"),
    ({"axes": "particles"}, "at least two values"),
    ({"name": "pathway", "axes": "lambda"}, "is for a map"), ({"replica": 2}, "has 0 to 1")])
def test_bad_options_are_explained(result, options, message):
    with pytest.raises(pq.BadInput, match=message):
        pq.plot(result, **options)


def test_any_two_parameters_of_listed_points_are_axes(quench):
    path = quench.run(POINTS)
    panel, _ = pq.plot(path, "energy", axes=["packing_fraction", "method.step"]).axes
    np.testing.assert_allclose(panel.collections[0].get_offsets(),
                               [[0.1 * np.pi / 6, 0.2], [0.15 * np.pi / 6, 0.4], [0.1, 0.6]])
    assert panel.get_xlabel() == r"packing fraction $\phi$"


def test_a_map_without_values_says_why(quench, result):
    path = shutil.copy(result, quench.folder / "empty.h5")
    with h5py.File(path, "r+") as file:
        file["nucleation_time"][...] = file["map_nucleation_time"][...] = np.nan
    figure = pq.plot(path, "nucleation_time")
    assert "no replica has nucleated" in said(figure) and not figure.axes[0].axison
    with h5py.File(path, "r+") as file:
        file["status"][...], file["map_energy"][...] = 0, np.nan
    assert "none of the 30 trajectories has finished" in said(pq.plot(path, "energy"))


def test_a_pathway_loses_its_noise_and_keeps_its_corner():
    from quench.figures import paths
    clean = np.repeat([[0, 0], [0.5, 0], [1, 0], [1, 0.5], [0.5, 1]], [300, 1, 300, 1, 300], 0)
    line = paths.rounded(paths.waypoints(
        clean + np.random.default_rng(1).normal(0, 0.02, clean.shape)))
    assert np.hypot(*np.diff(line, axis=0).T).sum() < 2.4  # the clean one has 2.2, the noisy 32
    assert np.hypot(*(line - [1, 0]).T).min() < 0.12 and np.hypot(*(line[-1] - [0.5, 1])) < 0.03


def test_the_largest_cluster_is_whole_though_most_particles_are_elsewhere():
    from quench.figures import frames
    chain = np.c_[np.arange(-7, 8.0), np.zeros((15, 2))]
    gas = 6 + 2 * np.indices((4, 4, 4)).reshape(3, -1).T
    frame = pq.Frame(np.r_[gas, chain], 20)
    found = pq.analyze(frame, bond=1.1)
    scene = frames.scene_of(frame, found["structure"], found["cluster"] == 0)
    np.testing.assert_allclose(scene.frame.positions[64:], chain + 10)


@pytest.mark.parametrize("height", [1, 0.5, 0, -0.3])
def test_a_patch_covers_what_it_does_in_three_dimensions(height):
    from matplotlib.path import Path
    from quench.figures import snapshots
    direction = np.array([0.6, -0.8, 0]) * np.sqrt(1 - height**2) + [0, 0, height]
    seen = np.random.default_rng(2).normal(size=(4000, 3))
    seen = np.c_[seen[:, :2], abs(seen[:, 2])] / np.linalg.norm(seen, axis=1)[:, None]
    is_clear = (abs(np.arccos(seen @ direction) - 0.8) > 0.04) & (seen[:, 2] > 0.2)
    inside = Path(snapshots.cap_outlines(direction[None], 0.8)[0]).contains_points(seen[:, :2])
    np.testing.assert_array_equal(inside[is_clear], (seen @ direction > np.cos(0.8))[is_clear])


def test_species_are_drawn_by_name_at_their_own_diameters():
    frame = pq.Frame([[1, 1], [3, 1]], 6, diameters=[0.5, 1], species=["$mall", "big"])
    figure = pq.snapshot(frame, 1.1)
    assert [text.get_text() for text in figure.legends[0].texts] == ["big", r"\$mall"]
    assert sorted(2 * figure.axes[0].collections[0]._widths) == [0.5, 1]
