// Package rules embeds the bundled YARA rules. They are generated from the files in grammar.
package rules

import "embed"

//go:generate go run ./internal/generate

// Files holds the *.yar files.
//
//go:embed *.yar
var Files embed.FS
