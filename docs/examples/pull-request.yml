# Gates a pull request on a suite in the same repository. Copy it to .github/workflows/, and set the two values in env.
name: benchmark

on:
  pull_request:
  # A cache that a pull request saves is private to it. All of them can read one that the default branch saved.
  push:
    branches: [main, master]

permissions:
  contents: read

concurrency:
  group: benchmark-${{ github.ref }}
  cancel-in-progress: true

env:
  # Your suite, with its data or a generator beside it.
  SUITE: benchmarks/suite.yaml
  # What npm installs bench from: the git URL of a sparkbench repository with #<commit>, or a packed .tgz.
  SPARKBENCH: ${{ vars.SPARKBENCH }}

jobs:
  gate:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v7
        with:
          # This checks out the pull request merged into its target, so the first parent is the code without it.
          fetch-depth: 2
          persist-credentials: false
      - uses: actions/setup-node@v7
        with:
          node-version: 22
      - uses: actions/setup-java@v6
        with:
          distribution: temurin
          java-version: 17
      - uses: actions/setup-python@v7
        id: python
        with:
          python-version: '3.12'

      # A saved cache never changes, so another bench or suite needs another key.
      - name: Name the toolchain
        id: toolchain
        run: echo "digest=$({ echo "$SPARKBENCH"; git rev-parse "HEAD:$SUITE"; } | sha256sum | cut -c1-16)" >>"$GITHUB_OUTPUT"

      - name: Cache the toolchain
        id: cache
        uses: actions/cache@v6
        with:
          path: ~/.cache/sparkbench/toolchain
          key: sparkbench-${{ runner.os }}-${{ steps.python.outputs.python-version }}-${{ steps.toolchain.outputs.digest }}
          restore-keys: sparkbench-${{ runner.os }}-${{ steps.python.outputs.python-version }}-

      - name: Install bench
        run: npm install --global "$(npm pack --silent "${SPARKBENCH:?Set SPARKBENCH in this workflow}")"

      - name: Fill the cache for later pull requests
        if: ${{ github.event_name == 'push' && steps.cache.outputs.cache-hit != 'true' }}
        run: bench run "$SUITE" --smoke --out "$RUNNER_TEMP/run"

      - name: Measure both commits, and gate
        if: ${{ github.event_name == 'pull_request' }}
        run: bench run "$SUITE" --against HEAD^1 --changed --gate --max-time 30m --out "$RUNNER_TEMP/run" --markdown "$RUNNER_TEMP/gate.md"

      - name: Write the job summary
        if: ${{ !cancelled() }}
        run: if [ -f "$RUNNER_TEMP/gate.md" ]; then cat "$RUNNER_TEMP/gate.md" >>"$GITHUB_STEP_SUMMARY"; fi

      - name: Upload the report
        if: ${{ !cancelled() && github.event_name == 'pull_request' }}
        uses: actions/upload-artifact@v7
        with:
          name: benchmark-${{ github.run_attempt }}
          path: ${{ runner.temp }}/run/report.html
