"""The loop over events leaves the interpreter free."""

import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import puppi


@pytest.fixture(scope="module")
def columns():
    rng = np.random.default_rng(1)
    shape = (40, 5000)
    momenta = rng.exponential(1, shape), rng.uniform(-4, 4, shape), rng.uniform(0, 6.3, shape)
    return *momenta, rng.integers(0, 3, shape)


def test_the_gil_is_released(columns):
    # With so long an interval, this thread runs only when the other gives up the GIL.
    interval = sys.getswitchinterval()
    done = threading.Event()

    def weigh():
        for _ in range(200):
            if not done.is_set():
                puppi.weights(*columns, n_pileup=50)

    caller = threading.Thread(target=weigh)
    sys.setswitchinterval(1000)
    try:
        caller.start()
        while caller.is_alive() and not done.wait(0.001):
            frame = sys._current_frames().get(caller.ident)
            if frame and frame.f_code.co_name == "flat":
                done.set()
    finally:
        sys.setswitchinterval(interval)
        caller.join()
    assert done.is_set()


def test_python_threads_share_a_configuration(columns):
    config = puppi.presets.cms_run3()
    with ThreadPoolExecutor(3) as pool:
        calls = [
            pool.submit(puppi.weights, *columns, 50, preset=config, threads=n) for n in (1, 2, 3)
        ]
    expected = puppi.weights(*columns, 50, preset=config)
    assert all(np.array_equal(call.result(), expected) for call in calls)
