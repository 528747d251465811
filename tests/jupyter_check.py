"""The manual's study in a real Jupyter kernel. tests/system/jupyter.sh runs this."""

import os
import re
import sys
from pathlib import Path

import pytest
from jupyter_client import KernelManager
from jupyter_client.kernelspec import KernelSpec

PAGE = Path(__file__).resolve().parent.parent / "docs" / "studies.md"
EXAMPLES = re.findall(r"(?ms)^```python\n(.*?)^```$", PAGE.read_text())


class Notebook:
    def __init__(self, folder):
        self.manager = KernelManager(transport="ipc", ip=str(folder / "kernel"))
        self.manager._kernel_spec = KernelSpec(argv=[sys.executable, "-m", "ipykernel", "-f", "{connection_file}"])

        # Under pytest a kernel would leave alone what other processes print.
        self.manager.start_kernel(cwd=str(folder), env={name: value for name, value in os.environ.items()
                                                        if not name.startswith("PYTEST")})
        self.client = self.manager.client()
        self.client.start_channels()
        self.client.wait_for_ready(120)

    def run(self, code, interrupt_at=None):
        """The cell's error if any, what it printed, and its images. It is interrupted once it prints that text."""
        printed, images = [], []

        def take(message):
            nonlocal interrupt_at
            printed.append(message["content"].get("text", ""))
            images.extend(filter(None, [message["content"].get("data", {}).get("image/png")]))
            if interrupt_at and interrupt_at in "".join(printed):
                interrupt_at = None
                self.manager.interrupt_kernel()

        reply = self.client.execute_interactive(code, output_hook=take, timeout=200, stop_on_error=False)["content"]
        return reply.get("ename"), "".join(printed), images


@pytest.fixture(scope="module")
def notebook(tmp_path_factory):
    opened = Notebook(tmp_path_factory.mktemp("notebook"))
    yield opened
    opened.client.stop_channels()
    opened.manager.shutdown_kernel(now=True)


def test_the_example_prints_its_tables_and_shows_its_figure(notebook):
    error, printed, images = notebook.run(EXAMPLES[0])
    assert error is None and "penalty, ridge: bias and RMSE" in printed and len(images) == 1
    assert "Warning" not in printed
    assert notebook.run(EXAMPLES[1] + "assert np.allclose(ridge(y, x, 0), scce.fit(panel, 'y', ['x1', 'x2'], 'unit', "
                                      "'time', estimator='ccep').params)")[0] is None


def test_a_bar_is_shown_and_the_stop_button_ends_everything(notebook):
    error, _, _ = notebook.run("scce.simulate(config, {'ridge': lambda y, x, shrink: ridge(y, x, shrink)}, "
                               "replications=10**6, workers=2)", interrupt_at="ETA")
    assert error == "KeyboardInterrupt"
    assert notebook.run("import glob\nassert not ''.join(open(path).read() for path in "
                        "glob.glob('/proc/self/task/*/children'))")[0] is None


def test_a_failure_shows_the_cells_own_line_and_what_it_printed(notebook):
    error, printed, _ = notebook.run("""def fragile(y, x, shrink):
    if y[0, 0] == first:
        print("in the function")
        return 1 / 0
    return [1, 1]
first = scce.draw(config, 50, 20, 9)[0][0, 0]
scce.simulate(config, {"ridge": fragile}, replications=10, workers=2);""")
    assert error is None and "return 1 / 0" in printed and "in the function" in printed
    assert 'scce.draw(config, N=50, T=20, replication=9, experiment="penalty")' in printed
