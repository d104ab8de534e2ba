#!/usr/bin/env bash
# Fills a folder with what each line of commands.txt prints and writes, less its timings.
# Usage: record_results.sh FOLDER PROGRAM...
set -euo pipefail
here=$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")
rm -rf "$1"
cp -r "$here/../fixtures" "$1"
cd "$1"
shift

state=1
draw() { state=$(((state * 1103515245 + 12345) % 2147483648)) && drawn=$((state / 65536 % $1)); }
for ((row = 0; row < 800; ++row)); do
  printf 'é%d' $row
  for _ in 1 2 3 4; do draw 5 && printf ',%d' $((drawn - 2)); done
  echo
done >grid.csv
{
  printf '\x00\x02\x00\x00\x18\x00\x00\x00' # 512 rows of 24.
  for ((i = 0; i < 512 * 24; ++i)); do draw 256 && printf -v byte '\\x%02x' $drawn && printf %b "$byte"; done
} >signed.i8bin

number=0
grep '^[a-z]' "$here/commands.txt" | while read -ra words; do
  {
    echo "${words[*]}"
    "$@" "${words[@]}" </dev/null | sed -E 's/"(qps|\w*seconds)": *[-+.0-9e]+//; s/,[^,]*,[^,]*(,[0-9]+ of [0-9]+,)/\1/'
  } >"$((++number)).txt"
done
