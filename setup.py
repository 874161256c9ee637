"""Build each pyx/x.pyx as pycycles._kernels.x, with OpenMP where the compiler has it.

PYCYCLES_OPENMP=0 builds without OpenMP, and PYCYCLES_OPENMP=1 fails where it is missing.
PYCYCLES_CHECKED=1 builds with bounds checks and AddressSanitizer.
"""

import multiprocessing
import os
import shutil
import sys
import tempfile
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import CompileError, LinkError

PACKAGE = "pycycles._kernels"
CHECKED = os.environ.get("PYCYCLES_CHECKED") == "1"
SOURCES = Path("pyx")
# Cython resolves a cimport by the folders around a file, so it compiles a copy laid out as the
# package is.
STAGE = Path("build", "checked" if CHECKED else "cython")
STAGED = STAGE.joinpath(*PACKAGE.split("."))
JOBS = min(os.cpu_count() or 1, 8)


def extensions() -> list[Extension]:
    shutil.copytree(SOURCES, STAGED, dirs_exist_ok=True)
    for folder in (STAGED, STAGED.parent):
        (folder / "__init__.py").touch()
    headers = [str(header) for header in SOURCES.glob("*.h")]
    modules = [
        Extension(f"{PACKAGE}.{source.stem}", [str(STAGED / source.name)], depends=headers)
        for source in sorted(SOURCES.glob("*.pyx"))
    ]
    # One copy of Cython's memoryview code for all kernels halves the build time.
    shared = Extension(f"{PACKAGE}._cython", [str(STAGED / "_cython.c")])
    return cythonize(
        [shared, *modules],
        nthreads=JOBS if multiprocessing.get_start_method() == "fork" else 0,
        include_path=[str(STAGE)],
        shared_utility_qualified_name=shared.name,
        compiler_directives={
            "language_level": 3,
            "boundscheck": CHECKED,
            "initializedcheck": CHECKED,
            "wraparound": False,
            "cdivision": True,
            "auto_pickle": False,
        },
    )


class BuildKernels(build_ext):
    def build_extensions(self) -> None:
        msvc = self.compiler.compiler_type == "msvc"
        compiling, linking = self.openmp_flags(msvc)
        if CHECKED:
            compiling += ["-O0", "-g", "-fsanitize=address"]
            linking += ["-fsanitize=address"]
        else:
            # Python's own -fwrapv would keep loops over int indices from being vectorised.
            compiling += ["/O2"] if msvc else ["-O3", "-g0", "-fno-wrapv"]
        for extension in self.extensions:
            extension.extra_compile_args += compiling
            extension.extra_link_args += linking
        self.parallel = self.parallel or JOBS
        super().build_extensions()

    def openmp_flags(self, msvc: bool) -> tuple[list[str], list[str]]:
        """The compiler's and the linker's flags for OpenMP: none if a trial program fails."""
        wanted = os.environ.get("PYCYCLES_OPENMP")
        if msvc:
            candidates = [(["/openmp:llvm"], [])]
        else:
            candidates = [(["-fopenmp"], ["-fopenmp"]), (["-Xpreprocessor", "-fopenmp"], ["-lomp"])]
        for compiling, linking in candidates if wanted != "0" else []:
            if self.can_build(compiling, linking):
                return compiling, linking
        if wanted == "1":
            sys.exit("pycycles: PYCYCLES_OPENMP=1, but this compiler has no OpenMP")
        print("pycycles: building without OpenMP; every call will use one thread", file=sys.stderr)
        return [], []

    def can_build(self, compiling: list[str], linking: list[str]) -> bool:
        with tempfile.TemporaryDirectory() as folder:
            trial = Path(folder, "trial.c")
            trial.write_text("#include <omp.h>\nint main(void) { return !omp_get_max_threads(); }")
            try:
                objects = self.compiler.compile([str(trial)], folder, extra_postargs=compiling)
                linking = linking + os.environ.get("LDFLAGS", "").split()
                self.compiler.link_executable(objects, "trial", folder, extra_postargs=linking)
            except (CompileError, LinkError):
                return False
        return True


# Listing or packing the sources needs no generated C.
compiles = not {"egg_info", "sdist"} & set(sys.argv)
setup(ext_modules=extensions() if compiles else [], cmdclass={"build_ext": BuildKernels})
