# Gates merge requests and pushes on a suite in the same repository, and keeps a history.
# Add it to .gitlab-ci.yml. In the project's CI/CD variables, set SPARKBENCH to what npm installs bench from:
# the path or URL of a packed .tgz, or the git URL of a sparkbench repository with #<commit>.
benchmark:
  image: node:22-bookworm
  timeout: 1h
  rules:
    - if: $CI_PIPELINE_SOURCE == "merge_request_event"
    - if: $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH
  # Two jobs of one branch would each save a history that lacks the other's run.
  resource_group: benchmark-$CI_COMMIT_REF_SLUG
  variables:
    # A suite.yaml or a folder of SQL, and its flags, such as --table and --var.
    SUITE: benchmarks/suite.yaml
    FLAGS: --max-time 30m
    PIP_CACHE_DIR: $CI_PROJECT_DIR/.pip
  cache:
    - key: benchmark-downloads
      paths: [.pip]
    - key: benchmark-history-$CI_COMMIT_REF_SLUG
      paths: [.bench-history]
      when: always
  before_script:
    - apt-get update && apt-get install --yes --no-install-recommends openjdk-17-jre-headless python3-venv
  script:
    - npm install --global "$(npm pack --silent "${SPARKBENCH:?Set SPARKBENCH in the CI/CD variables}")"
    # The code without this change. A scheduled or manual pipeline has none, and only adds to the history.
    - base=${CI_MERGE_REQUEST_TARGET_BRANCH_SHA:-${CI_MERGE_REQUEST_DIFF_BASE_SHA:-$CI_COMMIT_BEFORE_SHA}}
    - gate=
    - |
      if [ "$base" != 0000000000000000000000000000000000000000 ]; then
        git fetch --depth 1 origin "$base"
        # A merge request times only what it may have changed. A push times every cell, for the history.
        if git cat-file -e "$base:./$SUITE"; then gate="--against $base ${CI_MERGE_REQUEST_IID:+--changed} --gate"; fi
      fi
    - status=0
    - bench run "$SUITE" $FLAGS $gate --out bench-run --markdown bench-summary.md --junit bench-junit.xml || status=$?
    - |
      if [ "$status" -le 1 ]; then
        install -D bench-run/results.json ".bench-history/$CI_JOB_ID/results.json"
        bench history --dir .bench-history --html bench-history.html
      fi
    - exit "$status"
  artifacts:
    when: always
    expose_as: benchmark
    paths: [bench-summary.md, bench-run/report.html, bench-history.html]
    reports:
      junit: bench-junit.xml
