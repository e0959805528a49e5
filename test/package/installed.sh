#!/usr/bin/env bash
# Installs the package, moves the installed tree, and uses it as an outside project would.
# usage: installed.sh CMAKE BUILD_FOLDER [OPTION]...    OPTIONs configure the outside projects.
set -euxo pipefail
cmake=$1 build=$2
released=$(realpath "$(dirname "$0")/../release/program")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
export XDG_CACHE_HOME=$work/cache
unset KITE_PLUGIN_PATH DESTDIR

"$cmake" --install "$build" --prefix "$work/first" >/dev/null
mv first moved
data=moved/share/ompl_kite

cp -r $data/plugins/example plugin
"$cmake" -S plugin -B plugin/build -DCMAKE_PREFIX_PATH="$work/moved" "${@:3}"
"$cmake" --build plugin/build
KITE_PLUGIN_PATH=plugin/build moved/bin/kite planners >listed
grep -F "kite::LNS  (one robot or a team; $(realpath moved)/" listed
grep -F "greed=0.1" listed
KITE_PLUGIN_PATH=plugin/build moved/bin/kite plan $data/demos/scenes/swap.yaml --robots 1 \
    --planner example::GreedyTreeWithKite --out plan.yaml
moved/bin/kite check $data/demos/scenes/swap.yaml plan.yaml --robots 1

"$cmake" -S $data/demos -B demos -DCMAKE_PREFIX_PATH="$work/moved" "${@:3}"
"$cmake" --build demos --target demo_team
demos/demo_team $data/demos/scenes/swap.yaml lns | grep "Robot 1 arrives"

"$cmake" -S "$released" -B released -DCMAKE_PREFIX_PATH="$work/moved" "${@:3}"
"$cmake" --build released
released/released
released/second

# The libraries export namespace kite alone.
find moved -name 'libompl_kite*.so' -exec nm --dynamic --defined-only {} + | grep ' [A-Za-z] ' >exported
grep -c loadPlanner exported
if grep -vE ' _Z(N[KOR]*|T[A-Za-z0-9_]*N[K]?)4kite' exported; then exit 1; fi
