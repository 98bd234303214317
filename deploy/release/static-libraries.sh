#!/bin/sh
# Prints the archive of libyara and of each library under it, one a line, leaving out the C library.
set -eu

flags=$(pkg-config --static --libs yara)
case " $flags " in
# yara.pc names libmagic, but not the decompressors that libmagic needs.
*' -lmagic '*) flags="$flags $(pkg-config --static --libs libmagic)" ;;
esac

archive_of() {
	for flag in $flags; do
		case $flag in
		-L*) if [ -f "${flag#-L}/$1" ]; then echo "${flag#-L}/$1" && return; fi ;;
		esac
	done
	"${CC:-cc}" -print-file-name="$1"
}

# shellcheck disable=SC2086 # a list
for flag in $(printf '%s\n' $flags | awk '!seen[$0]++'); do
	case $flag in
	-lc | -lm | -ldl | -lrt | -lpthread) ;;
	-l*)
		archive=$(archive_of "lib${flag#-l}.a")
		if [ ! -f "$archive" ]; then
			echo "$archive is missing. Install the package that holds it, and run this again." >&2
			exit 1
		fi
		realpath "$archive"
		;;
	esac
done
