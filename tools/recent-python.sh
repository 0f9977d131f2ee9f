#!/bin/sh
# recent-python.sh DIR: prints the path of a Python 3.12 or later. If the machine
# has none, as Debian 12 does not, it installs one in DIR with micromamba.
for python in python3 python3.14 python3.13 python3.12 "$1/bin/python"; do
	if "$python" -c 'import sys, ensurepip; sys.exit(sys.version_info < (3, 12))' 2>/dev/null; then
		command -v "$python"
		exit
	fi
done
command -v micromamba >/dev/null || exit 0
rm -rf "$1"
micromamba create --yes --quiet --prefix "$1" --override-channels --channel conda-forge python=3.12 pip >&2 && echo "$1/bin/python"
