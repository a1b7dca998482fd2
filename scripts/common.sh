# What scripts/shoal, scripts/test and .ci/run share. They source it.
# shellcheck shell=bash

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

# Installs those of the given Debian packages that are missing. Elsewhere, CMake says what it lacks.
install_packages() {
  command -v dpkg-query >/dev/null || return 0
  local installed package missing=() as_root=()
  installed=$(dpkg-query --show --showformat '${Package} ${db:Status-Status}\n' "$@" 2>/dev/null) || true
  for package in "$@"; do
    [[ $'\n'$installed == *$'\n'"$package installed"* ]] || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0

  echo "Installing missing Debian packages: ${missing[*]}" >&2
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "There is no sudo. As root, run: apt-get install ${missing[*]}" >&2
      return 1
    fi
    as_root=(sudo)
  fi
  "${as_root[@]}" apt-get update -qq </dev/null >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -qq --no-install-recommends "${missing[@]}" </dev/null >&2
}

install_build_packages() {
  install_packages g++ cmake ninja-build libboost-dev libcli11-dev libfmt-dev libz3-dev \
    nlohmann-json3-dev doctest-dev spirv-headers
}

# configure FOLDER [CMAKE OPTION]...
configure() {
  local folder=$root/$1 generator=()
  shift
  # A folder that plain CMake made keeps its generator.
  if [[ ! -f $folder/CMakeCache.txt ]] && command -v ninja >/dev/null; then
    generator=(-G Ninja)
  fi
  cmake -S "$root" -B "$folder" "${generator[@]}" --log-level=WARNING "$@" >/dev/null
}

# build FOLDER TARGET. Says nothing if there is nothing to do.
build() {
  local folder=$root/$1 target=$2
  if [[ -f $folder/build.ninja ]]; then
    # Ninja's first step looks for new source files, and always runs.
    NINJA_STATUS='[%f/%t] ' ninja -C "$folder" -j "$(nproc)" "$target" </dev/null |
      sed -u -E '/^ninja: (Entering directory|no work to do)|Re-checking globbed/d' >&2
  else
    cmake --build "$folder" --parallel "$(nproc)" --target "$target" </dev/null |
      sed -u '/Built target/d' >&2
  fi
}
