"""The wheel for this machine."""

import os
import pathlib
import subprocess
import sys
import venv

import numpy as np
import pytest

PROJECT = pathlib.Path(__file__).parents[1]
BUILD = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d"]


@pytest.mark.skipif(sys.platform == "win32", reason="knows only the layout of a POSIX environment")
def test_it_installs_and_runs_with_no_go(tmp_path):
    subprocess.run([*BUILD, tmp_path], cwd=PROJECT, check=True)
    (wheel,) = tmp_path.glob("*.whl")
    venv.create(tmp_path / "venv", symlinks=True)
    python, bare = tmp_path / "venv/bin/python", {"PATH": str(tmp_path / "venv/bin")}
    subprocess.run([sys.executable, "-m", "pip", "--python", python, "install", "--no-index", "--no-deps", wheel], env=bare, check=True)
    script = "sys.path.append(sys.argv[1]); import cphm; print(cphm.__file__, cphm.open('disk').tape([[0, 0, 0], [0.5, 0, 0]]).length)"
    numpy = pathlib.Path(np.__file__).parents[1]
    file, length = subprocess.check_output([python, "-c", "import sys;" + script, numpy], env=bare, cwd=tmp_path, text=True).split()
    assert file.startswith(str(tmp_path)) and float(length) == pytest.approx(0.5)
    line = ["cphm", "solve", "torus", "--source", "1.4,0,0"]
    distances = np.array(subprocess.check_output(line, env=bare | {"PYTHONPATH": str(numpy)}, cwd=tmp_path).split(), float)
    assert distances.min() < 0.1 and 2 < distances.max() < np.pi * 1.4


def test_a_build_with_no_go_says_so(tmp_path):
    done = subprocess.run([*BUILD, tmp_path], cwd=PROJECT, env=os.environ | {"PATH": ""}, capture_output=True, text=True)
    assert done.returncode != 0 and "needs Go on the PATH" in done.stderr
