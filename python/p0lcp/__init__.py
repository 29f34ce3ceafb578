"""Linear complementarity problems: find x >= 0 with y = M @ x + d >= 0 and x @ y = 0.

>>> import p0lcp
>>> result = p0lcp.solve([[2, 0], [0, 1]], [-4, 1])
>>> result.status, result.x.round(8).tolist()
('solved', [2.0, 0.0])

Bad input raises ValueError or TypeError. A problem that is not solved raises nothing, so always
read the status.
"""

from ._batch import BatchResult, solve_batch
from ._gradients import DerivativeWarning
from ._native import VERSION as _VERSION
from ._nonlinear import Mismatch, check_jacobian, solve_nonlinear
from ._problem import Problem, Verdict, read, verify
from ._program import Program, solve_qp
from ._result import Result
from ._solve import solve
from ._solver import Solver
from ._study import classify, generate, trace

__version__ = _VERSION

__all__ = [
    "BatchResult",
    "DerivativeWarning",
    "Mismatch",
    "Problem",
    "Program",
    "Result",
    "Solver",
    "Verdict",
    "check_jacobian",
    "classify",
    "generate",
    "read",
    "solve",
    "solve_batch",
    "solve_nonlinear",
    "solve_qp",
    "trace",
    "verify",
]
