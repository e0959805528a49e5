# shellcheck shell=bash
# What the scripts and .ci/run share. They run from the top of the checkout.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
export CMAKE_BUILD_PARALLEL_LEVEL=${CMAKE_BUILD_PARALLEL_LEVEL:-$(getconf _NPROCESSORS_ONLN)}
export CTEST_PARALLEL_LEVEL=${CTEST_PARALLEL_LEVEL:-$CMAKE_BUILD_PARALLEL_LEVEL}

# configure FOLDER [OPTION]...: runs CMake. A new folder is for Ninja where there is one, as Make leaves cores idle
# between targets.
configure() {
    if command -v ninja >/dev/null; then
        export CMAKE_GENERATOR=${CMAKE_GENERATOR:-Ninja}
    fi
    cmake -S . -B "$@"
}

# install_packages STAGE...: installs what scripts/packages lists for the stages and this machine lacks. It names
# the packages first. With KITE_INSTALL=no it only names them.
install_packages() {
    local stage names name missing=() as_root=()
    while read -r stage names; do
        [[ " $* " == *" $stage "* ]] || continue
        for name in $names; do
            [[ $(dpkg-query -W -f '${db:Status-Status}' "$name" 2>/dev/null) == installed* ]] || missing+=("$name")
        done
    done <scripts/packages
    ((${#missing[@]} > 0)) || return 0

    if [[ ${KITE_INSTALL:-yes} != yes ]]; then
        echo "Installing nothing, as KITE_INSTALL is not 'yes'. These Debian packages are missing: ${missing[*]}" >&2
        return 0
    fi
    if ! command -v apt-get >/dev/null; then
        echo "This system has no apt-get. The build needs its equivalents of these Debian packages:" >&2
        echo "  ${missing[*]}" >&2
        return 0
    fi
    if ((EUID != 0)); then
        if ! command -v sudo >/dev/null; then
            echo "There is no sudo here. If the build fails, run as root: apt-get install ${missing[*]}" >&2
            return 0
        fi
        as_root=(sudo)
    fi
    echo "About to install these packages with apt-get (KITE_INSTALL=no would install none): ${missing[*]}" >&2
    "${as_root[@]}" apt-get update -qq || echo "Going on with the package lists that are here." >&2
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
}
