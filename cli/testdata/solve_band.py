"""Solves the paper's equations directly from an exported band, as docs/comparing.md does, and compares the result with the exported one."""

import sys

import numpy as np
import scipy.io
import scipy.sparse as sp
from scipy.sparse.linalg import spsolve

for path in sys.argv[1:]:
    b = scipy.io.loadmat(path, squeeze_me=True)
    n = len(b["nodes"])
    identity = sp.eye_array(n)
    M = b["E1"] @ b["L"] - b["gamma"] * (identity - b["E3"])
    u = spsolve((M + b["gamma"] * b["Eg"] - identity / b["dt"]).tocsc(), -b["u0"] / b["dt"])
    gradient = np.array([b["D" + axis] @ u for axis in "xyz"])
    X = -gradient / np.linalg.norm(gradient, axis=0)
    f = b["E3"] @ sum(b["D" + a] @ X[k] for k, a in enumerate("xyz")) - b["gamma"] * sum(b["G" + a] @ X[k] for k, a in enumerate("xyz"))
    ones = np.ones((n, 1))
    phi = spsolve(sp.block_array([[M, ones], [b["S"].mean(axis=0).reshape(1, n), None]], format="csc"), np.append(f, 0))[:n]

    off = np.abs(phi - b["phi"]).max() / phi.max()
    assert off < 1e-3, f"{path}: the distance is off by {off} of the largest"
    assert np.allclose(b["E3"] @ b["nodes"], b["mirror"]) and np.allclose(b["E1"] @ b["nodes"], b["mirror"])
    assert np.allclose(np.linalg.norm(b["cp"][b["ghost"] == 1], axis=1), 1)
    print(path, off)
