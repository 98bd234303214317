#!/bin/sh
# Runs the given version of golangci-lint: from PATH if it is there, else built once into .local/bin.
# Usage: scripts/golangci-lint.sh VERSION ARGUMENT...
set -eu

version=$1
shift
for linter in golangci-lint .local/bin/golangci-lint; do
	if [ "$("$linter" version --short 2>/dev/null)" = "$version" ]; then
		exec "$linter" "$@"
	fi
done
GOBIN="$PWD/.local/bin" "${GO:-go}" install "github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v$version"
exec .local/bin/golangci-lint "$@"
