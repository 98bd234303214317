#!/bin/sh
# Prints the licence of everything that is linked into the programs, and fails if one has none.
# Usage: notices.sh static|shared
set -eu

fail() {
	echo "No licence was found for $1." >&2
	exit 1
}

heading() { printf '\n================================================================================\n%s\n\n' "$1"; }

licences_in() {
	find "$1" -maxdepth 1 -type f ! -name '*.go' \
		\( -iname '*licen[cs]e*' -o -iname 'copying*' -o -iname 'notice*' -o -iname 'patents*' \) | LC_ALL=C sort
}

show() {
	while IFS= read -r file; do
		cat "$file"
		echo
	done
}

go_itself() {
	root=$("${GO:-go}" env GOROOT)
	heading "Go $("${GO:-go}" env GOVERSION)"
	# Homebrew, Debian and Fedora each move the file.
	for file in "$root/LICENSE" "$root/../LICENSE" /usr/share/doc/golang-*-go/copyright /usr/share/licenses/golang/LICENSE; do
		if [ -f "$file" ]; then cat "$file" && return; fi
	done
	fail Go
}

# A package may have a licence of its own, anywhere between it and the top of its module.
go_modules() {
	packages=$("${GO:-go}" list -buildvcs=false -deps \
		-f '{{with .Module}}{{if not .Main}}{{.Path}} {{.Version}}|{{.Dir}}|{{$.Dir}}{{end}}{{end}}' ./cmd/triager ./cmd/replay)
	echo "$packages" | cut -d '|' -f 1,2 | LC_ALL=C sort -u | while IFS='|' read -r module top; do
		files=$(echo "$packages" | awk -F '|' -v top="$top" '
			$2 == top { for (dir = $3; length(dir) >= length(top); sub("/[^/]*$", "", dir)) print dir }' |
			LC_ALL=C sort -u | while IFS= read -r dir; do licences_in "$dir"; done)
		[ -n "$files" ] || fail "$module"
		heading "$module"
		echo "$files" | show
	done
}

c_libraries() {
	archives=$("$(dirname "$0")/static-libraries.sh")
	texts=
	for archive in $archives; do
		if owner=$(dpkg-query --search "$archive" 2>/dev/null); then
			heading "${archive##*/}, from $(dpkg-query --show --showformat '${Package} ${Version}' "${owner%%: *}")"
			copyright=/usr/share/doc/${owner%%:*}/copyright
			cat "$copyright"
			texts="$texts $(grep -o '/usr/share/common-licenses/[A-Za-z0-9.-]*[A-Za-z0-9]' "$copyright" || true)"
		else
			fail "$archive: no Debian package owns it. Build the archive on Debian or Ubuntu, or with the Dockerfile"
		fi
	done
	# Debian's files refer to these texts instead of holding them.
	for text in $texts; do echo "$text"; done | LC_ALL=C sort -u | while IFS= read -r text; do
		heading "$text"
		cat "$text"
	done
}

echo 'The programs triager and replay contain the software below, unchanged.'
echo 'To get the source of a Go module, run: go mod download NAME@VERSION'
echo 'The data behind the built-in models is credited in the docs.'
go_itself
go_modules
if [ "$1" = static ]; then c_libraries; fi
