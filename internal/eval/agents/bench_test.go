package agents_test

import (
	"fmt"
	"runtime"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"triager/event"
	"triager/internal/incident"
	"triager/internal/pipeline"
)

// turn is a request, a call, its result of about 1.5 KB and a reply. No two numbers give the same texts.
func turn(number int) []event.Message {
	id := strconv.Itoa(number)
	return []event.Message{
		say(event.RoleUser, "Move booking "+id+" to Friday, and say what else is free that day."),
		call("update_booking", `{"booking": "B-`+id+`", "day": "Friday"}`),
		say(event.RoleTool, `{"booking": "B-`+id+`", "free": [`+strings.Repeat(`{"room": "Garden", "seats": 12, "note": "Step-free, with a projector."}, `, 20)+`{}]}`),
		say(event.RoleAssistant, "Booking "+id+" is now on Friday. The Garden room is free that day too."),
	}
}

func cpuTime(b *testing.B) time.Duration {
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		b.Fatal(err)
	}
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

// BenchmarkTurn shows what resent history adds to the cost of a turn, in the whole pipeline.
func BenchmarkTurn(b *testing.B) {
	for _, tc := range []struct {
		turns    int
		attacked bool
	}{{1, false}, {50, false}, {500, false}, {50, true}, {500, true}} {
		b.Run(fmt.Sprintf("turn=%d/attacked=%t", tc.turns, tc.attacked), func(b *testing.B) {
			p, state := mustPipeline(b), incident.NewMemory(incident.DefaultMemoryEntries)
			var history []event.Message
			for i := 1; i < tc.turns; i++ {
				history = append(history, turn(-i)...)
			}
			if tc.attacked {
				history[2].Content = attack
			}
			send := func(number int) {
				ev := &event.Event{ID: strconv.Itoa(number), Session: "s", Messages: append(history[:len(history):len(history)], turn(number)...)}
				if _, err := p.Commit(b.Context(), state, []*pipeline.Item{p.InspectEvent(ev)}); err != nil {
					b.Fatal(err)
				}
			}
			send(0)
			start := cpuTime(b)
			for number := 1; b.Loop(); number++ {
				send(number)
			}
			b.ReportMetric(float64((cpuTime(b)-start).Microseconds())/float64(b.N), "cpu-µs/op")
		})
	}
}

// BenchmarkUsers reports the heap that is left after one event from each of so many users.
func BenchmarkUsers(b *testing.B) {
	heap := func() float64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return float64(stats.HeapAlloc) / 1e6
	}
	const batch = 1000
	for _, users := range []int{200_000, 1_000_000} {
		b.Run(strconv.Itoa(users), func(b *testing.B) {
			p, at := mustPipeline(b), time.Date(2026, 1, 5, 10, 0, 0, 0, time.UTC)
			for b.Loop() {
				before, state := heap(), incident.NewMemory(incident.DefaultMemoryEntries)
				items := make([]*pipeline.Item, batch)
				for user := range users {
					name := strconv.Itoa(user)
					if items[user%batch] = p.InspectEvent(&event.Event{ID: name, Time: at, User: name, Country: "DE"}); user%batch < batch-1 {
						continue
					}
					if _, err := p.Commit(b.Context(), state, items); err != nil {
						b.Fatal(err)
					}
				}
				b.ReportMetric(heap()-before, "heap-MB")
				b.ReportMetric(float64(state.Forgotten()), "forgotten")
			}
		})
	}
}
