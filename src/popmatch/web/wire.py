"""What passes between the server and a worker.

In go lines: `RUN` followed by a job, or `STOP`. Out come a job's events, each a line of JSON that
the server passes on to the browser unread, and then `END`.
"""

import json

RUN = b"run "
STOP = b"stop\n"
END = b"\0"  # JSON never holds this byte
TYPED_ROSTER = "typed roster.csv"  # the file that the page makes of names that were typed in


def event(kind: str, **parts: object) -> bytes:
    return json.dumps({"event": kind, **parts}).encode() + b"\n"
