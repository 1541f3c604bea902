"""A kernel's machine code on disk. Finding out whether there is any does not load Numba.

Numba's own cache watches only the file that defines a kernel, and trusts what it reads. Here a
file's name holds a digest of all that went into the code, and its content starts with a checksum.
A file that is stale, damaged or unreadable is just a miss, and compiling again replaces it.
"""

import hashlib
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache, cached_property
from pathlib import Path
from types import FunctionType

_CHECKSUM_BYTES = hashlib.sha256().digest_size


class KernelCache:
    """`functions` are the kernel and then all that it calls; `constants` are what they read."""

    def __init__(self, functions: Sequence[FunctionType], constants: Sequence[object]) -> None:
        files = [Path(function.__code__.co_filename) for function in functions]
        files.append(Path(__file__).with_name("compiler.py"))
        records = [
            getattr(kind, "_fields", None)
            for function in functions
            for kind in function.__annotations__.values()
        ]
        module = functions[0].__module__.removeprefix("popmatch.")
        self._name = f"{module}.{functions[0].__name__}.{sys.implementation.cache_tag}"
        self._version = _digest(repr([[_source(file) for file in files], constants, records]))

    @cached_property
    def was_filled(self) -> bool:
        """Whether an earlier run left code for this version of the kernel."""
        return any(self._files(f"{self._version}-*"))

    def load(self, variant: str) -> bytes | None:
        """Return the code for a variant: one signature, processor and version of the compiler."""
        for file in self._files(f"{self._version}-{_digest(variant)}"):
            with suppress(OSError):
                content = file.read_bytes()
                checksum, code = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
                if hashlib.sha256(code).digest() == checksum:
                    return code
        return None

    def save(self, variant: str, code: bytes) -> None:
        """Keep the code in the first folder that takes it, if any does."""
        name = f"{self._name}-{self._version}-{_digest(variant)}.nbc"
        for folder in _folders():
            with suppress(OSError):
                _write_whole(folder / name, hashlib.sha256(code).digest() + code)
                self._drop_other_versions(folder)
                return

    def _drop_other_versions(self, folder: Path) -> None:
        for file in folder.glob(f"{self._name}-*.nbc"):
            if self._version not in file.name:
                file.unlink(missing_ok=True)

    def _files(self, pattern: str) -> Iterator[Path]:
        for folder in _folders():
            with suppress(OSError):
                yield from folder.glob(f"{self._name}-{pattern}.nbc")


def _folders() -> list[Path]:
    """Return the folder that the user named, or else the package's and then the user's own."""
    package = Path(__file__).parent
    installation = f"popmatch-{_digest(str(package))}"
    if named := os.environ.get("NUMBA_CACHE_DIR"):
        return [Path(named, installation)]
    folders = [package / "__pycache__"]
    with suppress(RuntimeError):  # an account with no home
        folders.append(_user_cache() / "popmatch" / installation)
    return folders


def _user_cache() -> Path:
    if sys.platform == "win32":
        return Path(os.environ.get("LOCALAPPDATA") or Path.home())
    if sys.platform == "darwin":
        return Path.home() / "Library" / "Caches"
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")


def _write_whole(file: Path, content: bytes) -> None:
    """Write under another name first, since other processes may be reading."""
    file.parent.mkdir(parents=True, exist_ok=True)
    draft = file.with_name(f"{os.urandom(8).hex()}.tmp")
    try:
        draft.write_bytes(content)
        draft.replace(file)
    finally:
        draft.unlink(missing_ok=True)


@cache
def _source(file: Path) -> str:
    return hashlib.sha256(file.read_bytes()).hexdigest()


def _digest(text: str) -> str:
    return hashlib.sha256(os.fsencode(text)).hexdigest()[:12]
