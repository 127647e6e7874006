"""Threads, forks, pickles, Ctrl-C, and what is left behind."""

import concurrent.futures
import copy
import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import time

import joblib
import numpy as np
import psutil
import pytest
from conftest import sheet, start_python, write_vtk

import cphm
from cphm import _program

V, F = sheet(11)
ALL_PAIRS = np.linalg.norm(V[:, None] - V, axis=2)

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs fork and signals")
pytestmark = pytest.mark.filterwarnings("ignore:.*use of fork:DeprecationWarning")


def wait_until(holds):
    deadline = time.monotonic() + 60
    while not holds():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def program():
    return psutil.Process(_program.current()._process.pid)


def has_ended(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def wait_until_busy(process):
    idle = process.cpu_times().user
    wait_until(lambda: process.cpu_times().user > idle + 0.2)


@pytest.fixture
def endless_call():
    """A call that is under way in another thread, until the program is killed."""
    solver = cphm.Solver(cphm.mesh(*sheet(200, 0.1)), "exact")
    with concurrent.futures.ThreadPoolExecutor() as pool:
        process = program()
        future = pool.submit(solver.region_matrix, np.ones(40_000), "mean")
        try:
            wait_until_busy(process)
            yield future
        finally:
            if process.is_running():
                process.kill()


def test_threads(exact):
    fresh = copy.deepcopy(exact)  # so that the threads race to make it too
    with concurrent.futures.ThreadPoolExecutor(8) as pool:
        np.testing.assert_allclose(list(pool.map(fresh.distance, range(121))), ALL_PAIRS, atol=1e-12)
        near = list(pool.map(lambda i: fresh.distance(0, max_distance=0.05 + i / 10), range(10)))
    assert [np.isfinite(d).sum() for d in near] == [(ALL_PAIRS[0] < 0.05 + i / 10).sum() for i in range(10)]


@posix
def test_fork_with_a_call_in_flight(exact, endless_call):
    field, context = exact.solve(0), multiprocessing.get_context("fork")

    def check():
        np.testing.assert_allclose([field.distance(), exact.distance(1)], ALL_PAIRS[:2], atol=1e-12)

    children = [context.Process(target=check) for _ in range(3)]
    for child in children:
        child.start()
    for child in children:
        child.join(60)
    assert [child.exitcode for child in children] == [0, 0, 0]
    check()
    assert not endless_call.done()


@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods())
def test_pools(exact, method):
    with multiprocessing.get_context(method).Pool(2) as pool:
        np.testing.assert_allclose(pool.map(exact.distance, range(121)), ALL_PAIRS, atol=1e-12)
        with pytest.raises(cphm.Error, match="no vertex 500"):
            pool.apply(exact.distance, [500])


def test_joblib(exact):
    rows = joblib.Parallel(2, max_nbytes=100)(joblib.delayed(exact.distance)(i) for i in range(4))
    np.testing.assert_allclose(rows, ALL_PAIRS[:4], atol=1e-12)


def test_a_pickle_needs_no_file(tmp_path):
    mesh = write_vtk(tmp_path / "mesh.vtk", V, F, {"tag": np.arange(121)})
    np.save(tmp_path / "speed.npy", np.full(121, 2))
    np.save(tmp_path / "cut.npy", np.arange(121) == 120)
    np.save(tmp_path / "edge.npy", V[:, 0] == 0)
    x, y, z = np.mgrid[-6:7, -6:7, -6:7]
    np.save(tmp_path / "ball.npy", np.sqrt(x * x + y * y + z * z))
    solver = cphm.Solver(cphm.open(mesh).exclude(tmp_path / "cut.npy"), speed=tmp_path / "speed.npy")
    objects = solver, solver.solve(tmp_path / "edge.npy"), cphm.open(tmp_path / "ball.npy", level=4)
    for file in list(tmp_path.iterdir()):
        file.unlink()
    write_vtk(mesh, 3 * V, F)  # another surface at the same path
    with start_python(
        """
        import pickle
        solver, field, ball = pickle.loads(bytes.fromhex(sys.stdin.read()))
        print(*solver.distance("tag=0", at=[10, 120]), field.distance(10), ball.area)
        """,
        stdin=subprocess.PIPE,
    ) as child:
        printed, _ = child.communicate(pickle.dumps(objects).hex(), timeout=60)
    assert list(map(float, printed.split())) == pytest.approx([0.5, np.inf, 0.5, objects[2].area])


@posix
@pytest.mark.parametrize("work", ["solver.region_matrix(np.ones(40_000), 'mean')", "cphm.Solver(solver.surface, dx=0.0015).distance(0)"])
def test_ctrl_c_stops_the_work_and_leaves_the_solver_usable(work):
    script = f"""
        import signal
        signal.signal(signal.SIGINT, signal.default_int_handler)
        solver = cphm.Solver(cphm.mesh(*sheet(200, 0.1)), "exact")
        before, pid = solver.distance(0), cphm._program.current()._process.pid
        try:
            print(pid, flush=True)
            {work}
        except KeyboardInterrupt:
            print((solver.distance(0) == before).all(), pid == cphm._program.current()._process.pid, flush=True)
        input()
    """
    with start_python(script, stdin=subprocess.PIPE, start_new_session=True) as child:
        try:
            process = psutil.Process(int(child.stdout.readline()))
            wait_until_busy(process)
            process.send_signal(signal.SIGINT)  # as Jupyter does
            os.killpg(child.pid, signal.SIGINT)  # as a terminal does
            assert child.stdout.readline() == "True True\n"
            wait_until(lambda: process.cpu_percent(0.2) == 0)
        finally:
            child.kill()


@posix
def test_interrupts_at_any_moment():
    script = """
        import random, signal
        vertices, faces = sheet(60)
        solver, interrupts = cphm.Solver(cphm.mesh(vertices, faces), "graph"), 0
        want = solver.distance(0)
        signal.signal(signal.SIGALRM, signal.default_int_handler)
        random.seed(1)
        for _ in range(200):
            try:
                signal.setitimer(signal.ITIMER_REAL, random.uniform(1e-5, 4e-3))
                for _ in range(5):
                    solver.solve(1).distance(vertices), solver.matrix(rows=slice(40))
            except KeyboardInterrupt:
                interrupts += 1
            assert (solver.distance(0) == want).all()
        print(interrupts)
    """
    with start_python(script) as child:
        try:
            assert int(child.communicate(timeout=120)[0]) > 100
        finally:
            child.kill()


def test_a_crash_is_an_exception_and_later_calls_recover(exact, endless_call):
    field = exact.solve(0)
    program().kill()
    with pytest.raises(RuntimeError, match="the cphm program (was killed|ended).*starts it again"):
        endless_call.result(60)
    np.testing.assert_allclose([field.distance(), exact.distance(1)], ALL_PAIRS[:2], atol=1e-12)


def test_a_missing_program_is_named():
    with start_python("cphm._program.EXECUTABLE /= 'none'; cphm.open('sphere')", stderr=subprocess.STDOUT) as child:
        assert "install cphm again" in child.communicate(timeout=60)[0]


def test_garbage_collection_frees_the_programs_memory():
    program().kill()
    wait_until(lambda: _program._current.ended)
    cphm.mesh(V, F)
    process = program()
    empty = process.memory_info().rss
    field = cphm.Solver(cphm.mesh(*sheet(400)), "exact").solve(0, max_distance=0.1)
    kept = [cphm.mesh(*sheet(400)) for _ in range(3)]
    used = process.memory_info().rss - empty
    assert used > 80e6
    del field, kept
    wait_until(lambda: process.memory_info().rss - empty < used / 4)


@posix
@pytest.mark.parametrize("end", ["exit", "kill", "kill beside a fork", "kill beside a fork in C"])
def test_nothing_outlives_its_owner(end, tmp_path):
    script = """
        import ctypes, os, threading
        solver = cphm.Solver(cphm.mesh(*sheet(200, 0.1)), "exact")
        threading.Thread(target=solver.region_matrix, args=[np.ones(40_000), "mean"], daemon=True).start()
        if "fork" in sys.argv[1] and (ctypes.PyDLL(None).fork if "in C" in sys.argv[1] else os.fork)() == 0:
            ctypes.PyDLL(None).getchar()
            os._exit(0)
        print(cphm._program.current()._process.pid, flush=True)
        sys.stdin.read()
    """
    with start_python(script, end, stdin=subprocess.PIPE, stderr=subprocess.PIPE, env=os.environ | {"TMPDIR": str(tmp_path)}) as child:
        pid = int(child.stdout.readline())
        wait_until_busy(psutil.Process(pid))
        if end == "exit":
            assert child.communicate(timeout=60) == ("", "")
        child.kill()
        wait_until(lambda: has_ended(pid))
    assert not list(tmp_path.iterdir())


@posix
def test_the_bar_shows_on_a_terminal_only(capsys):
    import pty

    ours, theirs = pty.openpty()
    script = "cphm.Solver(cphm.mesh(*sheet(100, 0.1)), 'exact').region_matrix(np.ones(10_000), 'mean')"
    with start_python(script, stderr=theirs, env=os.environ | {"TERM": "xterm", "CPHM_PROGRESS": ""}) as child:
        os.close(theirs)
        try:
            shown = b""
            while b"matrix" not in shown or b"% |" not in shown:
                shown += os.read(ours, 1000)
        finally:
            child.kill()
            os.close(ours)
    bar = cphm._progress.Bar("solve")
    bar._due = 0
    bar.update("heat", 0.5)
    assert capsys.readouterr().err == ""
