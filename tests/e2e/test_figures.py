"""quench plot, report and refine."""
import base64
import html
import json
import os
import re
import shutil
import subprocess
from collections import Counter
from xml.etree import ElementTree

import h5py
import matplotlib
import matplotlib.image
import numpy as np
import pytest

from built_package import pq

MAP = """
# </pre><script>document.title = "hacked"</script> {x}
model: {type: square-well, lambda: [0.1, 0.15, 0.3]}
system: {start: fcc-cluster, particles: 55, packing_fraction: 0.1, temperature: [0.2, 0.5, 2]}
run: {sweeps: 1500, samples: 5, replicas: 2, frames: 3}
"""


@pytest.fixture(scope="module")
def result(module_quench):
    return module_quench.run(MAP)


def words(quench, *arguments):
    """Mathematics comes letter by letter, each on a line of its own."""
    quench("plot", *arguments, "-o", "figure.svg")
    root = ElementTree.parse(quench.folder / "figure.svg").getroot()
    return re.sub(r"\n *", "", "".join(root.itertext())).replace("\xa0", " ")


def test_a_map_shows_each_points_value_in_its_place(quench, result):
    quench("plot", result, "-o", "map.png")
    image = matplotlib.image.imread(quench.folder / "map.png")[..., :3]
    with h5py.File(result) as file:
        values = file["map_" + file.attrs["usual_map"]][...]
    height, width, _ = image.shape
    for row, column, value in (0.8, 0.2, values[0, 0]), (0.2, 0.65, values[2, 2]):
        np.testing.assert_allclose(image[int(row * height), int(column * width)],
                                   matplotlib.colormaps["viridis"](value)[:3], atol=0.01)
    assert values[0, 0] > 0.7 > values[2, 2]
    quench("plot", result, "-o", "map.pdf")
    assert (quench.folder / "map.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize("arguments, expected", [
    (["regime"], ["crystal", "range λ (σ)", "temperature T (ε/kB)"]),
    (["energy", "--series"], ["energy per particle u (ε)", "time t (t0)", "λ = 0.15"]),
    (["pathway", "--at", "lambda=0.1"], ["n200", "T = 0.5"]),
    (["sizes", "--at", "temperature=2"], ["cluster size counts"]),
    (["snapshot", "--at", "lambda=0.3,temperature=0.2", "--replica", "1"], ["polytetrahedral"]),
    (["seconds"], ["CPU time (s)", "range λ (σ)"]),
    (["--at", "model.lambda=0.3"], ["temperature T", "ordered fraction"]),
    (["crystal_yield", "--time", "1"], ["high in dense fluids", "at time"]),
    (["regime", "--at", "lambda=0.3,temperature=2"], ["gas"]),
])
def test_figures_are_labelled(quench, result, arguments, expected):
    text = words(quench, result, *arguments)
    assert "_" not in text
    for each in expected:
        assert not Counter(each) - Counter(text) and each.split()[0] in text, text


@pytest.mark.parametrize("job, expected", [
    ("model: {type: lattice-gas, side: 16}\nsystem: {density: 0.2, temperature: 0.3}", "domain"),
    ("model: {type: capsid, binding: [10, 14]}\nsystem: {particles: 30, density: 0.1}", "capsid"),
    ("model: {type: salr}\nsystem: {particles: 30, density: 0.05, temperature: 0.3}",
     "low-symmetry"),
    ("model: {type: square-well, lambda: [0.005, 0.02, 0.1, 1]}\nmethod: {type: [spmc, vmmc]}\n"
     "system: {particles: 30, density: 0.1, temperature: [0.3, 0.4, 2]}", "type = spmc"),
])
def test_each_model_has_a_usual_figure(quench, job, expected):
    assert expected in words(quench, quench.run(job + "\nrun: {sweeps: 4, samples: 2}"))


def test_a_size_seen_once_does_not_stretch_the_axis(quench):
    path = quench.run("model: {type: lattice-gas, side: 32}\n"
                      "system: {density: 0.2, temperature: 0.2}\n"
                      "run: {sweeps: 2, samples: 1, replicas: 10}")
    with h5py.File(path, "r+") as file:
        file["group_size_counts"][...] = 2
        file["group_size_counts"][:, -1] = np.arange(10) == 1
    assert 0.01 < pq.plot(path, "group_size_counts").axes[0].get_ylim()[0] < 0.1


def test_unfinished_points_are_marked(quench):
    quench.run(MAP, "--shard", "0/3")
    quench("gather", "job.yaml", status=None)
    text = words(quench, "job.h5")
    assert "not run" in text or "some replicas" in text
    quench("report", "job.h5", "-o", "report.html")


@pytest.mark.parametrize("arguments, expected", [
    (["enrgy", "-o", "a.png"], "did you mean energy?"),
    (["--size", "3furlongs", "-o", "a.png"], "--size takes numbers"),
    (["-o", "a.jpg"], ".png, .pdf or .svg"),
    (["-o", "nowhere/a.png"], "cannot write nowhere/a.png"),
    (["--at", "lambda=0.2", "-o", "a.png"], "there are: 0.1 0.15 0.3"),
    (["positions", "-o", "a.png"], "not a series, map or distribution"),
])
def test_bad_requests_are_explained_and_leave_no_file(quench, result, arguments, expected):
    assert expected in quench("plot", result, *arguments, status=2).stderr
    assert not list(quench.folder.iterdir())


def test_without_python_it_says_what_to_install(quench, result):
    done = quench("plot", result, "-o", "a.png", status=1, env={"QUENCH_PYTHON": "/bin/false"})
    assert "python3-matplotlib" in done.stderr


DRIVER = """<script>
const seen = [], picture = (id) => $(id).toDataURL(), box = $("map").getBoundingClientRect();
const note = () => seen.push([$("point").textContent, $("value").textContent,
                              $("replicas").rows.length, picture("map"), picture("frame")]);
note();
$("map").dispatchEvent(new MouseEvent("click", {clientX: box.left + 0.7 * box.width,
                                                clientY: box.top + 0.2 * box.height}));
note();
$("quantity").value = "energy";
$("sample").value = 2; $("sample").dispatchEvent(new Event("input"));
note();
$("frame").dispatchEvent(new PointerEvent("pointermove", {buttons: 1, movementX: 50}));
note();
$("play").click();
const reel = [];
for (; playing; nextFrame()) reel.push([$("classes").textContent, picture("frame")]);
$("job").textContent = JSON.stringify({seen, reel, end: picture("frame"),
                                       title: document.title, job: $("job").textContent});
</script></body>"""


def test_the_report_answers_clicks_in_a_browser(quench, result):
    if not shutil.which("chromium"):
        pytest.skip("Chromium is absent")
    quench("report", result, "-o", "report.html")
    page = (quench.folder / "report.html").read_text()
    assert not re.search(r"(src|href)=|https?://", page)
    quench.write("driven.html", page.replace("</body>", DRIVER))
    dom = subprocess.run(
        ["chromium", "--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
         "--disable-background-networking", "--disable-component-update", "--disable-sync",
         f"--user-data-dir={quench.folder}/profile", *["--no-sandbox"] * (os.geteuid() == 0),
         "--dump-dom", (quench.folder / "driven.html").as_uri()],
        capture_output=True, text=True, timeout=600).stdout
    outcome = json.loads(html.unescape(re.search(r'<pre id="job">(.*?)</pre>', dom, re.S)[1]))
    first, clicked, earlier, turned = outcome["seen"]
    assert outcome["title"] == "job.h5" and outcome["job"].strip() == MAP.strip()
    assert (first[0], clicked[0]) == ("lambda = 0.1, temperature = 0.2",
                                      "lambda = 0.3, temperature = 2")
    with h5py.File(result) as file:
        for shown, stored in ((first, file["map_ordered_fraction"][0, 0]),
                              (earlier, file["energy"][2, 2, :, 2].mean())):
            assert float(shown[1].split(": ")[1].split()[0]) == pytest.approx(stored, abs=1e-3)
    assert clicked[2] == 3 and clicked[4] != first[4] and earlier[3] != clicked[3]
    assert turned[4] != earlier[4] == clicked[4]
    notes, pictures = zip(*outcome["reel"])
    assert [note[:12] for note in notes] == [f"Frame {k} of 4" for k in (1, 2, 3)]
    assert len({*pictures, outcome["end"]}) == 4 and outcome["end"] == turned[4]


def test_the_reports_classes_are_those_of_the_run(quench, result):
    quench("report", result, "-o", "report.html")
    page = (quench.folder / "report.html").read_text()
    frames = json.loads(re.search(r'application/json">(.*?)</script>', page, re.S)[1])["frames"]
    shares = [[np.mean(np.frombuffer(base64.b64decode(frame["kinds"]), "u1") == 4)
               for frame in point] for point in frames]
    with h5py.File(result) as file:
        paper, ordered = (file[name][..., -1].reshape(9, 2)
                          for name in ("crystal_yield", "ordered_fraction"))
    agree = abs(paper - ordered) <= np.minimum(0.1, paper / 2)
    np.testing.assert_allclose(shares, np.where(agree, paper, ordered))


def test_refine_adds_work_at_the_edge_within_its_budget_and_reuses_the_rest(quench, result):
    planted = shutil.copy(result, quench.folder / "planted.h5")
    with h5py.File(planted, "r+") as file:  # a second a trajectory, and an edge between 0.5 and 2
        file["seconds"][...], file["analysis_seconds"][...] = 1, 0
        file["map_ordered_fraction"][...] = [1, 1, 0]
        file["map_ordered_fraction_error"][...] = 0
        file["map_ordered_fraction_error"][1, 1] = 0.9
    quench("refine", planted, "--budget", 20.5 / 3600, "-o", "more.yaml")
    quench("run", "more.yaml", "--reuse", result)
    with h5py.File(quench.folder / "more.h5") as new, h5py.File(result) as old:
        assert new["replica_count"][...].sum() == 18 + 20 and new["replica_count"][4] > 2
        assert np.all((new["temperature"][9:] > 0.5) & (new["temperature"][9:] < 2))
        assert len(new["temperature"]) > 11
        np.testing.assert_array_equal(new["seconds"][:9, :2], old["seconds"][...].reshape(9, 2))
    assert "ordered fraction" in words(quench, "more.h5")
    quench("refine", "more.h5", "--budget", 1, "-o", "again.yaml")
    quench("plan", "again.yaml", "--seconds", 0.1)
    assert "exists" in quench("refine", "more.h5", "--budget", 1, "-o", "more.yaml",
                              status=2).stderr
    assert "too small for any useful" in quench("refine", planted, "--budget", 1e-9, "-o",
                                                "none.yaml", status=2).stderr
