package baseline_test

import (
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/maxmind/mmdbwriter"
	"github.com/maxmind/mmdbwriter/mmdbtype"

	"triager/detectors/baseline"
	"triager/event"
)

func mustWriteDatabase(t *testing.T) string {
	city := func(code string, latitude, longitude float64) mmdbtype.Map {
		return mmdbtype.Map{
			"country": mmdbtype.Map{"iso_code": mmdbtype.String(code)},
			"location": mmdbtype.Map{
				"latitude": mmdbtype.Float64(latitude), "longitude": mmdbtype.Float64(longitude), "accuracy_radius": mmdbtype.Uint16(50),
			},
		}
	}
	tree, err := mmdbwriter.New(mmdbwriter.Options{DatabaseType: "Test-City", IncludeReservedNetworks: true})
	if err != nil {
		t.Fatal(err)
	}
	for network, record := range map[string]mmdbtype.Map{
		"192.0.2.0/26":    city("US", 40.7, -74.0),  // New York
		"192.0.2.64/26":   city("US", 39.9, -75.2),  // Philadelphia
		"192.0.2.128/26":  city("US", 34.1, -118.2), // Los Angeles
		"2001:db8:1::/48": city("JP", 35.7, 139.7),
		"2001:db8:2::/48": {"country": mmdbtype.String("Brazil"), "country_code": mmdbtype.String("BR")},
	} {
		_, parsed, _ := net.ParseCIDR(network)
		if err := tree.Insert(parsed, record); err != nil {
			t.Fatal(err)
		}
	}
	file, err := os.Create(filepath.Join(t.TempDir(), "test.mmdb"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	if _, err := tree.WriteTo(file); err != nil {
		t.Fatal(err)
	}
	return file.Name()
}

func TestGeo(t *testing.T) {
	cfg := baseline.DefaultConfig()
	cfg.Geo.Database, cfg.Geo.VPNRanges = mustWriteDatabase(t), []string{"198.51.100.0/24", "2001:db8:9::1"}
	const untimed = -1
	type visit struct {
		after             time.Duration
		country, ip, want string
	}
	home := func(country, ip string, then ...visit) (visits []visit) {
		for i := range 6 {
			visits = append(visits, visit{time.Duration(i-5) * time.Hour, country, ip, ""})
		}
		return append(visits, then...)
	}
	for name, visits := range map[string][]visit{
		"first sighting":            {{0, "DE", "", ""}, {2 * day, "JP", "", ""}},
		"new country, once":         home("DE", "", visit{2 * day, "JP", "", "new_country"}, visit{3 * day, "JP", "", ""}),
		"new country without time":  home("DE", "", visit{untimed, "JP", "", "new_country"}),
		"spellings of a country":    home("GB", "", visit{day, "uk", "", ""}, visit{day, "GBR", "", ""}, visit{day, " gb", "", ""}),
		"codes for unknown":         home("DE", "", visit{day, "XX", "", ""}, visit{day, "T1", "", ""}, visit{day, "-", "", ""}),
		"travel without history":    {{0, "DE", "", ""}, {10 * time.Minute, "AU", "", "impossible_travel"}},
		"travel seen out of order":  {{10 * time.Minute, "DE", "", ""}, {-20 * time.Hour, "DE", "", ""}, {0, "AU", "", "impossible_travel"}},
		"a flight":                  {{0, "GB", "", ""}, {7 * time.Hour, "US", "", ""}},
		"a border":                  {{0, "DE", "", ""}, {time.Minute, "FR", "", ""}, {2 * day, "IN", "", ""}, {2 * day, "PK", "", ""}},
		"two places at once":        {{0, "DE", "", ""}, {1, "JP", "", "impossible_travel"}, {2, "DE", "", "impossible_travel"}, {3, "JP", "", ""}},
		"a late first sighting":     home("DE", "", visit{-9 * day, "FR", "", ""}),
		"a future clock":            {{9000 * day, "DE", "", ""}, {0, "DE", "", ""}, {time.Minute, "AU", "", "impossible_travel"}},
		"private addresses":         home("DE", "", visit{1, "JP", "10.1.2.3", ""}, visit{1, "JP", "::1", ""}, visit{1, "JP", "100.64.0.9:443", ""}),
		"VPN ranges":                home("DE", "", visit{1, "JP", "::ffff:198.51.100.9", ""}, visit{1, "JP", "2001:db8:9::1", ""}),
		"a changed record":          home("DE", "203.0.113.7", visit{1, "US", "203.0.113.7", ""}, visit{2, "US", "203.0.113.7", ""}),
		"country from the database": home("", "192.0.2.1", visit{2 * day, "", "[2001:db8:1::5]:443", "new_country"}),
		"a flat record":             home("", "192.0.2.1", visit{2 * day, "", "2001:db8:2::5, 10.0.0.1", "new_country"}),
		"not in the database":       home("", "192.0.2.1", visit{1, "", "203.0.113.9", ""}),
		"cities":                    home("", "192.0.2.1", visit{1, "", "192.0.2.65", ""}, visit{time.Hour, "US", "192.0.2.129", "impossible_travel"}),
	} {
		t.Run(name, func(t *testing.T) {
			user := newSubject(t, baseline.AccountProfile, cfg)
			for i, v := range visits {
				ev := event.Event{Country: v.country, IP: v.ip}
				if v.after != untimed {
					ev.Time = start.Add(v.after)
				}
				if got := strings.Join(user.send(ev), " "); got != v.want {
					t.Errorf("visit %d: got %q, want %q", i, got, v.want)
				}
			}
		})
	}
}
