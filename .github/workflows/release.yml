# Builds the program and a wheel for each system, with HDF5 inside, and attaches them to a draft release.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { runner: ubuntu-22.04, system: linux-x86_64, program: updraft }
          - { runner: macos-latest, system: macos-arm64, program: updraft }
          - { runner: windows-latest, system: windows-x86_64, program: updraft.exe }
    runs-on: ${{ matrix.runner }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - run: pip install maturin cmake
      - run: cargo build --release --locked --features static-hdf5,static-dxc
      - run: maturin build --release --out dist
      - name: Try both, as far as a machine without a GPU can
        run: |
          target/release/updraft report tests/stored/rolls --out "$RUNNER_TEMP/report"
          pip install dist/*.whl
          python -c "import updraft; print(updraft.open('tests/stored/rolls').summary['nusselt'])"
      - run: tar -czf dist/updraft-${{ matrix.system }}.tar.gz LICENSE-APACHE LICENSE-MIT README.md -C target/release ${{ matrix.program }}
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.system }}
          path: dist

  draft:
    if: github.ref_type == 'tag'
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v5
        with:
          path: dist
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" dist/* --draft --repo "$GITHUB_REPOSITORY"
        env:
          GH_TOKEN: ${{ github.token }}
