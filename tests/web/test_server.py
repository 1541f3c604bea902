"""The routes, the guards and the workers, over HTTP."""

import base64
import http.client
import json
import mimetypes
import signal
import socket
from contextlib import closing, contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import httpx
import pytest
from starlette.testclient import TestClient

import popmatch as pm
from popmatch.web.app import JOB_BYTES, TOO_LARGE, create_app
from popmatch.web.examples import EXAMPLES
from popmatch.web.server import serve
from popmatch.web.workers import Workers

FOLDER = Path(__file__).parents[2] / "examples"
CHOICES = b"Name,First choice,Second choice\nAnn,Dune,Emma\nBo,Dune,\n"


def client(server):
    return httpx.Client(base_url=server.url, timeout=180, trust_env=False)


@pytest.fixture
def http_client(server):
    with client(server) as made:
        yield made


@contextmanager
def job(http_client, task, name, data):
    files = [{"name": name, "data": base64.b64encode(data).decode()}]
    form = {"task": task, "files": files, "settings": {"time_limit": "3600"}}
    with http_client.stream("POST", "/jobs", content=json.dumps(form, indent=1)) as response:
        yield map(json.loads, response.iter_lines())


def until(events, kind):
    return next(event for event in events if event["event"] == kind)


def workers(server):
    pid = server.process.pid
    lists = list(Path(f"/proc/{pid}/task").glob("*/children"))
    if not lists:
        pytest.skip("this system does not list a process's children")
    return {int(child) for path in lists for child in path.read_text().split()}


def test_it_listens_on_loopback(server):
    assert urlsplit(server.url).hostname == "127.0.0.1"  # as the socket itself reports it


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "elsewhere.invalid"},
        {"Host": "localhost.elsewhere.invalid"},
        {"Host": "elsewhere.invalid", "Origin": "http://elsewhere.invalid"},
        {"Origin": "http://elsewhere.invalid"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
    ],
)
def test_a_foreign_host_or_origin_is_refused(http_client, headers):
    for method, path in ("GET", "/"), ("GET", "/static/page.js"), ("POST", "/jobs"):
        assert http_client.request(method, path, headers=headers).status_code == 403


def test_its_own_names_are_served_and_not_cached(http_client):
    response = http_client.get("/", headers={"Host": "localhost:9", "Origin": "http://localhost:9"})
    assert response.status_code == 200 and "25 MB" in response.text
    assert response.headers["cache-control"] == "no-store"
    assert "default-src 'self'" in response.headers["content-security-policy"]


def test_examples_are_served_and_nothing_beside_them(http_client):
    for name, example in EXAMPLES.items():
        assert set(example.files) == {path.name for path in (FOLDER / name).iterdir()}
        for file in example.files:
            served = http_client.get(f"/examples/{name}/{file}").content
            assert served == (FOLDER / name / file).read_bytes()
    for path in "/examples/%2E%2E/pyproject.toml", "/examples/books/x", "/static/%2E%2E/app.py":
        assert http_client.get(path).status_code == 404


def test_a_script_is_a_script_whatever_the_system_calls_it(monkeypatch):
    mimetypes.init()
    for suffix in ".js", ".css":  # as the registry of some Windows machines has it
        monkeypatch.setitem(mimetypes.types_map, suffix, "text/plain")
    assert mimetypes.guess_type("page.js")[0] == "text/plain"
    in_process = TestClient(create_app(Workers()), base_url="http://localhost")
    for file, kind in ("page.js", "text/javascript"), ("page.css", "text/css"):
        assert in_process.get(f"/static/{file}").headers["content-type"].startswith(kind)


def test_too_large_a_job_is_refused_before_any_of_it_is_sent(server):
    with closing(http.client.HTTPConnection(urlsplit(server.url).netloc, timeout=180)) as link:
        link.request("POST", "/jobs", headers={"Content-Length": str(JOB_BYTES + 1)})
        response = link.getresponse()
        assert (response.status, response.read().decode()) == (413, TOO_LARGE)


def test_so_is_one_that_does_not_state_its_size(http_client):
    assert http_client.post("/jobs", content=iter([b" " * JOB_BYTES, b" "])).status_code == 413


def test_a_job_streams_its_events_and_leaves_nothing_on_disk(server, http_client):
    padded = CHOICES + b"\n" * 3_000_000  # past the size at which servers spool to a file
    with job(http_client, "solve", "c.csv", padded) as events:
        kinds = [event["event"] for event in events if event["event"] != "status"]
    assert kinds == ["job", "reading", "result", "download", "download", "done"]
    assert not list(server.folder.iterdir())


def test_stop_reaches_only_its_own_job(http_client, hard_market):
    with (
        job(http_client, "closest", "m.json", hard_market) as first,
        job(http_client, "closest", "m.json", hard_market) as second,
    ):
        name = next(first)["id"]
        until(first, "progress")
        assert http_client.post(f"/jobs/{name}/stop").status_code == 204
        assert "Not proven closest" in until(first, "result")["html"]
        until(first, "done")
        other = next(second)["id"]
        assert http_client.post(f"/jobs/{other}/stop").status_code == 204  # it was still going
        until(second, "done")
    assert http_client.post(f"/jobs/{name}/stop").status_code == 404


def test_hanging_up_ends_the_worker_and_the_next_job_gets_another(serving, hard_market):
    with serving() as server, client(server) as http_client:
        with job(http_client, "closest", "m.json", hard_market) as events:
            until(events, "progress")
            [abandoned] = workers(server)
        with job(http_client, "solve", "c.csv", CHOICES) as events:
            assert "2 of 2 people placed" in until(events, "result")["html"]
            assert abandoned not in workers(server)


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_a_busy_worker_ends_with_the_server(serving, hard_market, ending):
    # On leaving, `serving` waits for every process that the server started.
    with (
        serving() as server,
        client(server) as http_client,
        job(http_client, "closest", "m.json", hard_market) as events,
    ):
        until(events, "progress")
        server.process.send_signal(ending)
        assert server.process.wait(180) == (0 if ending == signal.SIGINT else -ending)


def test_a_busy_or_impossible_port_is_bad_input():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        with pytest.raises(pm.InputError, match=f"Port {port} is in use.*port=N"):
            serve(port, False, print)
    with pytest.raises(pm.InputError, match="0 to 65535"):
        serve(70_000, False, print)
