# The README's two commands, on each system.
name: readme
on: [push, pull_request]
permissions:
  contents: read

jobs:
  run:
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-latest, windows-latest, macos-latest]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 40
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          dotnet-version: 10.0.x
      - run: dotnet run --project src/NetworkFilterActors.Cli -- run tour
      - run: dotnet test -c Release
