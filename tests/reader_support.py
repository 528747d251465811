"""Files and file systems that a reader of results may meet."""

import os
import shutil

import h5py
from support import run


def refusing_locks(folder):
    """The environment in which flock fails as on NFS without lockd."""
    library = folder / "no_locks.so"
    run(os.environ.get("CC", "cc"), "-shared", "-fPIC", "-xc", "-", "-o", library,
        input="#include <errno.h>\nint flock(int fd, int how) { errno = ENOLCK; return -1; }")
    return {"LD_PRELOAD": str(library)}


def flipped_copies(results):
    """The names of copies with one bit changed: in the summary, the replications, and the size of a group's heap."""
    whole = results.read_bytes()
    with h5py.File(results) as file:
        places = [file[name].id.get_offset() + 3 for name in ("summary/rmse", "replications/values")]
    names = {f"flipped-{at}.h5": at for at in (*places, whole.index(b"HEAP") + 12)}
    for name, at in names.items():
        results.with_name(name).write_bytes(whole[:at] + bytes([whole[at] ^ 4]) + whole[at + 1:])
    return list(names)


def spoiled_copies(results):
    """The names of copies beside the file, each with what a reader must say; None if it must read it."""
    causes = {}

    def copy(name, cause):
        causes[name] = cause
        return h5py.File(shutil.copy(results, results.with_name(name)), "r+")

    with copy("second.h5", None) as file:
        file.attrs.modify("format_version", 2)
        file.create_group("attached")["notes"] = [1, 2, 3]
    with copy("third.h5", "format version 3") as file:
        file.attrs.modify("format_version", 3)
    with copy("zeroth.h5", "it is damaged") as file:
        file.attrs.modify("format_version", 0)
    with copy("foreign.h5", "this is not a") as file:
        del file.attrs["format"]
    with copy("versionless.h5", "it is damaged") as file:
        del file.attrs["format_version"]
    for name, shape in (("lacking.h5", None), ("short.h5", (2,)), ("huge.h5", (2**30,))):
        with copy(name, "it is damaged") as file:
            del file["summary/rmse"]
            if shape:
                file.create_dataset("summary/rmse", shape, float)
    run("h5repack", "-f", "GZIP=9", results, results.with_name("packed.h5"))
    causes["packed.h5"] = None
    whole = results.read_bytes()
    for name, content, cause in (("cut.h5", whole[:len(whole) // 2], "it is damaged"),
                                 ("zeroed.h5", whole[:8] + bytes(len(whole)), "it is damaged"),
                                 ("empty.h5", b"", "this is not a")):
        results.with_name(name).write_bytes(content)
        causes[name] = cause
    return causes
