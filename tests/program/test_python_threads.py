"""The Python package in threads, at Ctrl-C and at the interpreter's end."""

import os
import signal
import subprocess
import sys
import time

import pytest

from harness import ROOT
from helpers import as_json, execute

pytestmark = pytest.mark.usefixtures("compiled_module")

START = """
import adsweep, signal, threading, time
signal.signal(signal.SIGINT, signal.default_int_handler)
adsweep.early("cosh(x)")
def endless(*_):
    return adsweep.evolve("cosh(x)", u0=0.2, points=16385, max_work=1e14)
"""


def after_ctrl_c(code):
    """The exit code and both outputs of a script that gets Ctrl-C once it has printed a line."""
    with subprocess.Popen([sys.executable, "-Bc", START + code], cwd=ROOT / "python", text=True,
                          stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        try:
            process.stdout.readline()
            time.sleep(0.4)
            process.send_signal(signal.SIGINT)
            printed, complaints = process.communicate(timeout=30)
            return process.returncode, printed, complaints
        finally:
            process.kill()


@pytest.mark.parametrize("work", ["endless()", "adsweep.tune('cosh(x)')",
                                  "adsweep.early('cosh(x)', terms=2)"])
def test_a_daemon_thread_lets_the_interpreter_end(work):
    execute(sys.executable, "-Bc", START + f"""
def work():
    while True:
        {work}
for _ in range(2):
    threading.Thread(target=work, daemon=True).start()
class SlowEnd:
    def __del__(self, sleep=time.sleep):
        sleep(0.3)
slow_end = SlowEnd()
time.sleep(0.1)""", cwd=ROOT / "python")


@pytest.mark.parametrize("pool", [
    "from concurrent.futures import ThreadPoolExecutor as Pool",
    "from multiprocessing.pool import ThreadPool as Pool"])
def test_ctrl_c_stops_a_pool_of_threads(pool):
    code, printed, _ = after_ctrl_c(pool + """
ended = threading.Semaphore(0)
def work(_):
    try:
        endless()
    except adsweep.Interrupted:
        ended.release()
try:
    with Pool(2) as pool:
        print(flush=True)
        list(pool.map(work, range(6)))
except KeyboardInterrupt:
    ended.acquire(), ended.acquire()
    with Pool(1) as pool:
        print(*(task.status for task in pool.map(adsweep.tune, ["cosh(x)"])))
    raise""")
    assert (code, printed) == (-signal.SIGINT, "ok\n")


def test_a_script_with_its_own_answer_to_ctrl_c_goes_on_computing():
    assert after_ctrl_c("""
pressed = threading.Event()
signal.signal(signal.SIGINT, lambda *_: pressed.set())
worker = threading.Thread(target=endless, daemon=True)
worker.start()
print(flush=True)
pressed.wait()
worker.join(0.5)
print(worker.is_alive())""") == (0, "True\n", "")


# Signals are checked ten times a second, so each state must take well over five such checks.
SLOW = "(" + " + ".join(f"BesselJ[0,{k}e6*VARIABLE]" for k in range(1, 7)) + ")"


@pytest.mark.parametrize("state", [f"'b=1e-3*{SLOW.replace('VARIABLE', 'z')}', tau0=.2, eps0=2",
                                   f"'1 + x^2/2 + 1e-9*x^3*{SLOW.replace('VARIABLE', 'x')}'"],
                         ids=["b", "c0"])
def test_signals_are_handled_while_a_slow_formula_is_followed(state):
    # The timer counts CPU time, and ticks that wait for the call to end count as one.
    printed = execute(sys.executable, "-Bc", START + f"""
ticks = []
def tick(*_):
    ticks.append(0)
    if len(ticks) == 5:
        raise KeyboardInterrupt
signal.signal(signal.SIGVTALRM, tick)
signal.setitimer(signal.ITIMER_VIRTUAL, 0.01, 0.01)
try:
    adsweep.tune({state})
except KeyboardInterrupt:
    signal.setitimer(signal.ITIMER_VIRTUAL, 0)
    print(len(ticks))""", cwd=ROOT / "python").stdout
    assert int(printed) >= 5


def test_the_module_follows_adsweep_simd():
    def tune(name, code=0):
        return execute(sys.executable, "-Bc", "import adsweep; task = adsweep.tune('cosh(x)'); "
                       "print(task['instruction_set'], task['s_f'])", cwd=ROOT / "python",
                       env={**os.environ, "ADSWEEP_SIMD": name}, code=code)

    printed = as_json("tune", "cosh(x)", env={**os.environ, "ADSWEEP_SIMD": "scalar"})
    assert tune("scalar").stdout == f"scalar {printed['s_f']}\n"
    assert "InputError: the instruction set 'abacus'" in tune("abacus", code=1).stderr
