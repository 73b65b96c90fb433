name: Build, test and package

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: ubuntu-22.04, package: packaging/linux/build }
          - { os: macos-latest, package: packaging/macos/build }
          - { os: windows-latest, package: ./packaging/windows/build.ps1 }
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install 1.95 --profile minimal && rustup default 1.95
      # These runners lack the public recordings, and with CI set a skipped test fails.
      - name: Test
        shell: bash
        run: env -u CI scripts/test
      - name: Package
        run: ${{ matrix.package }}
      - uses: actions/upload-artifact@v4
        with:
          name: auscult-${{ matrix.os }}
          path: target/packages/auscult*
