name: CI

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  checks:
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - name: Install LEMON and GLPK, which some tests compare with
        run: sudo apt-get update && sudo apt-get install -y liblemon-dev liblemon-utils glpk-utils
      - run: .ci/run

  wheels:
    name: ${{ matrix.target.tag }}, Python ${{ matrix.python }}
    runs-on: ${{ matrix.target.runner }}
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        python: ["3.11", "3.12", "3.13", "3.14"]
        target:
          - { runner: ubuntu-24.04, tag: manylinux_2_28_x86_64 }
          - { runner: ubuntu-24.04-arm, tag: manylinux_2_28_aarch64 }
          - { runner: macos-14, tag: macosx_11_0_arm64 }
          - { runner: windows-2022, tag: win_amd64 }
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      # The kernels are linked when they are loaded, so there is no library for auditwheel to repair.
      - name: Build the wheel
        run: |
          python -m pip install build wheel
          python -m build --wheel
          python -m wheel tags --remove --platform-tag ${{ matrix.target.tag }} dist/*.whl
      # A build goes on without its kernels if they fail to compile.
      - name: Check that it has its kernels
        run: python -m zipfile --list dist/*.whl | grep -c 'kernels/.*\.code'
      - name: Test it
        run: |
          python -m pip install "$(echo dist/*.whl)[test]"
          python -m pytest -n auto
      - uses: actions/upload-artifact@v4
        with:
          name: wheel-${{ matrix.target.tag }}-${{ matrix.python }}
          path: dist/*.whl
