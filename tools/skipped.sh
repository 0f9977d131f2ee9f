#!/bin/sh
# skipped.sh WHAT, or skipped.sh --in GO-TEST.json: says what was not tested.
# Under CI that is a failure, since CI installs everything.
what=$1
if [ "$1" = --in ]; then
	what=$(sed -n 's/.*"Action":"skip","Package":"\([^"]*\)","Test":"\([^"]*\)".*/\1 \2/p' "$2") || exit 1
fi
[ -n "$what" ] || exit 0
printf '%s\n' "$what" | sed 's/^/SKIPPED: /'
if [ -n "${CI-}" ]; then
	echo "Under CI, nothing may be skipped."
	exit 1
fi
