name: nightly

on:
  schedule:
    - cron: '23 2 * * *'
  workflow_dispatch:
    inputs:
      accept:
        description: Make this run the baseline, even if it differs from the last or there is none
        type: boolean
        default: false

permissions:
  contents: read

# Each night reads the baseline that the one before it wrote.
concurrency:
  group: nightly-${{ github.ref }}

jobs:
  benchmark:
    runs-on: ubuntu-24.04
    timeout-minutes: 240
    strategy:
      fail-fast: false
      matrix:
        suite: [part1, part2, movies, movies-joins, crime, crime-joins]
    env:
      SUITE: ${{ matrix.suite }}
    steps:
      - uses: actions/checkout@v7
        with:
          # --against needs the baseline's commit.
          fetch-depth: 0
      - uses: actions/setup-node@v7
        with:
          node-version: 22
          cache: npm
      - uses: actions/setup-java@v6
        with:
          distribution: temurin
          java-version: 17
      - uses: actions/setup-python@v7
        id: python
        with:
          python-version: '3.12'

      - name: Cache the toolchain
        uses: actions/cache@v6
        with:
          path: ~/.cache/sparkbench/toolchain
          key: toolchain-${{ runner.os }}-${{ steps.python.outputs.python-version }}-${{ hashFiles('src/toolchain/**') }}

      - name: Restore earlier nights
        uses: actions/cache/restore@v6
        with:
          path: output/nightly/runs
          # The dot keeps "movies" from matching "movies-joins".
          key: nights.${{ matrix.suite }}.${{ github.run_id }}.${{ github.run_attempt }}
          restore-keys: nights.${{ matrix.suite }}.

      # The cache reports its own errors as a miss, so only the workflow's first run may find no baseline.
      - name: Measure and gate
        env:
          MODE: ${{ inputs.accept && '--accept' || github.run_number > 1 && '--require-baseline' || '' }}
        run: scripts/nightly ${MODE:+"$MODE"} "$SUITE" -- --scale 0.01

      # A night that failed belongs in the history. The script has left the baseline where it was.
      # A night with no baseline is not saved, since it would hide the older entry that has one.
      - name: Save tonight
        if: ${{ !cancelled() && hashFiles('output/nightly/runs/*/baseline') != '' }}
        uses: actions/cache/save@v6
        with:
          path: output/nightly/runs
          key: nights.${{ matrix.suite }}.${{ github.run_id }}.${{ github.run_attempt }}

      - name: Write the job summary
        if: ${{ !cancelled() && hashFiles('output/nightly/summary.md') != '' }}
        run: cat output/nightly/summary.md >>"$GITHUB_STEP_SUMMARY"

      - name: Upload the report
        if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v7
        with:
          name: report-${{ matrix.suite }}-${{ github.run_attempt }}
          path: output/nightly/report
