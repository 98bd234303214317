package secrets

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/pelletier/go-toml/v2"
	gitleaks "github.com/zricethezav/gitleaks/v8/config"
)

// A catalogue is gitleaks' rules. It is read here, since gitleaks' loader compiles every regular
// expression at once and most are never needed.
type catalogue struct {
	Allowlist allowlist
	Rules     []*rule

	keywords []string
	// rulesOf holds, for each keyword, the indexes of its rules.
	rulesOf [][]int
	// shortest holds the least length of a token with each prefix.
	shortest map[string]func() int
}

type rule struct {
	ID          string
	Regex       string
	Path        string
	Keywords    []string
	Entropy     float64
	SecretGroup int
	Allowlists  []*allowlist

	label    string
	reach    reach
	compiled func() *regexp.Regexp
}

type allowlist struct {
	Condition   string
	RegexTarget string
	Paths       []string
	Regexes     []string
	StopWords   []string

	once     sync.Once
	compiled []*regexp.Regexp
}

// A reach says where a rule's secret lies in relation to its keyword.
type reach uint8

const (
	inToken    reach = iota // the keyword is part of the secret
	assigned                // the keyword is in a name, and the secret is assigned to it
	anywhere                // the keyword only has to be in the same text
	inCommand               // the secret is among a command's arguments
	inKeyBlock              // the secret runs to the end of a PEM block
)

const (
	genericRule = "generic-api-key"
	// wrappedRule's secrets may run over several lines.
	wrappedRule = "jwt-base64"
	// namePrefix starts the rules for assignments. It changes no secret, and makes matching slow.
	namePrefix = `[\w.-]{0,50}?`
)

var specialReach = map[string]reach{
	"airtable-personnal-access-token": anywhere,
	"facebook-access-token":           anywhere,
	"sourcegraph-access-token":        anywhere,
	"curl-auth-header":                inCommand,
	"curl-auth-user":                  inCommand,
	"private-key":                     inKeyBlock,
}

var loadCatalogue = sync.OnceValues(func() (*catalogue, error) {
	c := &catalogue{}
	if err := toml.Unmarshal([]byte(gitleaks.DefaultConfig), c); err != nil {
		return nil, fmt.Errorf("read gitleaks' rules: %w", err)
	}
	// A message has no file name, so rules for particular files never apply.
	c.Rules = slices.DeleteFunc(c.Rules, func(r *rule) bool { return r.Path != "" })
	index := map[string]int{}
	for i, r := range c.Rules {
		r.prepare()
		for _, keyword := range r.Keywords {
			if _, ok := index[keyword]; !ok {
				index[keyword] = len(c.keywords)
				c.keywords, c.rulesOf = append(c.keywords, keyword), append(c.rulesOf, nil)
			}
			c.rulesOf[index[keyword]] = append(c.rulesOf[index[keyword]], i)
		}
	}
	c.shortest = c.shortestByPrefix()
	return c, nil
})

func (c *catalogue) has(id string) bool {
	return slices.ContainsFunc(c.Rules, func(r *rule) bool { return r.ID == id })
}

func (r *rule) prepare() {
	r.label, r.reach = labelOfRule(r.ID), specialReach[r.ID]
	if strings.Contains(r.Regex, namePrefix) {
		r.reach = assigned
	}
	r.compiled = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(strings.ReplaceAll(r.Regex, namePrefix, ""))
	})
}

func labelOfRule(id string) string {
	has := func(part string) bool { return strings.Contains(id, part) }
	switch {
	case id == "private-key" || id == "age-secret-key":
		return labelPrivateKey
	case has("jwt"):
		return labelJWT
	case has("webhook"):
		return labelWebhook
	case has("-password") || id == "curl-auth-user":
		return labelPassword
	case has("-key") || has("api-") || has("aws") || has("stripe"):
		return labelAPIKey
	case has("secret"):
		return labelSecret
	default:
		return labelToken
	}
}

// allows reports whether the list excuses a secret, given the whole match and its line.
func (a *allowlist) allows(secret, match, line string) bool {
	if a.Condition == "AND" && len(a.Paths) > 0 {
		return false
	}
	lower := strings.ToLower(secret)
	if slices.ContainsFunc(a.StopWords, func(word string) bool { return strings.Contains(lower, word) }) {
		return true
	}
	a.once.Do(func() {
		for _, source := range a.Regexes {
			a.compiled = append(a.compiled, regexp.MustCompile(source))
		}
	})
	target := secret
	switch a.RegexTarget {
	case "match":
		target = match
	case "line":
		target = line
	}
	return slices.ContainsFunc(a.compiled, func(re *regexp.Regexp) bool { return re.MatchString(target) })
}
