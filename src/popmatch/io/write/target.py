"""Putting bytes in an output file, whole or not at all."""

import os
import secrets
import shutil
from collections.abc import Iterable
from pathlib import Path

from popmatch.errors import InputError
from popmatch.words import printable


def check_target(path: str | os.PathLike[str], inputs: Iterable[object] = ()) -> None:
    """Refuse a path that cannot be written, or that is one of the paths among `inputs`."""
    shown = printable(os.fspath(path))
    try:
        target = Path(os.path.realpath(path))
        if any(_same_file(target, source) for source in inputs):
            raise InputError(f"{shown} is an input file. Write the result to another name.")
        if target.is_dir():
            raise InputError(f"{shown} is a folder. Give the name of a file.")
        if not target.parent.is_dir():
            raise InputError(f"Cannot write {shown}: its folder does not exist. Create it first.")
        needed = [Path(path)] if _is_stream(path) else [target.parent, target]
        if not all(os.access(part, os.W_OK) for part in needed if part.exists()):
            raise InputError(f"Cannot write {shown}: permission denied. Choose another place.")
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise _failure(path, error) from None


def replace_file(path: str | os.PathLike[str], data: bytes, inputs: Iterable[object] = ()) -> None:
    """Write a file so that any reader finds either the old one or the whole new one."""
    check_target(path, inputs)
    try:
        if _is_stream(path):
            Path(path).write_bytes(data)
        else:
            _swap(Path(os.path.realpath(path)), data)
    except OSError as error:
        raise _failure(path, error) from None


def _swap(target: Path, data: bytes) -> None:
    draft = target.with_name(f".popmatch-{secrets.token_hex(8)}.tmp")
    try:
        with draft.open("xb") as file:
            if target.exists():
                shutil.copymode(target, draft)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _is_stream(path: str | os.PathLike[str]) -> bool:
    """A pipe or a device is written to: replacing it would destroy it."""
    return Path(path).is_fifo() or Path(path).is_char_device()


def _same_file(target: Path, source: object) -> bool:
    try:
        return isinstance(source, str | os.PathLike) and target.samefile(Path(source).expanduser())
    except OSError:
        return False


def _failure(path: str | os.PathLike[str], error: Exception) -> InputError:
    return InputError(
        f"Cannot write {printable(os.fspath(path))}: {getattr(error, 'strerror', error)}. "
        "Close it if it is open elsewhere, or choose another place."
    )
