package cli

import (
	"cmp"
	"runtime/debug"
)

// version is set for a release with -ldflags "-X triager/internal/cli.version=...".
var version string

// Version returns the release's version, or else the one that the Go tool recorded.
func Version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "(devel)" {
		return cmp.Or(version, info.Main.Version, "dev")
	}
	return cmp.Or(version, "dev")
}
