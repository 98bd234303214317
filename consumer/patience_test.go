package consumer

import "time"

// On a busy machine these would run out, and the tests are of what happens when they do not.
func init() { mergePatience, lastCommitTimeout = time.Minute, time.Minute }
