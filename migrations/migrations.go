// Package migrations holds Triager's schema as numbered SQL files. A released file never changes.
package migrations

import "embed"

// Files holds the migrations, in goose's format.
//
//go:embed *.sql
var Files embed.FS
