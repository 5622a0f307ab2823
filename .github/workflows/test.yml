# Runs the Rust tests and the selftest. The Mac has a virtual Metal device, and the others have software drivers.
name: Test

on:
  push:
  pull_request:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { runner: ubuntu-latest, backend: vulkan }
          - { runner: macos-latest, backend: metal }
          - { runner: windows-latest, backend: dx12 }
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 240
    defaults:
      run:
        shell: bash
    env:
      WGPU_BACKEND: ${{ matrix.backend }}
      BUILD: --release --locked --features static-hdf5,static-dxc
    steps:
      - uses: actions/checkout@v5
      - if: runner.os == 'Linux'
        run: sudo apt-get update && sudo apt-get install --yes mesa-vulkan-drivers libvulkan-dev
      - name: Selftest and benchmark, with the kernels that a card would use
        run: |
          # shellcheck disable=SC2086
          cargo build $BUILD
          target/release/updraft device-report --kernels gpu
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: device-${{ matrix.backend }}
          path: updraft-device.json
      - name: Tests
        if: success() || failure()
        run: |
          # shellcheck disable=SC2086
          cargo test $BUILD --no-fail-fast
