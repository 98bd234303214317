package baseline_test

import (
	"bytes"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"triager/detectors"
	"triager/detectors/baseline"
	"triager/event"
)

func TestRate(t *testing.T) {
	history := steady(0, 3*time.Hour, 1)
	burst := steady(4*time.Hour+30*time.Second, time.Minute, 20)
	job := func(d, hour int) []time.Time { return steady(time.Duration(24*d+hour)*time.Hour, 5*time.Minute, 60) }
	var wrongClocks []time.Time
	for i := range 100 {
		wrongClocks = append(wrongClocks, start.AddDate(1+i/2, i, 0), start.AddDate(-1, -i, 0), time.Unix(0, 0), start.AddDate(7000, 0, 0))
	}
	var sparse []time.Time
	for i := range 12 {
		sparse = append(sparse, start.Add(time.Duration(i-12)*6*time.Hour))
	}
	for _, tc := range []struct {
		name         string
		before, then []time.Time
		want         bool
	}{
		{"twenty-fold burst across two minutes", history, burst, true},
		{"burst of an occasional user", sparse, burst, true},
		{"burst of a heavy user", steady(0, 2*time.Hour, 50), steady(4*time.Hour, time.Minute, 1000), true},
		{"steady heavy user", nil, steady(0, 3*time.Hour, 100), false},
		{"heavy user at double speed", steady(0, 2*time.Hour, 50), steady(4*time.Hour, time.Hour, 100), false},
		{"new user", nil, steady(0, 5*time.Minute, 200), false},
		{"user seen once before", []time.Time{start.Add(-3 * day)}, steady(0, 5*time.Minute, 200), false},
		{"first batch job", history, job(1, 2), true},
		{"the same job a day later", slices.Concat(history, job(1, 2)), job(2, 2), false},
		{"one burst excuses no other hour", slices.Concat(history, job(1, 2)), job(2, 14), true},
		{"jobs at any hour become a habit", slices.Concat(history, job(1, 2), job(2, 14)), job(3, 20), false},
		{"a long burst does not become the norm", slices.Concat(history, steady(4*time.Hour, 2*time.Hour, 40)), steady(6*time.Hour, time.Minute, 40), true},
		{"wrong clocks hide nothing", slices.Concat(history, wrongClocks), burst, true},
		{"a wrong clock at first hides nothing", slices.Concat(wrongClocks[:1], history), burst, true},
		{"a stuck clock is no burst", history, slices.Repeat([]time.Time{start.AddDate(30, 0, 0)}, 100), false},
		{"missing times are no burst", history, make([]time.Time, 100), false},
	} {
		t.Run(tc.name, func(t *testing.T) {
			user := newAccount(t)
			user.sendAt(tc.before...)
			if got := user.sendAt(tc.then...); got > 0 != tc.want {
				t.Errorf("%d findings, want any: %v", got, tc.want)
			}
		})
	}
}

func TestCeilingHoldsOnlyInWarmUp(t *testing.T) {
	cfg := baseline.DefaultConfig()
	cfg.Rate.Ceiling = 30
	if got := newSubject(t, baseline.AccountProfile, cfg).sendAt(steady(0, time.Minute, 40)...); got != 10 {
		t.Errorf("a new user got %d findings, want the 10 over the ceiling", got)
	}
	known := newSubject(t, baseline.AccountProfile, cfg)
	if got := known.sendAt(slices.Concat(steady(0, 2*time.Hour, 20), steady(3*time.Hour, time.Minute, 40))...); got != 0 {
		t.Errorf("a known user got %d findings", got)
	}
}

func TestRetryCountsOnce(t *testing.T) {
	user := newAccount(t)
	user.sendAt(steady(0, 3*time.Hour, 1)...)
	c := user.conversation(event.Event{Time: start.Add(4 * time.Hour)})
	for range 50 {
		if rules := user.observe(c); rules != nil {
			t.Fatalf("a retry fired %v", rules)
		}
	}
}

func TestLongBurstIsReportedOnceAMinute(t *testing.T) {
	user := newAccount(t)
	user.sendAt(steady(0, 3*time.Hour, 1)...)
	user.sendAt(steady(4*time.Hour, 10*time.Minute, 200)...)
	if got := user.sendAt(steady(4*time.Hour+10*time.Minute, 5*time.Minute, 200)...); got != 5 {
		t.Errorf("%d findings in five minutes, want 5", got)
	}
}

// backlogged deals times out to partitions, and returns them in order of arrival.
func backlogged(times []time.Time, lags []time.Duration) []time.Time {
	type arrival struct{ at, sent time.Time }
	arrivals := make([]arrival, len(times))
	for i, sent := range times {
		arrivals[i] = arrival{sent.Add(lags[i%len(lags)]), sent}
	}
	slices.SortStableFunc(arrivals, func(a, b arrival) int { return a.at.Compare(b.at) })
	ordered := make([]time.Time, len(times))
	for i, a := range arrivals {
		ordered[i] = a.sent
	}
	return ordered
}

func TestBacklogsNeitherHideNorMakeABurst(t *testing.T) {
	calm := steady(0, 8*time.Hour, 2)
	withBurst := slices.Concat(calm, steady(4*time.Hour+20*time.Second, time.Minute, 40))
	slices.SortFunc(withBurst, time.Time.Compare)
	rapid.Check(t, func(rt *rapid.T) {
		var lags []time.Duration
		for _, minutes := range rapid.SliceOfN(rapid.IntRange(0, 240), 1, 6).Draw(rt, "lags") {
			lags = append(lags, time.Duration(minutes)*time.Minute)
		}
		if got := newAccount(t).sendAt(backlogged(calm, lags)...); got != 0 {
			rt.Errorf("order made %d findings", got)
		}
		if newAccount(t).sendAt(backlogged(withBurst, lags)...) == 0 {
			rt.Error("order hid the burst")
		}
	})
}

func TestCatchingUpIsNoBurst(t *testing.T) {
	lags := make([]time.Duration, 12)
	for i := range lags {
		lags[i] = time.Duration(i) * 3 * time.Hour
	}
	user := newAccount(t)
	if got := user.sendAt(slices.Concat(backlogged(steady(0, 3*time.Hour, 60), lags), steady(3*time.Hour, time.Hour, 60))...); got != 0 {
		t.Errorf("%d findings after partitions were read one by one", got)
	}
}

func TestBatchingChangesNothing(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		cfg := baseline.DefaultConfig()
		cfg.Rate.MinEvents, cfg.Rate.WarmUpMinutes, cfg.Rate.Factor = 2, 2, 1.1
		single, batched := newSubject(t, baseline.AccountProfile, cfg), newSubject(t, baseline.AccountProfile, cfg)
		var batch []*detectors.Conversation
		var want []string
		for range rapid.IntRange(1, 200).Draw(rt, "events") {
			unit := rapid.SampledFrom([]time.Duration{time.Second, time.Minute, day, 400 * day}).Draw(rt, "unit")
			ev := event.Event{
				Time:    start.Add(unit * time.Duration(rapid.IntRange(-60, 60).Draw(rt, "offset"))),
				Country: rapid.SampledFrom([]string{"", "DE", "FR", "JP", "BR", "US", "AU"}).Draw(rt, "country"),
				IP:      rapid.SampledFrom([]string{"", "203.0.113.1", "203.0.113.2", "10.0.0.1", "x"}).Draw(rt, "ip"),
			}
			want = append(want, single.send(ev)...)
			batch = append(batch, batched.conversation(ev))
		}
		if got := batched.observe(batch...); !slices.Equal(got, want) || !bytes.Equal(single.profile, batched.profile) {
			rt.Errorf("in one batch %v, singly %v", got, want)
		}
		if len(single.profile) > 768 {
			rt.Errorf("the profile has %d bytes", len(single.profile))
		}
	})
}

func TestDamagedProfileIsSurvived(t *testing.T) {
	for _, name := range []string{baseline.AccountProfile, "tools"} {
		s := newSubject(t, name, baseline.DefaultConfig())
		for _, at := range steady(0, 3*day, 0.02) {
			ev := calling(at, "search")
			ev.Country = "DE"
			s.send(ev)
		}
		sound := s.profile
		rapid.Check(t, func(rt *rapid.T) {
			s.profile = slices.Clone(sound[:rapid.IntRange(1, len(sound)).Draw(rt, "length")])
			s.profile[rapid.IntRange(0, len(s.profile)-1).Draw(rt, "at")] = rapid.Byte().Draw(rt, "byte")
			s.send(event.Event{Time: start.Add(3 * day), Country: "JP"})
			if len(s.profile) == 0 || s.profile[0] != sound[0] {
				rt.Error("no current profile came back")
			}
		})
	}
}

func TestWrongSettingsAreNamed(t *testing.T) {
	for key, spoil := range map[string]func(*baseline.Config){
		"rate.factor":           func(c *baseline.Config) { c.Rate.Factor = 1 },
		"rate.warm_up":          func(c *baseline.Config) { c.Rate.WarmUp = 30 * day },
		"geo.vpn_ranges[1]":     func(c *baseline.Config) { c.Geo.VPNRanges = []string{"198.51.100.7", "office"} },
		"geo.database":          func(c *baseline.Config) { c.Geo.Database = "landmarks.txt" },
		"tools.learning_events": func(c *baseline.Config) { c.Tools.LearningEvents = 0 },
	} {
		cfg := baseline.DefaultConfig()
		spoil(&cfg)
		if _, err := baseline.New(cfg); err == nil || !strings.HasPrefix(err.Error(), key+":") {
			t.Errorf("%s: got %v", key, err)
		}
	}
}

func BenchmarkObserve(b *testing.B) {
	user := newAccount(b)
	ev := event.Event{IP: "203.0.113.7", Country: "DE"}
	for _, ev.Time = range steady(0, 20*day, 0.1) {
		user.send(ev)
	}
	one := []*detectors.Conversation{user.conversation(ev)}
	for b.Loop() {
		one[0].Time = one[0].Time.Add(40 * time.Second)
		one[0].Key[15]++
		user.observe(one...)
	}
	b.ReportMetric(float64(len(user.profile)), "profile-bytes")
}
