package baseline

import (
	_ "embed" // for the landmarks
	"math"
	"strconv"
	"strings"
	"sync"
)

// A point is a latitude and a longitude in tenths of a degree.
type point struct{ latitude, longitude int32 }

// landmarkReach is how far from its nearest landmark a user in a country is taken to be, in km.
const landmarkReach = 750

//go:embed landmarks.txt
var landmarkTable string

// landmarks returns points spread over each country.
var landmarks = sync.OnceValue(func() map[country][]point {
	table := map[country][]point{}
	for line := range strings.Lines(landmarkTable) {
		if line[0] == '#' {
			continue
		}
		code := country(line[0])<<8 | country(line[1])
		for pair := range strings.FieldsSeq(line[2:]) {
			north, east, _ := strings.Cut(pair, ",")
			latitude, _ := strconv.Atoi(north)
			longitude, _ := strconv.Atoi(east)
			table[code] = append(table[code], point{int32(10 * latitude), int32(10 * longitude)})
		}
	}
	return table
})

// leastDistance is how far apart two places are at the least, in kilometres.
func leastDistance(a, b place) float64 {
	if a.country == b.country && (a.radius == 0 || b.radius == 0) {
		return 0
	}
	from, fromReach := a.extent()
	to, toReach := b.extent()
	if len(from) == 0 || len(to) == 0 {
		return 0
	}
	least := math.Inf(1)
	for _, p := range from {
		for _, q := range to {
			least = min(least, greatCircle(p, q))
		}
	}
	return max(least-fromReach-toReach, 0)
}

func (p place) extent() ([]point, float64) {
	if p.radius > 0 {
		return []point{p.point}, float64(p.radius)
	}
	return landmarks()[p.country], landmarkReach
}

func greatCircle(p, q point) float64 {
	const earthRadius, radians = 6371, math.Pi / 1800
	north := math.Sin(float64(p.latitude-q.latitude) * radians / 2)
	east := math.Sin(float64(p.longitude-q.longitude) * radians / 2)
	h := north*north + math.Cos(float64(p.latitude)*radians)*math.Cos(float64(q.latitude)*radians)*east*east
	return 2 * earthRadius * math.Asin(math.Sqrt(min(h, 1)))
}
