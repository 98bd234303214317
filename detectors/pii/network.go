package pii

import (
	"net/netip"
	"strconv"
	"strings"

	"triager/detectors/internal/ascii"
)

var (
	dottedBytes = ascii.Digits.With(".")
	ipv6Bytes   = ascii.Hex.With(":.")
	wordBytes   = ascii.Alnum.With("_")
)

func (c *search) findIPv4(start, end int) int {
	if end-start > 3 || ascii.At(c.text, end) != '.' {
		return 0
	}
	run := strings.TrimRight(c.text[start:dottedBytes.SkipMost(c.text, start, 20)], ".")
	if len(run) < 7 || strings.Count(run, ".") != 3 || ascii.Alnum.At(c.text, start+len(run)) {
		return 0
	}
	addr, err := netip.ParseAddr(run)
	if err != nil {
		return 0
	}
	if x := c.contextAt(start); x.nearest&x.named == topicVersion && (x.label != "" || addr.As4()[0] < 20) || followsComparison(c.text[:start]) {
		return start + len(run)
	}
	return c.addIP(start, start+len(run), addr, "ipv4")
}

// addIP takes in a network's length or an interface's name.
func (c *search) addIP(start, end int, addr netip.Addr, rule string) int {
	if ascii.At(c.text, end) == '%' && addr.Is6() && ascii.Alnum.At(c.text, end+1) {
		end = ascii.Alnum.SkipMost(c.text, end+1, 16)
	}
	confidence := strong
	if !addr.IsGlobalUnicast() || addr.IsPrivate() || addr.Is4() && addr.As4()[0] == 255 {
		confidence = possible
	}
	if ascii.At(c.text, end) == '/' {
		stop := ascii.Alnum.SkipMost(c.text, end+1, 4)
		if bits, err := strconv.Atoi(c.text[end+1 : stop]); err == nil && bits <= addr.BitLen() {
			end, confidence = stop, possible
		}
	}
	return c.add(start, end, rule, IPAddress, confidence)
}

// findAtSeparator tries the first colon or hyphen of a MAC or IPv6 address.
func (c *search) findAtSeparator(i int) int {
	text := c.text
	if !ascii.Hex.At(text, i+1) && ascii.At(text, i+1) != ':' {
		return 0
	}
	if ascii.At(text, i+3) == text[i] {
		if end := c.findMAC(i - 2); end > 0 {
			return end
		}
	}
	if text[i] == ':' {
		return c.findIPv6(i)
	}
	return 0
}

func (c *search) findMAC(start int) int {
	text, end := c.text, start+17
	if start < 0 || end > len(text) || wordBytes.At(text, start-1) || wordBytes.At(text, end) {
		return 0
	}
	separator, mac := text[start+2], text[start:end]
	for i := range len(mac) {
		if i%3 == 2 && mac[i] != separator || i%3 != 2 && !ascii.Hex[mac[i]] {
			return 0
		}
	}
	// A longer run of pairs is a fingerprint or a dump.
	if ascii.At(text, end) == separator && ascii.Hex.At(text, end+1) ||
		ascii.At(text, start-1) == separator && start-1-ascii.Alnum.Back(text, start-1, 3) == 2 && ascii.Hex.At(text, start-2) {
		return 0
	}
	return c.addMAC(start, end)
}

// findDottedMAC finds Cisco's form, 0012.3456.789a.
func (c *search) findDottedMAC(start, end int) int {
	text := c.text
	if end-start != 4 {
		return 0
	}
	if ascii.At(text, start-1) == '.' && start >= 5 {
		start -= 5 // the first group had no digit
	}
	end = start + 14
	if end > len(text) || text[start+4] != '.' || text[start+9] != '.' || ascii.Hex.Count(text[start:end]) != 12 ||
		wordBytes.At(text, start-1) || wordBytes.At(text, end) || ascii.At(text, end) == '.' && ascii.Hex.At(text, end+1) {
		return 0
	}
	if ascii.Digits.Count(text[start:end]) == 12 && !strings.Contains(strings.ToLower(text[max(0, start-40):start]), "mac") {
		return 0
	}
	return c.addMAC(start, end)
}

var isMACWord = ascii.Words("mac macaddr macaddress bssid hwaddr")

// findBareMAC finds twelve hexadecimal digits that are called a MAC address.
func (c *search) findBareMAC(start, end int) int {
	if end-start != 12 || !ascii.Hex.All(c.text[start:end]) {
		return 0
	}
	word, at := ascii.WordBefore(c.text, start, 6)
	for skipped := 0; skipped < 2 && (word == "is" || strings.EqualFold(word, "address")); skipped++ {
		word, at = ascii.WordBefore(c.text, at, 1)
	}
	if !isMACWord(word) {
		return 0
	}
	return c.addMAC(start, end)
}

func (c *search) addMAC(start, end int) int {
	if mac := c.text[start:end]; strings.Trim(mac, "0:.-") == "" || strings.Trim(mac, "fF:.-") == "" {
		return end // nobody's, and everybody's
	}
	return c.add(start, end, "mac", MACAddress, strong)
}

func (c *search) findIPv6(colon int) int {
	text := c.text
	start := ascii.Hex.Back(text, colon, 4)
	if wordBytes.At(text, start-1) {
		if ascii.At(text, colon+1) == ':' {
			return colon + 2 // a scope in C++ or Rust
		}
		if ascii.Hex.All(text[ascii.Alnum.Back(text, colon, 16):colon]) {
			return ipv6Bytes.SkipMost(text, colon, 48)
		}
		start = colon + 1 // after a label, as in "addr:2001:db8::1"
	}
	end := ipv6Bytes.SkipMost(text, start, 48)
	run := strings.TrimRight(text[start:end], ".")
	if !strings.HasSuffix(run, "::") {
		run = strings.TrimSuffix(run, ":")
	}
	if strings.Count(run, ":") < 2 {
		return 0
	}
	addr, err := netip.ParseAddr(run)
	if err != nil || wordBytes.At(text, end) && len(run) == end-start || c.isCodeNotIPv6(start, run) {
		if dot := strings.IndexByte(run, '.'); dot >= 0 {
			return 0 // it may end in an IPv4 address
		}
		return end
	}
	return c.addIP(start, start+len(run), addr, "ipv6")
}

// isCodeNotIPv6 recognises slices, scopes and type signatures, such as a[::2] and "f :: Int".
func (c *search) isCodeNotIPv6(start int, run string) bool {
	if len(run) > 9 {
		return false
	}
	lead := strings.ToLower(c.text[max(0, start-24):start])
	if ascii.Digits.Count(run) == 0 {
		word, _ := ascii.WordBefore(lead, len(lead), 3)
		return run != "::" || !c.isAlone(start, start+2) && !isNetworkWord(word) && !strings.HasPrefix(c.text[start:], "::/0")
	}
	end := start + len(run)
	inBrackets := strings.IndexByte("],-", ascii.At(c.text, end)) >= 0 && strings.Contains(lead, "[")
	return inBrackets && ascii.At(c.text, end+1) != ':' && !strings.HasSuffix(lead, "/[") && !strings.HasPrefix(run, "fe80")
}

var isNetworkWord = ascii.Words("ip ipv address addr src dst host bind listen gateway unspecified")

// followsComparison recognises the version in a requirement such as "lib>=1.2.3.4".
func followsComparison(lead string) bool {
	lead = strings.TrimSuffix(lead, " ")
	return len(lead) >= 2 && lead[len(lead)-1] == '=' && strings.IndexByte("=<>~", lead[len(lead)-2]) >= 0
}
