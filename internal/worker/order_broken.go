//go:build brokencommit

package worker

// This build loses events on purpose: offsets commit in a transaction before the results'.
const offsetsCommitFirst = true
