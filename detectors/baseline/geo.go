package baseline

import (
	"fmt"
	"slices"
	"time"

	"triager/detectors"
	"triager/scoring"
)

const (
	maxCountries = 16
	maxAddresses = 8
	maxSightings = 4
	// minTravel is the shortest distance, in km, that is more than the noise of geolocation.
	minTravel = 500
	// halfTheEarth is the longest distance, in km.
	halfTheEarth = 20015
)

// whereabouts is where an account has been. Its lists are ordered by last use.
type whereabouts struct {
	// located counts up to the history that a new country takes; since is its earliest time.
	located, since uint32
	countries      []uint32
	// addresses holds an address's hash in the upper half and that of its place in the lower.
	addresses []uint32
	sightings []sighting
}

type sighting struct {
	place
	// last is the time of the event that arrived last, and latest the highest time. They differ
	// when events are late. Any two real sightings are evidence, whatever their order.
	last, latest uint32
	// reported is when travel to here was last reported.
	reported uint32
}

func (w *whereabouts) observe(cfg GeoConfig, c *detectors.Conversation, here location) {
	second := eventSecond(c)
	moved := w.recordChanged(here)
	// An event from before all the others would have been the first sighting, had it been on time.
	isNew := !moved && int(w.located) >= cfg.MinHistory && (second == 0 || second >= w.since) &&
		!slices.Contains(w.countries, uint32(here.country))
	if isNew {
		c.Add(geoFinding("new_country", fmt.Sprintf("First event from %s; this account was last seen in %s",
			here.country, country(w.lastCountry()))))
	}
	w.countries = remember(w.countries, uint32(here.country), maxCountries)
	if int(w.located) < cfg.MinHistory {
		w.located++
	}
	if second == 0 {
		return
	}
	if w.since == 0 || second < w.since {
		w.since = second
	}

	s := w.sight(here.place, second)
	// An account that is used from two places at once would otherwise be reported at every event.
	if moved || distance(s.reported, second) < secondsPerDay {
		return
	}
	if detail := w.impossibleTravel(cfg.MaxSpeed, here.place, second); detail != "" {
		s.reported = second
		c.Add(geoFinding("impossible_travel", detail))
	}
}

func (w *whereabouts) lastCountry() uint32 {
	if len(w.countries) == 0 {
		return '?'<<8 | '?'
	}
	return w.countries[len(w.countries)-1]
}

// recordChanged reports whether a known address has been given another place. The user has not
// moved then, and the sightings at the old place were wrong.
func (w *whereabouts) recordChanged(here location) bool {
	if here.address == 0 {
		return false
	}
	entry := uint32(here.address)<<16 | uint32(here.hash())
	i := slices.IndexFunc(w.addresses, func(known uint32) bool { return known>>16 == entry>>16 })
	changed := i >= 0 && w.addresses[i] != entry
	if changed {
		old := uint16(w.addresses[i])
		w.sightings = slices.DeleteFunc(w.sightings, func(s sighting) bool { return s.hash() == old })
		w.addresses[i] = entry
	}
	w.addresses = remember(w.addresses, entry, maxAddresses)
	return changed
}

func (p place) hash() uint16 {
	return uint16(p.country) + 31*uint16(p.point.latitude) + 8191*uint16(p.point.longitude)
}

// sight records a time at a place.
func (w *whereabouts) sight(at place, second uint32) *sighting {
	s := sighting{place: at}
	if i := slices.IndexFunc(w.sightings, func(s sighting) bool { return s.place == at }); i >= 0 {
		s = w.sightings[i]
		w.sightings = slices.Delete(w.sightings, i, i+1)
	}
	s.last = second
	// A time more than a day ahead is a wrong clock, not the other side of a backlog.
	if second > s.latest || s.latest-second > secondsPerDay {
		s.latest = second
	}
	w.sightings = remember(w.sightings, s, maxSightings)
	return &w.sightings[len(w.sightings)-1]
}

// impossibleTravel describes a sighting that is too far away for the time between, if there is one.
func (w *whereabouts) impossibleTravel(maxSpeed float64, here place, second uint32) string {
	for _, s := range slices.Backward(w.sightings) {
		apart := time.Duration(min(distance(s.last, second), distance(s.latest, second))) * time.Second
		reach := max(maxSpeed*apart.Hours(), minTravel)
		if s.place == here || reach > halfTheEarth {
			continue
		}
		if km := leastDistance(s.place, here); km > reach {
			return fmt.Sprintf("Seen in %s and in %s, at least %.0f km apart, within %s", s.country, here.country, km, apart)
		}
	}
	return ""
}

func geoFinding(rule, detail string) detectors.Finding {
	return detectors.Finding{
		Detector: "geo", Rule: rule, Label: "geo_anomaly", Place: detectors.Place{Part: detectors.NoPart},
		Confidence: 0.7, Severity: detectors.SeverityLow, Signal: scoring.GeoAnomaly, Detail: detail,
		ATLAS: []string{"AML.T0012"}, // Valid Accounts
	}
}

func (w *whereabouts) append(b []byte) []byte {
	b = appendHashes(appendHashes(b, w.countries), w.addresses)
	b = appendNumbers(b, w.located, w.since, uint32(len(w.sightings)))
	for _, s := range w.sightings {
		b = appendNumbers(b, uint32(s.country), zigzag(s.point.latitude), zigzag(s.point.longitude), s.radius,
			s.last, s.latest-s.last, s.reported)
	}
	return b
}

func (w *whereabouts) read(r *reader) {
	w.countries, w.addresses = r.hashes(nil, maxCountries), r.hashes(nil, maxAddresses)
	w.located, w.since = r.number(), r.number()
	for range r.length(maxSightings) {
		at := place{country(r.number()), point{r.signed(), r.signed()}, r.number()}
		last := r.number()
		w.sightings = append(w.sightings, sighting{at, last, last + r.number(), r.number()})
	}
}
