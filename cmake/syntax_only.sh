#!/bin/sh
# A compiler launcher for .ci/alone: checks the source, and leaves an empty object so that the check is not repeated.
"$@" -fsyntax-only || exit
while [ "$1" != -o ]; do shift; done
touch "$2"
