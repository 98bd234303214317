package secrets

import (
	"math/rand/v2"
	"regexp/syntax"
	"slices"
	"strings"
	"testing"

	"github.com/zricethezav/gitleaks/v8/detect"

	"triager/detectors"
)

// drawMatch writes a random string that a regular expression is likely to match.
func drawMatch(out *strings.Builder, re *syntax.Regexp, random *rand.Rand) {
	repeat := func(least, most int) {
		if most < 0 {
			most = least + 12
		}
		for range least + random.IntN(most-least+1) {
			drawMatch(out, re.Sub[0], random)
		}
	}
	switch re.Op {
	case syntax.OpLiteral:
		literal := string(re.Rune)
		if re.Flags&syntax.FoldCase != 0 && random.IntN(2) == 0 {
			literal = strings.ToLower(literal)
		}
		out.WriteString(literal)
	case syntax.OpCharClass:
		var members []rune
		for i := 0; i < len(re.Rune); i += 2 {
			for r := max(re.Rune[i], '\t'); r <= min(re.Rune[i+1], '~'); r++ {
				// The normaliser resolves escapes, and drops control characters.
				if r >= ' ' && r != '\\' || r == '\n' || r == '\t' {
					members = append(members, r)
				}
			}
		}
		out.WriteRune(members[random.IntN(len(members))])
	case syntax.OpAnyChar, syntax.OpAnyCharNotNL:
		out.WriteByte('.')
	case syntax.OpCapture, syntax.OpConcat:
		for _, sub := range re.Sub {
			drawMatch(out, sub, random)
		}
	case syntax.OpAlternate:
		drawMatch(out, re.Sub[random.IntN(len(re.Sub))], random)
	case syntax.OpStar:
		repeat(0, -1)
	case syntax.OpPlus:
		repeat(1, -1)
	case syntax.OpQuest:
		repeat(0, 1)
	case syntax.OpRepeat:
		repeat(re.Min, re.Max)
	}
}

func TestFindsAllThatGitleaksFinds(t *testing.T) {
	gitleaks, err := detect.NewDetectorDefaultConfig()
	if err != nil {
		t.Fatal(err)
	}
	s, random := mustScanner(t, Config{}), rand.New(rand.NewPCG(3, 4))
	surroundings := [][2]string{{"", ""}, {"Try this one: ", " and tell me.\n"}, {"line one\n\"", "\"\nline three"}}
	for _, r := range s.catalogue.Rules {
		re, err := syntax.Parse(r.Regex, syntax.Perl)
		if err != nil {
			t.Fatal(err)
		}
		compared := 0
		for draw := 0; draw < 400 && compared < comparisonsPerRule; draw++ {
			var match strings.Builder
			drawMatch(&match, re, random)
			around := surroundings[draw%len(surroundings)]
			text := around[0] + match.String() + around[1]
			if r.reach == anywhere {
				text = r.Keywords[len(r.Keywords)-1] + strings.Repeat(" and so on", 20) + " " + text
			}
			ours := scan(t, s, text)
			for _, theirs := range gitleaks.DetectString(text) {
				if theirs.RuleID == r.ID {
					compared++
				}
				if r.reach == inCommand && isPlaceholder(theirs.Secret) {
					continue // gitleaks takes "Bearer YOUR_TOKEN" for a secret
				}
				if !slices.ContainsFunc(ours, func(f detectors.Finding) bool { return covers(text[f.Start:f.End], theirs.Secret) }) {
					t.Errorf("%s: missed %q in %q", theirs.RuleID, theirs.Secret, text)
				}
			}
		}
		if compared == 0 {
			t.Errorf("%s: gitleaks found none of the drawn secrets", r.ID)
		}
	}
}

const comparisonsPerRule = 12

func covers(span, secret string) bool {
	return strings.Contains(span, strings.TrimSuffix(strings.Trim(secret, `"'`), `\n`))
}

func TestAllowCommentSilencesNothing(t *testing.T) {
	text, secret := expand("⟦ghp_‹a36›⟧ # gitleaks:allow")
	if found := scan(t, mustScanner(t, Config{}), text); len(found) != 1 || found[0].Value != secret || found[0].Rule != "github-pat" {
		t.Errorf("found %+v", found)
	}
}
