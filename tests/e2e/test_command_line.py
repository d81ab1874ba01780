"""Options, help and the version."""
import re
import subprocess

import pytest


def test_version(quench):
    assert re.fullmatch(r"quench \d+\.\d+\.\d+ \(commit \w+\)\n", quench("--version").stdout)


def test_no_command_is_bad_input(quench):
    done = quench(status=2)
    assert done.stdout == "" and done.stderr == quench("--help").stdout


@pytest.mark.sanitized
def test_every_listed_command_and_topic_has_help(quench):
    commands, topics = quench("help").stdout.split("Commands:\n")[1].split("one of:\n")
    for command in re.findall(r"^  ([\w-]+)", commands, re.M):
        text = quench(command, "--help").stdout
        assert text.startswith(f"usage: quench {command}")
        assert quench("help", command).stdout.startswith(text)
    keys = quench("help", "keys").stdout
    for name in re.findall(r"[\w-]+", topics.split("sections")[1].split("Exit")[0]):
        assert name in quench("help", name).stdout or name.endswith("s")
    for key in set(re.findall(r"^\| `(\w+\.\w+)`", quench("help", "--format=markdown").stdout,
                              re.M)):
        assert f"  {key}" in keys


@pytest.mark.parametrize("topic", ["square-well", "Square_Well", "model", "model.lambda", "lambda"])
def test_help_gives_unit_bounds_and_default(quench, topic):
    text = " ".join(quench("help", topic).stdout.split())
    assert re.search(r"model\.lambda width .* \[sigma\] at least [\d.]+ and at most \d+ required",
                     text)


@pytest.mark.sanitized
@pytest.mark.parametrize("words, message", [
    ("rnu job.yaml", "did you mean 'run'?"),
    ("job.yaml", "quench run job.yaml"),
    ("help lamda", "did you mean 'lambda'?"),
    ("run", "usage: quench run JOB"),
    ("run a b", "unexpected argument 'b'"),
    ("run a --frsh", "did you mean '--fresh'?"),
    ("run a -fresh", "did you mean '--fresh'?"),
    ("run a --fresh=yes", "takes no value"),
    ("run a -o", "needs a value"),
    ("run a -o --fresh", "needs a value"),
    ("run a -ox --output=y", "given twice"),
    ("help -- --format", "no help on '--format'"),
])
def test_misuse_is_explained(quench, words, message):
    done = quench(*words.split(), status=2)
    assert message in done.stderr and done.stdout == ""


def test_ranks_speak_once(quench):
    assert quench("run", "a", "--frsh", ranks=3, status=2).stderr.count("unknown option") == 1
    assert quench("--version", ranks=2).stdout.count("quench") == 1


def test_a_full_disk_is_a_failure(quench):
    with open("/dev/full", "w") as full:
        assert "cannot write" in quench("help", stdout=full, status=1).stderr


@pytest.mark.parametrize("words, offer", [
    ("ru", "run"),
    ("run --fr", "--fresh"),
    ("run job.yaml --set model.lam", "model.lambda="),
    ("help square", "square-well"),
    ("run jo", ""),
])
def test_bash_completion(quench, words, offer):
    script = quench("help", "--format", "bash").stdout
    script += 'COMP_WORDS=("$0" "$@"); COMP_CWORD=$#; _quench; echo "${COMPREPLY[*]}"'
    out = subprocess.check_output(["bash", "-c", script, "quench", *words.split()], text=True)
    assert out.strip() == offer
