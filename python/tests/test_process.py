"""How the package behaves in the interpreter that hosts it. Each test starts its own."""

import functools
import multiprocessing
import os
import re
import signal
import subprocess
import sys
import textwrap
from concurrent.futures import ProcessPoolExecutor

import pytest

import stokesd


def python(code, **options):
    words = [sys.executable, "-W", "ignore", "-c", textwrap.dedent(code)]
    return subprocess.Popen(words, stdout=subprocess.PIPE, text=True, **options)


def output_of(code, **options):
    with python(code, **options) as process:
        output = process.stdout.read()
    assert process.returncode == 0
    return output.strip()


def test_the_module_neither_needs_nor_offers_a_blas():
    needed = subprocess.check_output(["ldd", stokesd._native.__file__], text=True)
    offered = subprocess.check_output(["nm", "-D", stokesd._native.__file__], text=True)
    assert "libc.so" in needed
    assert "PyInit__native" in offered
    assert not re.search("blas|lapack|gemm", needed + offered)


@pytest.mark.parametrize("first", ["stokesd", "scipy.linalg"])
def test_numpy_and_scipy_keep_their_threads(first):
    code = f"""
        import os, {first}
        import numpy, scipy.linalg, stokesd, threadpoolctl
        packing = stokesd.pack(phi=0.3, particles=200)
        values = []
        for jobs in [1, 3]:
            values.append(stokesd.solve(packing, jobs=jobs).shear_viscosity)
            assert numpy.allclose(scipy.linalg.cholesky(4 * numpy.eye(300)), 2 * numpy.eye(300))
            print([pool["num_threads"] for pool in threadpoolctl.threadpool_info()])
        assert numpy.isclose(*values)
        print(os.environ.get("OPENBLAS_NUM_THREADS"))
    """
    alone = """
        import scipy.linalg, threadpoolctl
        print([pool["num_threads"] for pool in threadpoolctl.threadpool_info()])
    """
    variables = {name: value for name, value in os.environ.items() if "NUM_THREADS" not in name}
    expected = output_of(alone, env=variables)
    assert output_of(code, env=variables).splitlines() == [expected, expected, "None"]


def test_pandas_and_matplotlib_are_optional():
    code = """
        import sys
        sys.modules.update(pandas=None, matplotlib=None)
        import stokesd
        result = stokesd.solve([[0, 0, 0]], 1, 4)
        for method in [result.to_dataframe, result.plot]:
            try:
                method()
            except ImportError as error:
                print(str(error).split()[-1])
    """
    assert output_of(code).split() == ["pandas", "matplotlib"]


def interrupted(call, afterwards, when):
    """What a script prints after Ctrl-C, which comes once its progress bar matches `when`."""
    code = f"""
        import stokesd, sys
        try:
            {call}
            print("finished")
        except KeyboardInterrupt as interrupt:
            {afterwards}
            sys.exit(7)
    """
    with python(code, stderr=subprocess.PIPE) as process:
        shown = ""
        while not re.search(when, shown):
            letter = process.stderr.read(1)
            assert letter, shown
            shown += letter
        process.send_signal(signal.SIGINT)
        output, _ = process.communicate()
    assert process.returncode == 7
    return output.strip()


@pytest.mark.parametrize(
    ("keys", "when"), [("solver='iterative', order=6", "solving"), ("precision='double'", " 6%")]
)
def test_ctrl_c_ends_a_solve_and_the_exit_is_clean(keys, when):
    call = f"stokesd.solve(stokesd.pack(phi=0.4, particles=1200), progress=True, {keys})"
    assert interrupted(call, "print('stopped')", when) == "stopped"


def test_ctrl_c_ends_a_product_and_the_system_goes_on():
    call = (
        "packing = stokesd.pack(phi=0.4, particles=50); forces = packing.positions; "
        "system = stokesd.System(packing, order=6, progress=True); "
        "before = system.mobility(forces)[0]; print('built', file=sys.stderr); "
        "system.mobility([forces] * 20000)"
    )
    afterwards = "print((system.mobility(forces)[0] == before).all())"
    assert interrupted(call, afterwards, "(?s)built.*solving") == "True"


def test_ctrl_c_keeps_what_a_campaign_has_and_the_package_goes_on():
    call = "stokesd.run(phi=0.3, particles=30, configurations=10**6, progress=True)"
    afterwards = (
        "kept = interrupt.results_so_far(); "
        "print(kept.state, kept.points[0].configurations > 0, stokesd.solve([[0, 0, 0]], 1, 4).phi)"
    )
    assert interrupted(call, afterwards, "[1-9]/1000000").startswith("cancelled True 0.0654")


def test_an_interrupt_keeps_its_results_on_the_way_to_another_process():
    call = "stokesd.run(phi=0.3, particles=30, configurations=10**6, progress=True)"
    afterwards = (
        "import pickle; sent = pickle.loads(pickle.dumps(interrupt)); "
        "kept = pickle.loads(pickle.dumps(sent)).results_so_far(); "
        "print(type(sent).__name__, kept.state, kept.points[0].configurations > 0)"
    )
    assert interrupted(call, afterwards, "[1-9]/1000000") == "KeyboardInterrupt cancelled True"


def test_results_and_errors_come_back_from_a_pool_of_processes(mixture):
    calls = [
        functools.partial(stokesd.solve, mixture, per_particle=True),
        functools.partial(stokesd.run, phi=0.1, particles=12, configurations=2),
        functools.partial(stokesd.theory, phi=0.2),
    ]
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        for call in calls:
            sent, own = pool.submit(call).result(), call()
            assert type(sent) is type(own)
            assert sent.to_dataframe().equals(own.to_dataframe())
        packing = pool.submit(stokesd.pack, phi=0.3, size_ratio=2, particles=27).result()
        assert (packing.positions == mixture.positions).all()
        with pytest.raises(ValueError, match="phi"):
            pool.submit(stokesd.pack, phi=30).result()


def test_other_threads_run_during_a_solve():
    code = """
        import threading, stokesd
        packing = stokesd.pack(phi=0.3, particles=400)
        solve = threading.Thread(target=stokesd.solve, args=[packing])
        solve.start()
        turns = 0
        while solve.is_alive():
            solve.join(0.001)
            turns += 1
        print(turns)
    """
    assert int(output_of(code)) > 30
