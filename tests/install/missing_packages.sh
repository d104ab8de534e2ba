#!/usr/bin/env bash
# ./run for a user who lacks two packages, and whom sudo refuses: it names them first, and then the way without root.
# Usage: missing_packages.sh SOURCE_FOLDER
set -euo pipefail
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
stand_in() {
  printf '#!/bin/sh\n%s\n' "$2" >"$scratch/$1"
  chmod +x "$scratch/$1"
}
stand_in id 'echo 1000'
stand_in dpkg-query 'case "$*" in *" libfmt-dev" | *" libglm-dev") exit 1;; esac; printf installed'
stand_in sudo 'echo "password for $*:" >&2; exit 1'
for unreached in apt-get cmake ninja; do stand_in $unreached 'echo "ran $0" >&2; exit 1'; done

if PATH=$scratch:$PATH "$1/run" --version 2>"$scratch/said"; then exit 1; fi
cat "$scratch/said"
sed '/^password/,$d' "$scratch/said" | grep -x '  libfmt-dev libglm-dev'
sed -n '/^password/,$p' "$scratch/said" | grep -e '--conda'
! grep '^ran ' "$scratch/said"
