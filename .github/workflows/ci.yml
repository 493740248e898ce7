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
