#!/bin/sh
# Stands in for the C compiler when Go links, and puts archives in place of -lyara. The C library stays
# shared, so that host names are looked up as the system looks them up.
set -eu

for argument; do
	shift
	if [ "$argument" = -lyara ]; then
		archives=$("$(dirname "$0")/static-libraries.sh")
		# shellcheck disable=SC2086 # a list
		set -- "$@" -Wl,--start-group $archives -Wl,--end-group -lm -ldl -pthread
	else
		set -- "$@" "$argument"
	fi
done
exec "${CC:-cc}" "$@"
