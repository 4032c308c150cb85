# Sourced by the other scripts, which set $root. Messages go to standard error.

setup_fail() {
  printf 'error: %s\n  %s\n' "$1" "$2" >&2
  exit 3
}

# Installs the Node packages and builds dist/, each only when it is out of date.
setup_node() {
  command -v node >/dev/null 2>&1 ||
    setup_fail 'Node.js is not on the PATH' 'Install Node.js 20 or later from https://nodejs.org.'
  installed=$root/node_modules/.package-lock.json
  if [ ! -f "$installed" ] || [ "$root/package-lock.json" -nt "$installed" ]; then
    echo 'Installing Node packages' >&2
    (cd "$root" && npm ci --ignore-scripts --no-audit --no-fund --loglevel=error) >&2 ||
      setup_fail 'npm could not install the Node packages' 'Check the network and your npm registry, then try again.'
  fi
  if [ ! -f "$root/dist/.built" ] || [ -n "$(find "$root/src" -newer "$root/dist/.built" 2>/dev/null)" ]; then
    node "$root/scripts/build.mjs" >&2 || setup_fail 'the build failed' 'Correct the error above.'
  fi
}

# Installs the Python linters and test tools into .venv.
setup_python() {
  wanted=$root/pyspark-jobs/requirements-dev.txt
  cmp -s "$wanted" "$root/.venv/installed.txt" && return
  echo 'Installing Python development tools' >&2
  { python3 -m venv "$root/.venv" && "$root/.venv/bin/pip" install --quiet -r "$wanted"; } >&2 ||
    setup_fail 'the Python development tools could not be installed' 'They need Python 3.10 or later, with venv and pip.'
  cp "$wanted" "$root/.venv/installed.txt"
}
