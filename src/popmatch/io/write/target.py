"""Putting bytes in an output file, whole or not at all."""

import os
import secrets
import shutil
from collections.abc import Iterable
from itertools import count
from pathlib import Path

from popmatch.errors import InputError
from popmatch.words import printable


class _Locked(InputError):
    """Windows lets no other program change a file that Excel has open."""


def check_target(path: str | os.PathLike[str], inputs: Iterable[object] = ()) -> None:
    """Refuse a path that cannot be written, or that is one of the paths among `inputs`."""
    shown = printable(os.fspath(path))
    path = os.path.expanduser(path)  # noqa: PTH111 (it leaves an unknown ~name as it is)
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
        if target.is_file():
            os.close(os.open(target, os.O_RDWR))  # which changes nothing, and fails under a lock
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise _failure(path, error) from None


def replace_file(path: str | os.PathLike[str], data: bytes, inputs: Iterable[object] = ()) -> None:
    """Write a file so that any reader finds either the old one or the whole new one."""
    check_target(path, inputs)
    path = os.path.expanduser(path)  # noqa: PTH111
    try:
        if _is_stream(path):
            Path(path).write_bytes(data)
        else:
            _swap(Path(os.path.realpath(path)), data)
    except OSError as error:
        raise _failure(path, error) from None


def replace_or_keep(path: str, data: bytes, inputs: Iterable[object] = ()) -> None:
    """Do the same. If the file is locked, save the data beside it, and then raise the error."""
    try:
        replace_file(path, data, inputs)
    except _Locked:
        wanted = Path(path).expanduser()
        spares = (wanted.with_stem(f"{wanted.stem} ({number})") for number in count(2))
        spare = next(spare for spare in spares if not os.path.lexists(spare))
        replace_file(spare, data)
        raise InputError(
            f"{printable(path)} is open in another program, and still holds what it did before. "
            f"The new result is in {printable(str(spare))}."
        ) from None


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
    shown = printable(os.fspath(path))
    if isinstance(error, PermissionError) and Path(path).is_file():
        return _Locked(
            f"Cannot write {shown}: it seems to be open in another program, such as Excel.",
            "Close it, or choose another name",
        )
    return InputError(
        f"Cannot write {shown}: {getattr(error, 'strerror', error)}.", "Choose another place"
    )
