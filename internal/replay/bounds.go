package replay

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"triager/internal/config"
)

// ParseBound reads --from or --to: a time, a date, or an age such as 36h or 7d. Without a zone it
// is UTC. A date that ends a range includes that day.
func ParseBound(text string, isEnd bool, now time.Time) (time.Time, error) {
	if text == "" {
		return time.Time{}, nil
	}
	if day, err := time.Parse(time.DateOnly, text); err == nil {
		if isEnd {
			day = day.AddDate(0, 0, 1)
		}
		return day, nil
	}
	for _, layout := range []string{time.RFC3339, "2006-01-02T15:04:05", "2006-01-02T15:04Z07:00", "2006-01-02T15:04"} {
		if at, err := time.Parse(layout, strings.Replace(text, " ", "T", 1)); err == nil {
			return at, nil
		}
	}
	if age, err := config.ParseDuration(text); err == nil {
		return now.Add(-age.Abs()), nil
	}
	return time.Time{}, fmt.Errorf("%q is not a time such as 2026-01-05T10:00:00Z, a date such as 2026-01-05, or an age such as 7d", text)
}

// NoOffset stands for an open end of a range of offsets.
const NoOffset = -1

// ParseOffsets reads FIRST:LAST, both included, where either may be left out.
func ParseOffsets(text string) (first, last int64, err error) {
	offsets := []int64{NoOffset, NoOffset}
	ends := strings.Split(text, ":")
	valid := text == "" || len(ends) == len(offsets)
	for i := 0; valid && i < len(ends); i++ {
		if ends[i] != "" {
			offsets[i], err = strconv.ParseInt(ends[i], 10, 64)
			valid = err == nil && offsets[i] >= 0
		}
	}
	if !valid || offsets[1] != NoOffset && offsets[0] > offsets[1] {
		return 0, 0, fmt.Errorf("%q is not a range such as 100:200, 100: or :200", text)
	}
	return offsets[0], offsets[1], nil
}
