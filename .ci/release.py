"""Install popmatch into an empty environment outside the checkout, and use it as a user would.

`wheel` builds a wheel, and installs it with the oldest dependencies that pyproject.toml allows.
`newest` installs the wheel with the newest.
`git` installs the last commit from its URL, also with the newest.
"""

import json
import subprocess
import sys
import tempfile
import tomllib
import urllib.request
import venv
from base64 import b64encode
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
SCRIPTS = "venv/Scripts" if sys.platform == "win32" else "venv/bin"


def oldest() -> list[str]:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    needs = project["dependencies"] + project["optional-dependencies"]["web"]
    return [need.replace(">=", "==", 1) for need in needs]  # the first, and none in a marker


def install(way: str, folder: Path) -> Path:
    """Return the installed command."""
    venv.create(folder / "venv", with_pip=True)
    pip = [folder / SCRIPTS / "python", "-m", "pip", "--quiet", "--disable-pip-version-check"]
    if way == "git":
        wanted = [f"popmatch[web] @ git+file://localhost{ROOT}"]  # old pip needs a host
    else:
        subprocess.run([*pip, "wheel", "--no-deps", "--wheel-dir", folder, ROOT], check=True)
        wanted = [f"{next(folder.glob('*.whl'))}[web]"]
    if way == "wheel":
        wanted += oldest()
    subprocess.run([*pip, "install", "--no-compile", *wanted], check=True, cwd=folder)
    return folder / SCRIPTS / "popmatch"


def use(popmatch: Path, folder: Path) -> None:
    """Fetch an example from the page, and mend it there and on the command line."""
    serve = [popmatch, "serve", "--port", "0", "--no-browser"]
    with subprocess.Popen(serve, cwd=folder, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout
            address = next(x for x in server.stdout.readline().split() if x.startswith("http"))
            assert b"Final-year projects" in fetch(address)
            assert fetch(f"{address}static/page.js") and fetch(f"{address}static/report.css")
            files = []
            for name in ("choices.csv", "projects.csv", "supervisors.csv"):
                (folder / name).write_bytes(data := fetch(f"{address}examples/projects/{name}"))
                files.append({"name": name, "data": b64encode(data).decode()})
            job = json.dumps({"task": "augment", "files": files}).encode()
            events = [json.loads(line) for line in fetch(f"{address}jobs", job).splitlines()]
            assert "result.xlsx" in [event.get("name") for event in events], events[-2:]
        finally:
            server.terminate()
    market = ["choices.csv", "--items", "projects.csv", "--groups", "supervisors.csv"]
    outputs = ["--report", "report.html", "-o", "result.xlsx"]
    subprocess.run([popmatch, "augment", *market, *outputs], check=True, cwd=folder)
    report = (folder / "report.html").read_text(encoding="utf-8")
    assert "Proven: no cheaper" in report and "HiGHS" in report and "<svg" in report
    for command in (["closest"], ["lottery", "--seed", "1"]):
        subprocess.run([popmatch, *command, *market, "-o", "other.xlsx"], check=True, cwd=folder)
    checked = subprocess.run([popmatch, "check", *market, "other.xlsx"], cwd=folder)
    assert checked.returncode == 1  # no matching of this market is popular


def fetch(address: str, body: bytes | None = None) -> bytes:
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with direct.open(address, body, timeout=120) as response:
        return bytes(response.read())


if __name__ == "__main__":
    for way in sys.argv[1:]:
        if way not in ("wheel", "newest", "git"):
            sys.exit(__doc__)
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
            use(install(way, Path(name)), Path(name))
        print(f"popmatch works when installed from: {way}")
