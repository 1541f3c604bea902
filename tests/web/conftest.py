"""A real server in a process of its own, and a real browser."""

import json
import os
import shutil
import signal
import subprocess
import sys
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from types import SimpleNamespace
from typing import NamedTuple

import pytest

import popmatch as pm

PATIENCE = 90  # seconds; a first run compiles the kernels
SERVE = "from popmatch.web.server import serve; serve(0, False, print)"
QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-first-run",
]


class Server(NamedTuple):
    url: str
    process: subprocess.Popen
    folder: Path  # its working and temporary folder


@pytest.fixture(scope="session")
def serving(tmp_path_factory):
    @contextmanager
    def serve():
        folder = tmp_path_factory.mktemp("server")
        with subprocess.Popen(
            [sys.executable, "-u", "-c", SERVE],
            cwd=folder,
            env=os.environ | {"TMPDIR": str(folder)},
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
        ) as process:
            try:
                yield Server(process.stdout.readline().strip(), process, folder)
            finally:
                process.send_signal(signal.SIGTERM)
                # Workers share the server's standard error, so it closes only when they are gone.
                _, complaints = process.communicate(timeout=PATIENCE)
        assert not complaints

    return serve


@pytest.fixture(scope="session")
def server(serving):
    with serving() as running:
        yield running


@pytest.fixture(scope="session")
def hard_market():
    """Instance JSON whose closest matching is far too hard to prove, so the search goes on."""
    market = pm.generate(1500, 60, length=12, skew=1.0, seats=1.0, seed=1)
    return json.dumps(market.to_dict()).encode()


@pytest.fixture(scope="module")  # Playwright holds this thread's event loop while it runs
def chromium():
    api = pytest.importorskip("playwright.sync_api")
    api.expect.set_options(timeout=PATIENCE * 1000)
    with api.sync_playwright() as playwright:
        names = [
            "chromium",
            "chromium-browser",
            "google-chrome",
            playwright.chromium.executable_path,
        ]
        path = os.environ.get("POPMATCH_CHROMIUM") or next(
            filter(None, map(shutil.which, names)), ""
        )
        if not path:
            pytest.skip("no Chromium: put it on PATH, or name it in POPMATCH_CHROMIUM")
        settings = {"executable_path": path, "args": QUIET}
        yield SimpleNamespace(
            private=partial(playwright.chromium.launch, **settings),
            persistent=partial(playwright.chromium.launch_persistent_context, **settings),
        )


@pytest.fixture(scope="module")
def browser(chromium):
    return chromium.private()


@pytest.fixture
def new_tab(browser, server):
    """Open tabs of one window. None may fail in a script, or ask anything of another host."""
    faults = []
    own = (server.url, "blob:", "file:")
    with browser.new_context(viewport={"width": 1280, "height": 900}) as context:
        context.set_default_timeout(PATIENCE * 1000)
        context.on("weberror", lambda error: faults.append(error.error))
        context.on("console", lambda line: "Content Security" in line.text and faults.append(line))
        context.on("request", lambda sent: sent.url.startswith(own) or faults.append(sent.url))

        def open_tab():
            tab = context.new_page()
            tab.goto(server.url)
            return tab

        yield open_tab
    assert not faults


@pytest.fixture
def page(new_tab):
    return new_tab()
