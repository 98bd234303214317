//go:build !brokencommit

package worker

// offsetsCommitFirst is true only in the build with which the fault run shows that its check can fail.
const offsetsCommitFirst = false
