package replay

import (
	"maps"
	"slices"
	"time"

	"triager/scoring"
)

const maxBuckets = 96

// Each width divides the next, so that buckets can be merged exactly.
var bucketWidths = []time.Duration{
	time.Minute, 5 * time.Minute, 15 * time.Minute, time.Hour, 3 * time.Hour, 6 * time.Hour,
	24 * time.Hour, 7 * 24 * time.Hour, 28 * 24 * time.Hour, 364 * 24 * time.Hour, 100 * 364 * 24 * time.Hour,
}

// A timeline counts events by tier in a bounded number of buckets, which widen as they fill.
// Only buckets with events count, so one wrong clock does not flatten the rest.
type timeline struct {
	level   int
	buckets map[int64]*bucket
}

type bucket [scoring.Critical + 1]int

func (t *timeline) seconds() int64 { return int64(bucketWidths[t.level] / time.Second) }

func (t *timeline) at(unix int64) *bucket {
	start := unix - unix%t.seconds()
	if t.buckets[start] == nil {
		if t.buckets == nil {
			t.buckets = map[int64]*bucket{}
		}
		t.buckets[start] = &bucket{}
	}
	return t.buckets[start]
}

func (t *timeline) add(at time.Time, tier scoring.Tier) {
	t.at(at.Unix())[tier]++
	for len(t.buckets) > maxBuckets && t.level < len(bucketWidths)-1 {
		narrow := t.buckets
		t.level, t.buckets = t.level+1, nil
		for start, counts := range narrow {
			for tier, n := range counts {
				t.at(start)[tier] += n
			}
		}
	}
}

// starts lists the buckets in order, with the empty ones between them if there are not too many.
func (t *timeline) starts() (starts []int64, evenlySpaced bool) {
	filled := slices.Sorted(maps.Keys(t.buckets))
	if len(filled) == 0 || (filled[len(filled)-1]-filled[0])/t.seconds() > 3*maxBuckets {
		return filled, false
	}
	for start := filled[0]; start <= filled[len(filled)-1]; start += t.seconds() {
		starts = append(starts, start)
	}
	return starts, true
}
