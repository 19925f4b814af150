# A GitHub Actions job for a project that has Bioscope in its package.json and a suite in media/suite.jsonc.
# Copy it to .github/workflows/. It needs no display, sound device or system package.
name: Conformance
on: [push, pull_request]
jobs:
  conform:
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        shard: [1, 2]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: npm ci
        env:
          SKIP_FFMPEG: "true"
      - run: >-
          npx bioscope conform media/suite.jsonc --shard ${{ matrix.shard }}/${{ strategy.job-total }}
          --junit reports/junit.xml --html reports/index.html --failures reports
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: conformance-${{ matrix.shard }}
          path: reports
