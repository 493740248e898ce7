name: CI
on:
  push:
    branches: [main]
  pull_request:
permissions:
  contents: read
jobs:
  ubuntu:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      # The runner is left as it comes, since this is what a new user types first.
      - run: npm start -- build bzip2 x86_64-linux-gnu,aarch64-linux-gnu,x86_64-linux-musl
      # The tests make user namespaces of their own, which no profile of Crossbake's covers.
      - run: sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0
      - run: npm test
      - uses: actions/upload-artifact@v4
        with: { name: products, path: products }

  # Each builds through its delegate, and has to get the bytes that Ubuntu got. None has run on GitHub yet.
  other-hosts:
    needs: ubuntu
    strategy:
      fail-fast: false
      matrix:
        include:
          # Apple Silicon's runners cannot start a virtual machine, so the Mac that builds is an Intel one.
          - { runner: macos-15-intel, engine: brew install colima docker && colima start }
          - { runner: windows-2025, engine: wsl --status }
          - { runner: ubuntu-24.04-arm, engine: sudo apt-get update && sudo apt-get install -y qemu-user-static }
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 180
    steps:
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with: { name: products, path: expected }
      - run: ${{ matrix.engine }}
      - run: npm start -- doctor
      - run: node scripts/start.mjs build bzip2 x86_64-linux-gnu,host
      - run: git diff --no-index expected/Bzip2.v1.0.8.x86_64-linux-gnu.tar.gz products/Bzip2.v1.0.8.x86_64-linux-gnu.tar.gz
      - run: node scripts/start.mjs install products/Bzip2.v1.0.8.json --prefix installed
      - run: ./installed/bin/bzip2 --help
      - run: node scripts/start.mjs uninstall Bzip2 --prefix installed
