# NOT YET RUN. The project has been built and tested on Linux only, by .ci/run. The first runs
# on Windows and macOS may show tests that assume Linux, as well as faults of the product.
name: test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  linux:
    name: Linux, with lint, the browser and the oldest dependencies
    runs-on: ubuntu-latest
    container: python:3.11-bookworm # Debian has Chromium as a plain package
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v4
      - run: .ci/run

  systems:
    name: ${{ matrix.os }}, Python ${{ matrix.python }}
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: ubuntu-latest, python: "3.13" }
          - { os: windows-latest, python: "3.11" }
          - { os: windows-latest, python: "3.13" }
          - { os: macos-latest, python: "3.13" }
          - { os: macos-15-intel, python: "3.14" } # Numba has no wheel here
    steps:
      - run: git config --global core.autocrlf false # the stored files are compared byte for byte
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - name: Install the wheel, and use the command and the page
        run: python .ci/release.py newest
      - run: python -m pip install --editable ".[dev]"
      - run: python -m pytest --numprocesses auto
