"""`classify`, `generate` and `trace`. Each runs the command in a child process, so that its limits
and its choice of precision are the command's, and Ctrl-C ends even a long rational computation."""

import json
import os
import subprocess
import sys
from decimal import Decimal
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _native
from ._arrays import MatrixLike
from ._problem import FilePath, Problem, as_problem, read
from ._result import fraction

# Loads the native module alone, which spares the child the import of NumPy.
CHILD = """
import importlib.machinery, sys
loader = importlib.machinery.ExtensionFileLoader("_native", sys.argv[1])
module = loader.create_module(importlib.machinery.ModuleSpec("_native", loader, origin=sys.argv[1]))
loader.exec_module(module)
sys.exit(module.command(["p0lcp", *sys.argv[2:]]))
"""


def _run(words: list[str], flags: dict[str, Any]) -> str:
    given = {f"--{name.replace('_', '-')}": it for name, it in flags.items() if it is not None}
    words = words + [flag for flag, it in given.items() if it is True]
    words += [f"{flag}={it}" for flag, it in given.items() if not isinstance(it, bool)]
    command = [sys.executable, "-I", "-S", "-c", CHILD, str(_native.__file__), *words]
    done = subprocess.run(
        command, stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8", check=False
    )
    if done.returncode == 2:
        reason = done.stderr.rpartition("error: ")[2].partition("\n\n")[0]
        raise ValueError(reason.strip())
    if done.returncode != 0 and (done.returncode != 1 or not done.stdout):
        raise RuntimeError(f"p0lcp {words[0]} ended with {done.returncode}: {done.stderr}")
    return done.stdout


def _files(problem: Problem, folder: Path) -> list[str]:
    """The problem's own files, or new ones that hold its doubles exactly."""
    if problem._paths:
        return problem._paths
    m = _arrays.unpack(problem.n, problem._model.m())
    if _arrays.is_sparse(m):
        from scipy.sparse import save_npz

        save_npz(folder / "M.npz", m, compressed=False)
    else:
        np.save(folder / "M.npy", m)
    for name in ("d", "lower", "upper"):
        np.save(folder / f"{name}.npy", getattr(problem, name))
    return [str(folder)]


def classify(M: MatrixLike | Problem | FilePath, time_limit: float = 10.0) -> dict[str, Any]:
    """Decides exactly which classes M is in.

    "PSD", "P", "P0" and "sufficient" are each True, False, or None if undecided in the time.
    "tau" bounds the handicap. "witnesses" are in Fractions, with indices from 0.
    """
    if isinstance(M, Problem | str | os.PathLike):
        problem = as_problem(M)
    else:
        packed = _arrays.matrix("M", M)[0]
        problem = Problem(M, np.zeros(packed[0] if isinstance(packed, tuple) else len(packed)))
    with TemporaryDirectory() as folder:
        words = ["classify", *_files(problem, Path(folder))]
        classes = dict(json.loads(_run(words, {"time_limit": time_limit, "json": True})))
    for witness in filter(None, classes["witnesses"].values()):
        if "indices" in witness:
            witness["indices"] = [i - 1 for i in witness["indices"]]
        if "x" in witness:
            witness["x"] = list(map(fraction, witness["x"]))
        if "value" in witness:
            witness["value"] = fraction(witness["value"])
    return classes


def generate(
    kind: str,
    n: int,
    seed: int = 0,
    *,
    solutions: str | None = None,
    dimension: int | None = None,
    general: bool = False,
    skewed: bool = False,
    handicap: int | None = None,
    degenerate: bool = False,
    sparse: bool = False,
    symmetric: bool = False,
) -> Problem:
    """The problem of `p0lcp generate`, with what is known of its solutions in `planted`.

    `kind` is a class, such as "pd", "psd", "p", "p-star" or "p0", or a family, such as "murty".
    `solutions` is the shape of their set, such as "unique", "segment" or "ray".
    """
    flags: dict[str, Any] = {"n": n, "seed": seed, "solutions": solutions, "dimension": dimension}
    flags |= {"general": bool(general), "skewed": bool(skewed), "handicap": handicap}
    flags |= {"degenerate": bool(degenerate)}
    flags |= {"sparse": bool(sparse), "symmetric": bool(symmetric)}
    with TemporaryDirectory() as name:
        folder = Path(name)
        _run(["generate", kind], flags | {"folder": folder})
        found = read(folder / "M.mtx", folder / "d.mtx")
        planted = json.loads((folder / "planted.json").read_text(encoding="utf-8"))["planted"]
    m = found.M
    problem = Problem(m.toarray() if _arrays.is_sparse(m) and not sparse else m, found.d)
    for key, value in planted.items():
        if key.endswith("_support"):
            planted[key] = [i - 1 for i in value]
        elif isinstance(value, list):
            planted[key] = np.array(value, dtype=np.float64)
    problem.planted = planted
    return problem


def trace(
    problem: Problem | FilePath,
    to: float | str | None = None,
    *,
    a: ArrayLike | None = None,
    b: ArrayLike | None = None,
    c: ArrayLike | None = None,
    p: float | None = None,
    q: float | None = None,
    bits: int | None = None,
    per_decade: int | None = None,
    enclose: bool = False,
    limit: bool = False,
    time_limit: float | None = None,
) -> dict[str, Any]:
    """Follows the regularized central path down to theta = `to`, as `p0lcp trace --json` does.

    Each of "points" has "theta", "x", "y", "residual" and "error" in Decimals, and with `enclose`
    a proved "radius". With `limit`, "limit" has "x" and "exponents" in Fractions. Read "complete".
    """
    flags: dict[str, Any] = {"to": to, "p": p, "q": q, "bits": bits, "per_decade": per_decade}
    flags |= {"enclose": bool(enclose), "limit": bool(limit), "time_limit": time_limit}
    for name, value in {"a": a, "b": b, "c": c}.items():
        if value is not None:
            flags[name] = ",".join(map(repr, _arrays.spread(name, value, 1).tolist()))
    with TemporaryDirectory() as folder:
        words = ["trace", *_files(as_problem(problem), Path(folder))]
        path = dict(json.loads(_run(words, flags | {"json": True})))
    path["points"] = _numbers(path["points"], Decimal)
    if path.get("limit"):
        path["limit"] |= {key: _numbers(path["limit"][key], fraction) for key in ("x", "exponents")}
    return path


def _numbers(value: Any, convert: Any) -> Any:
    if isinstance(value, list):
        return [_numbers(entry, convert) for entry in value]
    if isinstance(value, dict):
        return {key: _numbers(entry, convert) for key, entry in value.items()}
    return convert(value) if isinstance(value, str) else value
