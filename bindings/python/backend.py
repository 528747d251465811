"""Builds the package for pip and for `python -m build` (PEP 517). Make compiles libscce."""

import base64
import hashlib
import io
import os
import re
import subprocess
import sysconfig
import tarfile
import tempfile
import zipfile
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
LIBRARY = HERE / "libscce"
VERSION = re.findall(r'SCCE_VERSION "(.*)"', (LIBRARY / "include/scce/scce.h").read_text())[0]
NAME = f"scce-{VERSION}"
METADATA = f"""Metadata-Version: 2.1
Name: scce
Version: {VERSION}
Summary: Sieve common correlated effects estimators for panel data
Requires-Python: >=3.9
Requires-Dist: numpy
Requires-Dist: pandas
Provides-Extra: results
Requires-Dist: h5py; extra == "results"
"""


def own_files() -> list[str]:
    return sorted(f"scce/{path.name}" for path in (HERE / "scce").iterdir() if path.suffix in (".py", ".typed"))


def compile_library() -> bytes:
    with tempfile.TemporaryDirectory() as build:
        jobs = min(8, os.cpu_count() or 1)
        if subprocess.run(["make", "-s", f"-j{jobs}", "-C", str(LIBRARY), f"BUILD={build}"]).returncode:
            raise RuntimeError("libscce needs a C compiler, OpenBLAS and LAPACKE (on Debian: gcc, libopenblas-dev "
                               "and liblapacke-dev); CC, CPPFLAGS, LDFLAGS and BLAS_LIBS can point to them")
        return Path(build, "libscce.so").read_bytes()


def build_wheel(wheel_directory: str, config_settings: Any = None, metadata_directory: Any = None) -> str:
    tag = "py3-none-" + re.sub("[-.]", "_", sysconfig.get_platform())
    files = {name: (HERE / name).read_bytes() for name in own_files()}
    files["scce/libscce.so"] = compile_library()
    files[f"{NAME}.dist-info/METADATA"] = METADATA.encode()
    files[f"{NAME}.dist-info/WHEEL"] = (
        f"Wheel-Version: 1.0\nGenerator: scce\nRoot-Is-Purelib: false\nTag: {tag}\n".encode())
    record = ""
    for name, data in files.items():
        digest = base64.urlsafe_b64encode(hashlib.sha256(data).digest()).decode().rstrip("=")
        record += f"{name},sha256={digest},{len(data)}\n"
    files[f"{NAME}.dist-info/RECORD"] = f"{record}{NAME}.dist-info/RECORD,,\n".encode()
    wheel = Path(wheel_directory, f"{NAME}-{tag}.whl")
    with zipfile.ZipFile(wheel, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return wheel.name


def build_sdist(sdist_directory: str, config_settings: Any = None) -> str:
    sources = subprocess.check_output(["make", "-s", "-C", str(LIBRARY), "sources"], text=True).split()
    names = ["pyproject.toml", "backend.py", *own_files(), *(f"libscce/{name}" for name in sources)]
    files = {"PKG-INFO": METADATA.encode(), **{name: (HERE / name).read_bytes() for name in names}}
    with tarfile.open(Path(sdist_directory, f"{NAME}.tar.gz"), "w:gz") as archive:
        for name, data in files.items():
            entry = tarfile.TarInfo(f"{NAME}/{name}")
            entry.size, entry.mtime = len(data), int(Path(__file__).stat().st_mtime)
            archive.addfile(entry, io.BytesIO(data))
    return f"{NAME}.tar.gz"
