"""What the installed package promises."""

import pickle
import re
import subprocess
import sys
from pathlib import Path

import pytest

import puppi
from puppi import _core
from puppi._base.packages import require
from puppi._base.warnings import CATEGORIES

ONLY_NUMPY = """
import sys

class OnlyNumpy:
    def find_spec(name, path=None, target=None):
        if name.partition(".")[0] not in {*sys.stdlib_module_names, "numpy", "puppi"}:
            raise ModuleNotFoundError(name, name=name)

import numpy
sys.meta_path.insert(0, OnlyNumpy)
import puppi

hard = puppi.sim.from_rows([[3, 4, 0, 0.14, 211]])
seen = puppi.sim.Detector()(puppi.sim.Overlay([hard], 1)([hard, hard]).particles)
print(*puppi.weights(seen, n_pileup=1))
try:
    import puppi.plot
except ImportError as error:
    print(error)
"""


def test_numpy_is_the_only_requirement(tmp_path):
    output = subprocess.check_output([sys.executable, "-c", ONLY_NUMPY], cwd=tmp_path, text=True)
    assert output.splitlines() == [
        "[1. 0.] [1. 0.]",
        "puppi.plot needs matplotlib: pip install matplotlib",
    ]


def test_the_version_is_the_header_s(root):
    header = (root / "include/puppi/version.hpp").read_text()
    assert puppi.__version__ == ".".join(re.findall(r"#define PUPPI_VERSION_\w+ (\d+)", header))


def test_each_warning_of_cpp_is_a_public_class_that_pickles():
    classes = [
        getattr(puppi, name) for name in puppi.__all__ if re.match("(?!Puppi).*Warning", name)
    ]
    assert sorted(cls.__doc__ for cls in classes) == sorted(_core.warning_texts.values())
    assert puppi.DzInMmWarning in classes
    for cls in classes:
        assert issubclass(cls, puppi.PuppiWarning)
        assert type(pickle.loads(pickle.dumps(cls("text")))) is cls


def test_missing_packages_are_named_together():
    with pytest.raises(
        ImportError, match=r"^A job needs no-such, nor.this: pip install no-such nor"
    ):
        require("A job", "numpy", "no_such", "nor.this")


def test_the_stub_lists_what_the_extension_has():
    folder = Path(puppi.__file__).parent
    assert (folder / "py.typed").exists()
    declared = re.findall(
        r"^(?:def |class )?([a-zA-Z]\w*)[(:]", (folder / "_core.pyi").read_text(), re.M
    )
    assert set(declared) == {name for name in dir(_core) if not name.startswith("_")}


def test_the_headers_come_with_the_package(root):
    def headers(folder):
        return {path.relative_to(folder) for path in folder.rglob("*.*")}

    assert headers(Path(puppi.get_include())) == headers(root / "include")


def test_every_warning_is_public():
    assert set(CATEGORIES) <= set(puppi.__all__)
