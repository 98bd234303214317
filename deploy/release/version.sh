#!/bin/sh
# Prints the version of this tree: from the last tag such as v1.2.3, or else from the commit.
set -eu

# Unpacked sources may lie inside another project's repository.
if [ ! -e .git ]; then
	echo dev
elif described=$(git describe --tags --match 'v[0-9]*' --dirty 2>/dev/null); then
	echo "${described#v}"
elif commit=$(git describe --always --exclude '*' --dirty 2>/dev/null); then
	echo "0.0.0-g$commit"
else
	echo dev
fi
