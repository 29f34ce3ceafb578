"""The command that the package brings, files, and the calls that mirror its subcommands."""

import json
import os
import subprocess
import sys
import tomllib
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse as sp

import p0lcp

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "examples/problems"
CASES = sorted(EXAMPLES.glob("*.json"))
if "P0LCP_CASES" in os.environ:
    CASES += sorted(Path(os.environ["P0LCP_CASES"]).glob("*.json"))


def command(*words):
    words = [sys.executable, "-m", "p0lcp", *map(str, words)]
    return subprocess.run(words, capture_output=True, text=True, check=False)


def test_version_and_exit_codes():
    version = tomllib.loads((ROOT / "Cargo.toml").read_text())["package"]["version"]
    assert p0lcp.__version__ == version
    assert command("--version").stdout == f"p0lcp {version}\n"
    assert command("solve", EXAMPLES / "infeasible.json").returncode == 1
    assert command("solve", EXAMPLES / "missing.json").returncode == 2


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_the_commands_answers(path):
    expected, data = (
        json.loads(command("solve", path, "--json").stdout),
        json.loads(path.read_text()),
    )
    problem = p0lcp.read(path)
    result = problem.solve()
    assert (result.status, result.x.tolist()) == (expected["status"], expected["x"])
    assert all(hasattr(result, name) for name in expected.keys() - {"format_version"})
    from_lists = p0lcp.solve(data["M"], data["d"], problem.lower, problem.upper)
    # Above 53 bits a file's decimals and their doubles are different problems.
    if result.bits == from_lists.bits == 53:
        assert (from_lists.status, from_lists.x.tolist()) == (expected["status"], expected["x"])


def test_files(tmp_path):
    workshop = p0lcp.read(EXAMPLES / "workshop.mps")
    result = workshop.solve(certify=True)
    assert (workshop.names, result.objective) == (["chairs", "tables"], pytest.approx(21))
    (tmp_path / "answer.json").write_text(result.to_json())
    assert p0lcp.verify(EXAMPLES / "workshop.mps", tmp_path / "answer.json").exact
    obstacle = p0lcp.read(EXAMPLES / "obstacle")
    solved = obstacle.solve()
    assert sp.issparse(obstacle.M)
    assert obstacle.M @ solved.x + obstacle.d == pytest.approx(solved.y, abs=1e-9)
    (tmp_path / "tenth.json").write_text('{"M": [[1]], "d": [-0.1]}')
    assert p0lcp.read(tmp_path / "tenth.json").solve(certify=True).certificate["x"] == [
        Fraction(1, 10)
    ]
    with pytest.raises(FileNotFoundError):
        p0lcp.read(tmp_path / "missing.json")
    with pytest.raises(ValueError, match=r"answer\.json"):
        p0lcp.read(tmp_path / "answer.json")


def test_classify():
    classes = p0lcp.classify(sp.csr_array([[1, -3], [0, 1]]))
    assert (classes["P"], classes["PSD"]) == (True, False)
    witness = p0lcp.classify([[1, 0], [0, -0.1]])["witnesses"]["P0"]
    assert (witness["indices"], witness["value"]) == ([1], Fraction(-0.1))
    assert p0lcp.classify(EXAMPLES / "contact.json")["PSD"]


def test_generate():
    problem = p0lcp.generate("p", 30, seed=2)
    assert isinstance(problem.M, np.ndarray)
    assert problem.solve().x == pytest.approx(problem.planted["x"], abs=1e-6)
    with pytest.raises(ValueError, match="skewed"):
        p0lcp.generate("psd", 6, skewed=True)
    assert sp.issparse(p0lcp.generate("psd", 30, solutions="segment", sparse=True).M)
    with pytest.raises(ValueError, match="p-star"):
        p0lcp.generate("unknown", 3)


def test_trace():
    problem = p0lcp.Problem(np.ones((2, 2)), [-2, -2])
    path = p0lcp.trace(problem, 1e-20, p=0.5, a=[1, 1], enclose=True, limit=True)
    last = path["points"][-1]
    assert path["complete"]
    assert abs(last["x"][0] - 1) < Decimal("1e-9")
    assert last["radius"] < Decimal("1e-20")
    assert path["limit"]["x"] == [1, 1]
