"""Has CMake build the Python package, with the libraries and the planner plugins inside it."""
import importlib.util
import os
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).resolve().parent


def cmake(*words: object) -> None:
    subprocess.run(["cmake", *map(str, words)], check=True)


class BuildWithCMake(build_ext):
    def build_extension(self, ext: Extension) -> None:
        options = ["-DKITE_PYTHON_PACKAGE=ON", "-DBUILD_TESTING=OFF", "-DKITE_DEMOS=OFF", "-DKITE_MESHES=OFF",
                   f"-DPython_EXECUTABLE={sys.executable}"]
        if importlib.util.find_spec("pybind11"):
            options.append(f"-Dpybind11_DIR={importlib.import_module('pybind11').get_cmake_dir()}")
        jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or len(os.sched_getaffinity(0))
        package = Path(self.get_ext_fullpath(ext.name)).resolve().parent
        cmake("-S", ROOT, "-B", self.build_temp, *options)
        cmake("--build", self.build_temp, "--target", "kite_python", "--parallel", jobs)
        cmake("--install", self.build_temp, "--component", "python", "--prefix", package, "--strip")
        # A wheel holds no links, so each library takes the name by which it is loaded.
        for link in [path for path in (package / "lib").iterdir() if path.is_symlink()]:
            link.resolve().replace(link)


setup(
    version=ElementTree.parse(ROOT / "package.xml").findtext("version"),
    package_dir={"": "python"},
    packages=["ompl_kite"],
    package_data={"ompl_kite": ["py.typed", "*.pyi"]},
    ext_modules=[Extension("ompl_kite._core", sources=[])],
    cmdclass={"build_ext": BuildWithCMake},
    # The usual folder is CMake's, and all that lay in its lib/ would be installed.
    options={"build": {"build_base": "build-python"}},
)
