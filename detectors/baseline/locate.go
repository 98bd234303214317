package baseline

import (
	"cmp"
	"fmt"
	"math"
	"net/netip"
	"os"
	"strings"

	"github.com/oschwald/maxminddb-golang/v2"
	"golang.org/x/text/language"

	"triager/detectors"
	"triager/event"
)

// A country is an ISO 3166-1 code, two letters in one number. Zero is unknown.
type country uint16

func (c country) String() string { return string([]byte{byte(c >> 8), byte(c)}) }

// parseCountry reads a code of two or three letters. Codes for "unknown", Tor or a continent give zero.
func parseCountry(code string) country {
	if len(code) == 3 {
		if region, err := language.ParseRegion(code); err == nil {
			code = region.String()
		}
	}
	if len(code) != 2 {
		return 0
	}
	const lowerCase = 0x2020
	c := (country(code[0])<<8 | country(code[1])) &^ lowerCase
	if c == 'U'<<8|'K' {
		return 'G'<<8 | 'B'
	}
	if landmarks()[c] == nil {
		return 0
	}
	return c
}

// A place is a country, and a circle in it if the database gave one.
type place struct {
	country country
	point   point
	// radius is in kilometres; 0 means anywhere in the country.
	radius uint32
}

// A location is where an event came from.
type location struct {
	place
	// address is 16 bits of a hash, too few to give the IP address away; 0 if there is none.
	address uint16
}

type locator struct {
	database *maxminddb.Reader
	vpns     map[netip.Prefix]bool
	// vpnBits marks the prefix lengths in vpns, so that a long list costs a few look-ups.
	vpnBits [129]bool
}

func newLocator(cfg GeoConfig) (*locator, error) {
	l := &locator{vpns: map[netip.Prefix]bool{}}
	for i, text := range cfg.VPNRanges {
		prefix, err := netip.ParsePrefix(text)
		if addr, addrErr := netip.ParseAddr(text); addrErr == nil {
			prefix, err = addr.Unmap().Prefix(addr.Unmap().BitLen())
		}
		if err != nil {
			return nil, fmt.Errorf("geo.vpn_ranges[%d]: %q is not a network such as 198.51.100.0/24", i, text)
		}
		l.vpns[prefix.Masked()], l.vpnBits[prefix.Bits()] = true, true
	}
	if cfg.Database != "" {
		// Read, not mapped: an updater that rewrites a mapped file would crash the process.
		data, err := os.ReadFile(cfg.Database)
		if err == nil {
			l.database, err = maxminddb.OpenBytes(data)
		}
		if err != nil {
			return nil, fmt.Errorf("geo.database: %w", err)
		}
	}
	return l, nil
}

// locate returns an event's location, if it has one that says where the user is.
func (l *locator) locate(c *detectors.Conversation) (location, bool) {
	here := location{place: place{country: parseCountry(strings.TrimSpace(c.Event.Country))}}
	if here.country == 0 && l.database == nil {
		return here, false
	}
	addr, ok := parseAddress(c.Event.IP)
	if !ok {
		return here, here.country != 0
	}
	if isPrivate(addr) || l.isVPN(addr) {
		return here, false
	}
	raw := addr.As16()
	sum := hash(raw[:])
	here.address = max(uint16(sum^sum>>16), 1)
	if l.database != nil {
		found, err := l.lookUp(addr)
		if err != nil {
			c.AddGap("ip", event.GapDetectorFailed)
		} else if here.country == 0 || here.country == found.country {
			here.place = found
		}
	}
	return here, here.country != 0
}

func (l *locator) lookUp(addr netip.Addr) (place, error) {
	if addr.Is6() && l.database.Metadata.IPVersion == 4 {
		return place{}, nil
	}
	result := l.database.Lookup(addr)
	if !result.Found() {
		return place{}, result.Err()
	}
	var record struct {
		Country struct {
			Code string `maxminddb:"iso_code"`
		} `maxminddb:"country"`
		Code     string `maxminddb:"country_code"`
		Location struct {
			Latitude  float64 `maxminddb:"latitude"`
			Longitude float64 `maxminddb:"longitude"`
			Radius    uint16  `maxminddb:"accuracy_radius"`
		} `maxminddb:"location"`
	}
	if err := result.Decode(&record); err != nil {
		// Other vendors' files are flat, with the code in country_code or in country itself.
		var flat struct {
			Country string `maxminddb:"country"`
			Code    string `maxminddb:"country_code"`
		}
		err = result.Decode(&flat)
		return place{country: parseCountry(cmp.Or(flat.Code, flat.Country))}, err
	}
	found := place{country: parseCountry(cmp.Or(record.Country.Code, record.Code))}
	// A radius of 1,000 km marks the middle of a country, given for want of anything better.
	if at := record.Location; at.Radius > 0 && at.Radius < 1000 {
		found.point = point{int32(math.Round(at.Latitude * 10)), int32(math.Round(at.Longitude * 10))}
		found.radius = uint32(at.Radius)
	}
	return found, nil
}

// parseAddress reads an address, with or without a port, or the client of an X-Forwarded-For list.
func parseAddress(text string) (netip.Addr, bool) {
	text, _, _ = strings.Cut(text, ",")
	if text = strings.TrimSpace(text); text == "" {
		return netip.Addr{}, false
	}
	addr, err := netip.ParseAddr(text)
	if err != nil {
		var withPort netip.AddrPort
		withPort, err = netip.ParseAddrPort(text)
		addr = withPort.Addr()
	}
	return addr.Unmap().WithZone(""), err == nil
}

func isPrivate(addr netip.Addr) bool {
	carrierNAT := netip.PrefixFrom(netip.AddrFrom4([4]byte{100, 64}), 10)
	return !addr.IsGlobalUnicast() || addr.IsPrivate() || carrierNAT.Contains(addr)
}

func (l *locator) isVPN(addr netip.Addr) bool {
	for length, used := range l.vpnBits[:addr.BitLen()+1] {
		if used && l.vpns[netip.PrefixFrom(addr, length).Masked()] {
			return true
		}
	}
	return false
}
