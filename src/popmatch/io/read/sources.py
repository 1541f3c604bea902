"""Where input comes from: a path, bytes in memory, or a data frame."""

import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Protocol, TypeAlias, TypeGuard

from popmatch import words
from popmatch.errors import InputError
from popmatch.io.read import limits

_BLOCK = 1 << 24


@dataclass(frozen=True)
class Upload:
    """A file that is held in memory."""

    name: str
    data: bytes = field(repr=False)

    @property
    def place(self) -> str:
        """The file as messages name it."""
        return words.name(Path(self.name).name or self.name)

    @property
    def suffix(self) -> str:
        return Path(self.name).suffix.lower()


class Frame(Protocol):
    """A pandas or Polars data frame."""

    @property
    def columns(self) -> Any: ...

    def __getitem__(self, key: Any, /) -> Any: ...


Source: TypeAlias = str | os.PathLike[str] | Upload | Frame


def is_frame(source: object) -> TypeGuard[Frame]:
    return any(kind.__name__ == "DataFrame" for kind in type(source).__mro__)


def fetch(source: object) -> Upload:
    """Return a file's bytes. A path is opened once and never sought in, so it may be a pipe."""
    if isinstance(source, Upload):
        return source
    if not isinstance(source, str | os.PathLike):
        raise InputError(
            f"Cannot read a {type(source).__name__}. Give a path, or a pandas or Polars DataFrame."
        )
    path = Path(os.fsdecode(source))
    shown, blocks = words.printable(str(path)), []
    try:
        with path.expanduser().open("rb") as file:
            size = os.fstat(file.fileno()).st_size  # which is 0 for a pipe
            limits.require(size, limits.FILE_BYTES, "bytes", shown)
            while block := file.read(max(size, _BLOCK)):
                blocks.append(block)
                limits.require(sum(map(len, blocks)), limits.FILE_BYTES, "bytes or more", shown)
    except InputError:
        raise
    except FileNotFoundError:
        hint = words.suggestion(path.name, _neighbours(path)) or " Check the name and the folder."
        raise InputError(f"There is no file {shown}.{hint}") from None
    except IsADirectoryError:
        raise InputError(f"{shown} is a folder. Give a file in it.") from None
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"Cannot read {shown}: {getattr(error, 'strerror', error)}.") from None
    return Upload(str(path), b"".join(blocks))


def _neighbours(path: Path) -> list[str]:
    try:
        return sorted(other.name for other in path.parent.iterdir())
    except OSError:
        return []
