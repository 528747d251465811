"""Builds the package for pip and for `python -m build` (PEP 517 and 660). Make compiles libscce."""

import base64
import hashlib
import io
import os
import re
import shutil
import subprocess
import sys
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
METADATA = f"""Metadata-Version: 2.2
Name: scce
Version: {VERSION}
Summary: Sieve common correlated effects estimators for panel data
Requires-Python: >=3.9
Requires-Dist: numpy
Requires-Dist: pandas
Provides-Extra: results
Requires-Dist: h5py; extra == "results"
Provides-Extra: figures
Requires-Dist: matplotlib; extra == "figures"
"""


def own_files() -> list[str]:
    paths = (HERE / "scce").rglob("*")
    return sorted(str(path.relative_to(HERE)) for path in paths if path.suffix in (".py", ".typed"))


def compile_library() -> bytes:
    environment = dict(os.environ)
    if Path(sys.prefix, "conda-meta").is_dir():
        # Conda's Python will load its own LAPACK, and the system may have none.
        folders = [os.environ.get("LIBRARY_PATH"), str(Path(sys.prefix, "lib"))]
        environment["LIBRARY_PATH"] = os.pathsep.join(filter(None, folders))
    with tempfile.TemporaryDirectory() as folder:
        # With links, make needs no absolute path, in which it could not have a space.
        for source in [LIBRARY / "Makefile", LIBRARY / "include", LIBRARY / "src", *LIBRARY.glob("*.[ch]")]:
            Path(folder, source.name).symlink_to(source)
        command = ["make", "-s", f"-j{min(8, os.cpu_count() or 1)}", "BUILD=objects"]
        if not shutil.which("make") or subprocess.run(command, cwd=folder, env=environment).returncode:
            raise RuntimeError("libscce needs a C compiler, GNU Make and LAPACK (on Debian: gcc, make and "
                               "libopenblas-dev; on macOS: xcode-select --install); CC, CPPFLAGS, LDFLAGS and "
                               "BLAS_LIBS can point to them")
        return Path(folder, "objects", "libscce.so").read_bytes()


def write_wheel(wheel_directory: str, files: dict[str, bytes]) -> str:
    tag = "py3-none-" + re.sub("[-.]", "_", sysconfig.get_platform())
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


def build_wheel(wheel_directory: str, config_settings: Any = None, metadata_directory: Any = None) -> str:
    files = {name: (HERE / name).read_bytes() for name in own_files()}
    return write_wheel(wheel_directory, {**files, "scce/libscce.so": compile_library()})


def build_editable(wheel_directory: str, config_settings: Any = None, metadata_directory: Any = None) -> str:
    """Links to the modules stand beside the library, in a folder that holds nothing else to import."""
    library, folder = compile_library(), HERE / "editable"
    shutil.rmtree(folder, ignore_errors=True)
    for name in own_files():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).symlink_to(HERE / name)
    (folder / "scce" / "libscce.so").write_bytes(library)
    return write_wheel(wheel_directory, {"scce.pth": os.fsencode(folder) + b"\n"})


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
