package baseline_test

import (
	"flag"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"triager/detectors"
	"triager/event"
)

// The defaults were chosen on seed 1.
var seed = flag.Uint64("seed", 2026, "seed of the simulation")

const simulatedUsers, simulatedDays = 1000, 14

// A person generates one user's ordinary traffic.
type person struct {
	random *rand.Rand
	times  []time.Time
}

func (p *person) between(low, high float64) float64 { return low + (high-low)*p.random.Float64() }

// run adds a Poisson stream.
func (p *person) run(fromHour, minutes, perMinute float64) {
	for at := p.random.ExpFloat64() / perMinute; at < minutes; at += p.random.ExpFloat64() / perMinute {
		p.times = append(p.times, start.Add(time.Duration((fromHour*60+at)*float64(time.Minute))))
	}
}

// chat adds sessions around the user's midday, fewer at weekends, some with a flurry of messages.
func (p *person) chat() {
	midday, sessions, pace := p.between(0, 24), math.Exp(p.between(0, 2.3)), p.between(0.5, 3)
	for d := range simulatedDays {
		expected := sessions
		if d%7 >= 5 {
			expected /= 4
		}
		for n := p.random.ExpFloat64(); n < expected; n += p.random.ExpFloat64() {
			hour, minutes := float64(24*d)+midday+3*p.random.NormFloat64(), 1+8*p.random.ExpFloat64()
			p.run(hour, minutes, pace)
			if p.random.Float64() < 0.1 {
				p.run(hour+p.between(0, minutes)/60, 1, p.between(3, 8))
			}
		}
	}
}

// jobs adds a batch job: nightly, weekly, or started by hand on some days.
func (p *person) jobs() {
	hour, minutes, pace, kind, weekday := p.between(0, 24), p.between(3, 15), p.between(20, 100), p.random.Float64(), p.random.IntN(7)
	for d := range simulatedDays {
		switch {
		case kind < 0.6, kind < 0.8 && d%7 == weekday:
			p.run(float64(24*d)+hour+p.between(0, 0.25), minutes, pace*p.between(0.8, 1.2))
		case kind >= 0.8 && p.random.Float64() < 0.3:
			p.run(float64(24*d)+hour+p.between(0, 8), minutes, pace*p.between(0.8, 1.2))
		}
	}
}

// service adds traffic around the clock that swells by day.
func (p *person) service() {
	pace := p.between(0.5, 4)
	for hour := range 24 * simulatedDays {
		p.run(float64(hour), 60, pace*(1+0.8*math.Sin(float64(hour)*math.Pi/12)))
	}
}

func ordinaryUser(number uint64) *person {
	p := &person{random: rand.New(rand.NewPCG(*seed, number))}
	switch kind := p.random.Float64(); {
	case kind < 0.02:
		p.service()
	case kind < 0.07:
		p.jobs()
	case kind < 0.14:
		p.jobs()
		p.chat()
	default:
		p.chat()
	}
	slices.SortFunc(p.times, time.Time.Compare)
	return p
}

// alarms returns the times of the events that fired.
func alarms(user *subject, times []time.Time) (fired []time.Time) {
	ev := &event.Event{}
	batch := make([]*detectors.Conversation, len(times))
	for i, at := range times {
		batch[i] = &detectors.Conversation{Event: ev, Time: at, TimeKnown: true}
	}
	user.observe(batch...)
	for _, c := range batch {
		if len(c.Findings) > 0 {
			fired = append(fired, c.Time)
		}
	}
	return fired
}

func distinct(times []time.Time, unit time.Duration) int {
	return len(slices.CompactFunc(slices.Clone(times), func(a, b time.Time) bool { return a.Truncate(unit).Equal(b.Truncate(unit)) }))
}

func TestSimulation(t *testing.T) {
	var events, activeDays, alarmDays, planted, found int
	var delays []time.Duration
	for number := range uint64(simulatedUsers) {
		p := ordinaryUser(number)
		events += len(p.times)
		activeDays += distinct(p.times, day)
		alarmDays += distinct(alarms(newAccount(t), p.times), day)

		// The same user again, with a minute at 20 times their mean rate while active, in week two.
		at := start.Add(time.Duration(p.between(7, simulatedDays) * float64(day)))
		cut, _ := slices.BinarySearchFunc(p.times, at, time.Time.Compare)
		if cut == 0 {
			continue
		}
		before, user := p.times[:cut], newAccount(t)
		alarms(user, before)
		planted++
		usual := float64(len(before)) / float64(distinct(before, time.Minute))
		if fired := alarms(user, steady(at.Sub(start), time.Minute, 20*usual)); len(fired) > 0 {
			found++
			delays = append(delays, fired[0].Sub(at))
		}
	}
	slices.Sort(delays)
	t.Logf("seed %d: %d events; alarms on %d of %d user-days with traffic (%.2f%%); %d of %d bursts found within a minute, median %s",
		*seed, events, alarmDays, activeDays, 100*float64(alarmDays)/float64(activeDays), found, planted, delays[len(delays)/2].Round(time.Second))
	if 100*alarmDays >= activeDays {
		t.Error("1% of user-days or more have an alarm")
	}
	if 100*found < 99*planted {
		t.Error("under 99% of the bursts were found")
	}
}
