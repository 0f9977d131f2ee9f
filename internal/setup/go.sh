#!/bin/sh
# Stands in for the go command on the kernel's PATH, to make cells quick.
# GoNB runs a bare `go get` before it builds each cell. This puts that off
# until a build lacks a module, and links cells without debugging tables.
go=$MODEHOP_GO
if [ "$*" = get ]; then
	exit 0
fi
if [ "$1 $2" != "build -o" ] || [ "${3%/*}" != "${GONB_TMP_DIR-}" ]; then
	exec "$go" "$@"
fi
shift
complaint=$("$go" build -ldflags=-s "$@" 2>&1) && exit 0
case $complaint in
*"no required module provides"* | *"missing go.sum entry"*)
	"$go" get && exec "$go" build -ldflags=-s "$@"
	;;
*) printf '%s\n' "$complaint" >&2 ;;
esac
exit 1
