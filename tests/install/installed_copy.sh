#!/usr/bin/env bash
# Installs a build, then uses only the installed files: the program, its completion, and docs/library.md's example.
# Usage: installed_copy.sh SOURCE_FOLDER BUILD_FOLDER
set -euo pipefail
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cmake --install "$2" --prefix "$scratch/usr" >/dev/null
for language in cmake:CMakeLists.txt cpp:example.cpp; do
  sed -n "/^\`\`\`${language%:*}\$/,/^\`\`\`\$/{/^\`\`\`/!p}" "$1/docs/library.md" >"$scratch/${language#*:}"
done
cd "$scratch"

cmake -G Ninja -B example -DCMAKE_PREFIX_PATH="$scratch/usr" >/dev/null
cmake --build example
example/example | tee printed
grep -q '^found after' printed
recall=$(usr/bin/nearwalk eval --n 20000 --k 12 --links 4 --beam 8 | sed -n 's/^ *"recall": \([0-9.]*\),$/\1/p')
awk -v command="$recall" '/^recall/ { same = $2 == command + 0 && $4 == 1000 } END { exit !same }' printed

grep -q 'long\\-steps' usr/share/man/man1/nearwalk.1
source usr/share/bash-completion/completions/nearwalk
COMP_WORDS=(nearwalk eval --graph pr) COMP_CWORD=3
_nearwalk || true
[[ ${COMPREPLY[*]} == pruned ]]
