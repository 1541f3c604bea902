"""Run benchmarks, and rewrite their sections of docs/benchmarks.md.

Each module's docstring is its method, and goes into the page.
"""

import argparse
import os
import platform
import re
from importlib import import_module
from importlib.metadata import version
from pathlib import Path

DOCS = Path(__file__).resolve().parents[1] / "docs"
PAGE = DOCS / "benchmarks.md"
NAMES = [
    "startup",
    "solving",
    "shapes",
    "baseline",
    "groups",
    "rules",
    "buying",
    "fallbacks",
    "alternatives",
    "files",
    "reports",
]
MISSED = "**missed**"
HEAD = """# Benchmarks

`make bench` measures all of this and rewrites this page; `python benchmarks/run.py NAME` does one
section. It needs Linux, and leaves out the cases of real data and known tables where `../shared` is
absent.

These figures are from {cores} cores of an {processor}, with Python {python},
{libraries}.
Each case runs in a new process, one at a time. A call is timed with its kernels compiled, and a
whole command as a user meets it. A shared machine's speed can vary twofold from hour to hour, so
trust the ratios more than the seconds.

{misses}

![Seconds to solve a million people: popmatch, and NumPy with OR-Tools](images/speed.png)
"""


def seconds(value):
    return f"{value * 1000:.2g} ms" if value < 0.01 else f"{value:#.3g}".rstrip(".") + " s"


def cells(row, peer):
    ratio = row.peer_seconds and row.peer_seconds / row.seconds
    return {
        "case": row.case,
        "popmatch": seconds(row.seconds),
        peer: ratio and seconds(row.peer_seconds),
        "speed": ratio and f"{ratio:,.{int(ratio < 20)}f}×",
        "peak memory": row.peak_mb and f"{row.peak_mb:,} MB",
        "result": row.note,
        "target": row.target and f"{row.target}: {'met' if row.met else MISSED}",
    }


def section(module, rows):
    records = [cells(row, module.PEER) for row in rows]
    header = [column for column in records[0] if any(record[column] for record in records)]
    lines = [header, ["---"] * len(header), *([r[c] or "" for c in header] for r in records)]
    table = "".join(f"| {' | '.join(line)} |\n" for line in lines)
    return f"## {module.TITLE}\n\n{module.__doc__.strip()}\n\n{table}"


def rewrite(name, text):
    """Replace one section. The others keep the figures that they have."""
    _, *parts = re.split(r"\n<!-- benchmarks/(\w+)\.py -->\n", PAGE.read_text(encoding="utf-8"))
    found = dict(zip(parts[::2], parts[1::2], strict=True)) | {name: text}
    sections = {name: found[name] for name in NAMES if name in found}
    body = "".join(f"\n<!-- benchmarks/{name}.py -->\n{text}" for name, text in sections.items())
    PAGE.write_text(head(sections.values()) + body, encoding="utf-8")


def misses(text):
    title = text.splitlines()[0].removeprefix("## ")
    cases = [line.split("|")[1].strip() for line in text.splitlines() if MISSED in line]
    return f"{title}: {'; '.join(cases)}" if cases else None


def head(sections):
    missed = list(filter(None, map(misses, sections)))
    libraries = ("NumPy", "Numba", "highspy", "ORTools")
    return HEAD.format(
        cores=os.cpu_count(),
        processor=re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())[1],
        python=platform.python_version(),
        libraries=", ".join(f"{name} {version(name)}" for name in libraries),
        misses="\n- ".join(["Targets missed:\n", *missed]) if missed else "Every target was met.",
    )


def draw(rows, peer):
    from matplotlib.figure import Figure

    rows = [row for row in rows if row.peer_seconds]
    axes = Figure(figsize=(8, 3.6), layout="constrained").add_subplot()
    places = range(len(rows))
    ours = axes.barh(places, [r.seconds for r in rows], -0.38, align="edge", color="#27638f")
    theirs = axes.barh(places, [r.peer_seconds for r in rows], 0.38, align="edge", color="#b8c2cc")
    labels = [f"{seconds(r.seconds)} ({r.peer_seconds / r.seconds:.0f}× as fast)" for r in rows]
    axes.bar_label(ours, labels, padding=4)
    axes.bar_label(theirs, [seconds(row.peer_seconds) for row in rows], padding=4)
    axes.set_yticks(places, [row.case for row in rows])
    axes.set(xlabel="seconds for a million people", xmargin=0.12, ylim=(len(rows) - 0.5, -0.5))
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend([ours, theirs], ["popmatch", peer], frameon=False, loc="lower right")
    axes.figure.savefig(DOCS / "images/speed.png", dpi=110)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of: {', '.join(NAMES)}")
    parser.add_argument("--dry-run", action="store_true", help="print, and write nothing")
    given = parser.parse_args()
    if unknown := set(given.names) - set(NAMES):
        parser.error(f"there is no benchmark called {', '.join(unknown)}")
    for name in given.names or NAMES:
        module, rows = import_module(name), []
        print(f"\n{module.TITLE}")
        for row in module.run():
            rows.append(row)
            print(*filter(None, cells(row, module.PEER).values()), sep=" | ", flush=True)
        if rows and not given.dry_run:
            rewrite(name, section(module, rows))
            if name == "solving":
                draw(rows, module.PEER)


if __name__ == "__main__":
    main()
