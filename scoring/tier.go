package scoring

import (
	"fmt"
	"slices"
	"strings"
)

// A Tier is a band of scores. Tiers are ordered: a worse one compares greater.
type Tier int

// The tiers, mildest first.
const (
	Noise Tier = iota
	Low
	Medium
	High
	Critical
)

var (
	tierNames  = []string{"noise", "low", "medium", "high", "critical"}
	tierFloors = []float64{0, 0.15, 0.35, 0.65, 0.85}
)

// TierOf returns the tier of a rounded score.
func TierOf(score float64) Tier {
	tier := Critical
	for tier > Noise && score < tierFloors[tier] {
		tier--
	}
	return tier
}

// ParseTier reads a tier's name in any letter case.
func ParseTier(name string) (Tier, error) {
	i := slices.Index(tierNames, strings.ToLower(strings.TrimSpace(name)))
	if i < 0 {
		return Noise, fmt.Errorf("unknown tier %q: use one of %s", name, strings.Join(tierNames, ", "))
	}
	return Tier(i), nil
}

func (t Tier) String() string {
	if t < Noise || t > Critical {
		return fmt.Sprintf("Tier(%d)", int(t))
	}
	return tierNames[t]
}

// MarshalText writes the tier's name.
func (t Tier) MarshalText() ([]byte, error) { return []byte(t.String()), nil }

// UnmarshalText reads a tier's name.
func (t *Tier) UnmarshalText(name []byte) (err error) {
	*t, err = ParseTier(string(name))
	return err
}
