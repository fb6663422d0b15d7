name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  debian-12:
    runs-on: ubuntu-latest
    timeout-minutes: 40
    container:
      image: debian:12
      # The private SLURM needs a host name that resolves to the loopback address, and the tests of
      # a full disk mount a small file system.
      options: --hostname localhost --privileged --shm-size 1g
    steps:
      - name: Install git, so that the checkout is a repository
        run: apt-get update && apt-get install -y --no-install-recommends ca-certificates git
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory '*'
      - run: .ci/run
