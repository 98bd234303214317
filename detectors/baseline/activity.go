package baseline

import (
	"math"
	"math/bits"
	"slices"
)

const (
	secondsPerDay = 24 * 60 * 60

	maxMinutes = 24
	maxDays    = 15
	// nearDays is how far from an event a day may lie and still be part of its baseline.
	nearDays = 35
	// staleMinutes is the longest backlog for which a busy minute is kept in preference to others.
	staleMinutes = 12 * 60
	// peakMargin is how far above a habitual peak a burst starts.
	peakMargin = 2
	// maxReports is how many events of a day are all reported. After that it is one a minute.
	maxReports = 1000
)

// An activity counts a subject's events, or calls, by event time. Counts are only ever lost, never
// moved, so no order of arrival can make a minute look busier than it was.
type activity struct {
	// minutes is ordered by last use.
	minutes     [maxMinutes]minute
	days        [maxDays]day
	minuteCount int
	dayCount    int
}

type minute struct {
	number   uint32
	quarters [4]uint32
}

type day struct {
	number uint32
	// hours has a bit for each hour with activity.
	hours uint32
	// count and minutes give the usual rate. What was reported as a burst is in excess instead.
	count, minutes, excess uint32
	peak, peakHour         uint32
	// warmUpPeak is the highest rate before there was a baseline, which is taken as normal.
	warmUpPeak uint32
}

// A norm is what a subject usually does, around some time.
type norm struct {
	count, minutes uint32
	// hours is the number of hours with activity, and span the hours from the first to the last.
	hours, span uint32
	// peak is the highest rate that is a habit: reached on two other days, on one at this time of
	// day, or in the warm-up.
	peak uint32
}

// usual is the mean count of a minute with activity.
func (n norm) usual() float64 { return float64(n.count) / float64(max(n.minutes, 1)) }

// limit is the lowest count in a minute that is a burst.
func (n norm) limit(factor float64, least int) float64 {
	return max(float64(least), factor*n.usual(), peakMargin*float64(n.peak))
}

// A tally is the result of counting one event.
type tally struct {
	// rate is the count of the busiest minute that holds the event, to a quarter of a minute.
	rate      uint32
	count     uint32
	hour      uint32
	newMinute bool
	day       *day
}

// add counts n at a time. The caller then settles the tally.
func (a *activity) add(second, n uint32) tally {
	t := tally{count: n, hour: second % secondsPerDay / 3600, day: a.day(second / secondsPerDay)}
	t.day.hours |= 1 << t.hour
	if n == 0 {
		return t
	}
	m := a.minute(second / 60)
	t.newMinute = m.total() == 0
	quarter := second % 60 / 15
	m.quarters[quarter] += n

	var around [12]uint32
	for i := range a.minutes[:a.minuteCount] {
		if offset := a.minutes[i].number + 1 - m.number; offset < 3 {
			copy(around[4*offset:], a.minutes[i].quarters[:])
		}
	}
	for start := quarter + 1; start <= quarter+4; start++ {
		t.rate = max(t.rate, around[start]+around[start+1]+around[start+2]+around[start+3])
	}
	if t.rate > t.day.peak {
		t.day.peak, t.day.peakHour = t.rate, t.hour
	}
	return t
}

// settleNormal makes the tally part of the baseline.
func (t tally) settleNormal(warmingUp bool) {
	t.day.count += t.count
	if t.newMinute {
		t.day.minutes++
	}
	if warmingUp {
		t.day.warmUpPeak = max(t.day.warmUpPeak, t.rate)
	}
}

// settleBurst keeps the tally out of the usual rate, and says whether it is worth a report.
func (t tally) settleBurst() bool {
	t.day.excess++
	return t.day.excess <= maxReports || t.newMinute
}

// norm sums up the days around a time.
func (a *activity) norm(second uint32) norm {
	today, hour := second/secondsPerDay, second%secondsPerDay/3600
	first, last := second/3600, second/3600
	var n norm
	var highest uint32
	for i := range a.days[:a.dayCount] {
		d := &a.days[i]
		if distance(d.number, today) > nearDays {
			continue
		}
		hours := uint32(bits.OnesCount32(d.hours))
		n.hours += hours
		n.count += d.count
		// A minute that was dropped and came back with a backlog has been counted twice.
		n.minutes += min(d.minutes, 60*hours)
		first = min(first, 24*d.number+uint32(bits.TrailingZeros32(d.hours)))
		last = max(last, 24*d.number+uint32(bits.Len32(d.hours|1))-1)

		n.peak = max(n.peak, d.warmUpPeak)
		if d.number == today {
			continue
		}
		if apart := distance(d.peakHour, hour); apart <= 1 || apart == 23 {
			n.peak = max(n.peak, d.peak)
		}
		n.peak = max(n.peak, min(highest, d.peak))
		highest = max(highest, d.peak)
	}
	n.span = last - first
	return n
}

func (m *minute) total() uint32 {
	return m.quarters[0] + m.quarters[1] + m.quarters[2] + m.quarters[3]
}

// minute returns a minute's counts, as the last used.
func (a *activity) minute(number uint32) *minute {
	kept := a.minutes[:a.minuteCount]
	m := minute{number: number}
	i := slices.IndexFunc(kept, func(m minute) bool { return m.number == number })
	switch {
	case i >= 0:
		m = kept[i]
	case len(kept) == maxMinutes:
		i = a.spareMinute(number)
	default:
		i = len(kept)
		a.minuteCount++
	}
	copy(a.minutes[i:], a.minutes[i+1:a.minuteCount])
	a.minutes[a.minuteCount-1] = m
	return &a.minutes[a.minuteCount-1]
}

// spareMinute picks the minute to drop. Those in use stay, and so do the busiest of the rest: a
// partition with a backlog may yet bring the remainder of a burst.
func (a *activity) spareMinute(now uint32) int {
	spare := 0
	for i := range maxMinutes / 2 {
		if distance(a.minutes[i].number, now) > staleMinutes {
			return i
		}
		if a.minutes[i].total() < a.minutes[spare].total() {
			spare = i
		}
	}
	return spare
}

// day returns a day's record. To make room it drops the emptiest of the distant days, which is
// where wrong clocks end up, or else the farthest.
func (a *activity) day(number uint32) *day {
	spare, spareWorth := 0, int64(math.MaxInt64)
	for i := range a.days[:a.dayCount] {
		d := &a.days[i]
		if d.number == number {
			return d
		}
		worth := int64(d.count)
		if apart := distance(d.number, number); apart <= nearDays {
			worth = math.MaxInt64 - int64(apart)
		}
		if worth < spareWorth {
			spare, spareWorth = i, worth
		}
	}
	if a.dayCount < maxDays {
		spare = a.dayCount
		a.dayCount++
	}
	a.days[spare] = day{number: number}
	return &a.days[spare]
}

func (a *activity) append(b []byte) []byte {
	b = appendNumbers(b, uint32(a.minuteCount), uint32(a.dayCount))
	var previous uint32
	for i := range a.minutes[:a.minuteCount] {
		m := &a.minutes[i]
		b = appendNumbers(b, zigzag(int32(m.number-previous)), m.quarters[0], m.quarters[1], m.quarters[2], m.quarters[3])
		previous = m.number
	}
	previous = 0
	for i := range a.days[:a.dayCount] {
		d := &a.days[i]
		b = appendNumbers(b, zigzag(int32(d.number-previous)), d.hours, d.count, d.minutes, d.excess, d.peak, d.peakHour, d.warmUpPeak)
		previous = d.number
	}
	return b
}

func (a *activity) read(r *reader) {
	a.minuteCount, a.dayCount = r.length(maxMinutes), r.length(maxDays)
	var number uint32
	for i := range a.minuteCount {
		number += uint32(r.signed())
		a.minutes[i] = minute{number, [4]uint32{r.number(), r.number(), r.number(), r.number()}}
	}
	number = 0
	for i := range a.dayCount {
		number += uint32(r.signed())
		a.days[i] = day{number, r.number(), r.number(), r.number(), r.number(), r.number(), r.number(), r.number()}
	}
}
