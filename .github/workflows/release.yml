# NOT YET RUN. It keeps what it builds as the run's artifacts, and publishes nothing.
name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  packages:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0 # The version comes from the tags.
          persist-credentials: false
      - uses: actions/setup-dotnet@v4
        with:
          global-json-file: global.json
      - run: dotnet pack -p:AllPlatforms=true
      - uses: actions/upload-artifact@v4
        with:
          name: packages
          path: artifacts/package/release
          if-no-files-found: error

  standalone:
    strategy:
      matrix:
        include:
          - { os: ubuntu-latest, runtime: linux-x64 }
          - { os: windows-latest, runtime: win-x64 }
          - { os: macos-latest, runtime: osx-arm64 }
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
          persist-credentials: false
      - uses: actions/setup-dotnet@v4
        with:
          global-json-file: global.json
      - run: eng/publish ${{ matrix.runtime }}
      - run: artifacts/standalone/formwork-${{ matrix.runtime }}/formwork doctor
      - uses: actions/upload-artifact@v4
        with:
          name: formwork-${{ matrix.runtime }}
          path: artifacts/standalone/*.tar.gz
          if-no-files-found: error
