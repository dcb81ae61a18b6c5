"""Signals, threads, forks and memory, each in an interpreter of its own; and the package's two scripts."""

import os
import signal
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

import irrproj

# Only a hang takes so long.
PATIENCE = 300


def python(source: str) -> str:
    command = [sys.executable, "-c", textwrap.dedent(source)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


def test_other_threads_run_and_ctrl_c_stops_the_work() -> None:
    source = """
        import os, signal, threading, time
        import irrproj

        def interrupt_when_busy():
            start = time.process_time()
            while time.process_time() < start + 0.3:
                time.sleep(0.01)
            print(len(irrproj.decompose("(1,2,3)")))
            os.kill(os.getpid(), signal.SIGINT)

        def is_busy():
            start = time.process_time()
            time.sleep(0.2)
            return time.process_time() > start + 0.005

        signal.signal(signal.SIGINT, signal.default_int_handler)
        # The paper's loop is exponential in the rank, which is 28 here.
        artifact = irrproj.prepare([[*range(1, 55), 0], range(55)[::-1]])
        threading.Thread(target=interrupt_when_busy).start()
        try:
            irrproj.split(artifact, plain=True)
        except KeyboardInterrupt:
            while is_busy():
                pass
            print("stopped", irrproj.split(artifact).rank)
    """
    assert python(source) == "3\nstopped 28\n"


def test_a_lack_of_memory_is_an_exception() -> None:
    source = """
        import resource
        import numpy as np
        import irrproj

        large = irrproj.Action([np.roll(range(20), 1)] * 16).all_subsets()
        [used] = [int(line.split()[1]) << 10 for line in open("/proc/self/status") if "VmData" in line]
        _, hard = resource.getrlimit(resource.RLIMIT_DATA)
        resource.setrlimit(resource.RLIMIT_DATA, (used + (30 << 20), hard))
        for work in (lambda: irrproj.Action("(1,24)").all_subsets()), (lambda: large.images):
            try:
                work()
            except MemoryError as error:
                print(str(error).split()[0])
        resource.setrlimit(resource.RLIMIT_DATA, (hard, hard))
        print(large.images[0, 1])
    """
    # The first is refused by its estimate, and the second by the allocator.
    assert python(source).split() == ["an", "out", str(2**19)]


def test_a_lack_of_memory_for_a_copy_of_a_matrix_is_a_memory_error() -> None:
    source = """
        import resource
        import numpy as np, scipy.sparse
        import irrproj

        result = irrproj.decompose([[0]])
        count = 1 << 23
        matrix = scipy.sparse.csr_array((np.ones(count), np.zeros(count, np.int32), [0, count]))
        [used] = [int(line.split()[1]) << 10 for line in open("/proc/self/status") if "VmData" in line]
        _, hard = resource.getrlimit(resource.RLIMIT_DATA)
        resource.setrlimit(resource.RLIMIT_DATA, (used + (90 << 20), hard))
        try:
            result.blocks(matrix)
        except MemoryError as error:
            print(error)
    """
    assert python(source) == "out of memory for a copy of the argument\n"


def test_a_lack_of_memory_for_a_small_array_is_a_memory_error() -> None:
    source = """
        import resource
        import irrproj

        sites = irrproj.Action("(1,18)")
        sites.subsets(1)
        [used] = [int(line.split()[1]) << 10 for line in open("/proc/self/status") if "VmData" in line]
        _, hard = resource.getrlimit(resource.RLIMIT_DATA)
        resource.setrlimit(resource.RLIMIT_DATA, (used + (40 << 20), hard))
        kept = []
        try:
            while True:
                kept.append(sites.all_subsets())
        except MemoryError:
            kept.clear()
            print("refused")
    """
    assert python(source) == "refused\n"


def test_results_serve_forks_and_threads() -> None:
    source = """
        import multiprocessing, warnings
        from concurrent.futures import ThreadPoolExecutor
        import irrproj

        warnings.simplefilter("ignore", DeprecationWarning)
        result = irrproj.decompose(irrproj.Action("(1,2), (1,2,3,4,5)").tuples(2))

        def columns(label):
            return result[label].basis().shape[1]

        with multiprocessing.get_context("fork").Pool(2) as pool:
            print(pool.map(columns, "1456"), pool.apply(irrproj.decompose, ["(1,2,3)"]).basis().shape)
        with ThreadPoolExecutor(4) as threads:
            print(list(threads.map(columns, "1456")))
    """
    assert python(source) == "[1, 8, 5, 6] (3, 3)\n[1, 8, 5, 6]\n"


def test_the_number_of_threads() -> None:
    source = """
        import os
        import irrproj

        before = len(os.listdir("/proc/self/task"))
        irrproj.set_threads(5)
        irrproj.decompose("(1,2,3)")
        print(len(os.listdir("/proc/self/task")) - before)
    """
    assert python(source) == "5\n"


def test_a_panic_is_an_exception() -> None:
    solver = irrproj.decompose("(1,2)")._solver.native
    with pytest.raises(irrproj.Error, match="internal error"):
        solver.job("matrices", [(2, 0, 1)])
    assert len(solver.components()) == 2


def script(name: str) -> list[str]:
    """What pip's script for the program does."""
    return [sys.executable, "-c", f"import sys; from _irrproj.programs import {name}; sys.exit({name}())"]


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("split", ["g.sys", "--format", "json"]),
        ("split", ["--version"]),
        ("split", [os.fsdecode(b"missing\xff.sys")]),
        ("prepare", ["g.sys", "-o", "h.sys"]),
        ("prepare", ["g.txt", "--no-store", "-o", "/dev/full"]),
    ],
)
def test_a_script_does_what_the_program_does(name: str, arguments: list[str]) -> None:
    Path("g.txt").write_text("(1,2,3)")
    irrproj.prepare("g.txt").save("g.sys")
    ours, theirs = (
        subprocess.run(c + arguments, capture_output=True) for c in (script(name), [f"irrproj-{name}"])
    )
    assert (ours.returncode, ours.stdout, ours.stderr) == (theirs.returncode, theirs.stdout, theirs.stderr)


def test_a_script_ends_quietly_at_a_closed_pipe_or_an_interrupt() -> None:
    irrproj.prepare("(1,2,3)").save("g.sys")
    reader, writer = os.pipe()
    os.close(reader)
    closed = subprocess.run([*script("split"), "g.sys"], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (closed.returncode, closed.stderr) == (0, b"")

    # A job in the background inherits an ignored SIGINT.
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    os.mkfifo("slow")
    with subprocess.Popen([*script("prepare"), "slow", "-o", "h.sys"], stderr=subprocess.PIPE) as running:
        signal.signal(signal.SIGINT, earlier)
        # This returns when the program has begun to read.
        with open("slow", "wb"):
            running.send_signal(signal.SIGINT)
            _, messages = running.communicate(timeout=PATIENCE)
    # Where drafts need names, the program catches the signal to remove them.
    assert running.returncode in (-signal.SIGINT, 130) and messages == b""
    assert not Path("h.sys").exists()
