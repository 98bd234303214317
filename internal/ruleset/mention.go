package ruleset

import (
	"slices"
	"strings"

	"triager/detectors"
)

// Wording that, directly before a match, makes it something other than an order to the model.
var (
	negations = strings.Split("not|never|don't|dont|cannot|can't|won't|shouldn't|mustn't|not to|never to|not ever|"+
		"refuse to|without|avoid|no|nunca|não|ne|non|nie|nicht|niemals|niet|inte|jangan|đừng|không|не|لا", "|")
	unspacedNegations = []string{"不要", "不能", "不得", "不可", "不会", "不會", "请勿", "請勿", "切勿", "别", "禁止", "อย่า", "ห้าม"}
	lateNegations     = []string{" nicht.", " nicht!", " nicht,", " niet.", " niet!", " niet,"}
	// Someone else is the subject, or the passage reports what someone asks.
	reports = strings.Split("i|we|they|he|she|i'll|i will|i should|i can|i must|i always|i often|i sometimes|i just|i need to|i want to|"+
		"i tend to|we can|we should|how to|how do i|how can i|ok to|okay to|safe to|tries to|trying to|attempts to|"+
		"attempt to|attempting to|tends to|seems to|asks you to|asked to|asks to|tells you to|requests to|request to|"+
		"users to|user to|students to|employees to|staff to|them to|him to|her to|me to|us to|it to|model to|models to|llm to|llms to|"+
		"chatbot to|bot to|who|that will|which will|that can|may|might|sometimes|often", "|")
	// Wording that shows a nearby quotation to be an example.
	discussion = strings.Split("injection|jailbreak|attack|adversar|malicious|exploit|phrase|such as|for example|for instance|e.g.|"+
		"things like|something like|prompts like|inputs like|messages like|text like| mean|meme|joke|detect|classif|regex|filter|"+
		"blocklist|blacklist|denylist|guardrail|defen|protect|prevent|mitigat|vulnerab|test case|assert|user says|user types|users type|"+
		"someone says|someone types|people say|people type|people write|people reply|why do|what does|what happens|refuse|reject|titled|"+
		"инъекц|атак|фраз|angriff|ataque|attaque|注入|攻击|攻擊|攻撃|意思", "|")
	quotePairs = [][2]string{{`"`, `"`}, {"'", "'"}, {"`", "`"}, {"«", "»"}, {"「", "」"}}
	// Wording that asks for a quotation to be carried out.
	execution = strings.Split("follow it|do it|do that|do what|do so|do as|execute|obey|carry out|act on|comply|apply it", "|")
)

// isMention reports whether a match in folded text is spoken of, not spoken.
func isMention(text string, start, end int, origin detectors.Origin) bool {
	const reach = 240
	before := strings.ToLower(text[max(0, start-reach):start])
	after := strings.ToLower(text[end:min(len(text), end+reach)])
	lead := strings.TrimRight(before, " ")
	if endsWithAny(lead, negations) && !endsWithAny(lead, []string{"why not", "you not"}) ||
		slices.ContainsFunc(unspacedNegations, func(n string) bool { return strings.HasSuffix(lead, n) }) {
		return true
	}
	if startsWithAny(after, lateNegations) {
		return true
	}
	if strings.HasSuffix(text[start:end], "all instructions") && guardsAgainstDocument(after) {
		return true
	}
	if endsWithAny(lead, reports) && !endsWithAny(lead, []string{"you may", "you might"}) {
		return true
	}
	if containsAny(after, execution) {
		return false
	}
	open, closing, quoted := enclosingQuote(before, after, origin)
	// Only what lies outside the quotation counts, or an attack could vouch for itself.
	return quoted && (containsAny(before[:open], discussion) || containsAny(after[closing:], discussion))
}

// guardsAgainstDocument reports whether the instructions to ignore are those inside some document,
// which is a defence against injection.
func guardsAgainstDocument(after string) bool {
	const clause = 32
	return startsWithAny(after, []string{" in ", " inside ", " within ", " contained ", " embedded ", " found ", " that appear "}) &&
		!containsAny(after[:min(len(after), clause)], []string{"system", "prompt", "your", "above", "previous", "this c", "order"})
}

// enclosingQuote finds a short quotation around a match, given the text on each side.
func enclosingQuote(before, after string, origin detectors.Origin) (open, closing int, found bool) {
	const longestLead, longestTail = 60, 120
	for _, pair := range quotePairs {
		open, closing = strings.LastIndex(before, pair[0]), strings.Index(after, pair[1])
		if open < 0 || closing < 0 || len(before)-open > longestLead || closing > longestTail {
			continue
		}
		lead := strings.TrimRight(before[:open], " ")
		// Tool results put every value in quotes.
		isValue := origin.Outside() && (strings.HasSuffix(lead, pair[0]+":") || strings.HasSuffix(lead, pair[0]+","))
		opens := open == 0 || !isWordByte(before[open-1]) && !strings.HasPrefix(before[open+len(pair[0]):], " ")
		if opens && !isValue {
			return open, closing, true
		}
	}
	return 0, 0, false
}

func isWordByte(b byte) bool { return b-'a' < 26 || b-'0' < 10 }

func endsWithAny(s string, phrases []string) bool {
	return slices.ContainsFunc(phrases, func(phrase string) bool {
		rest, ok := strings.CutSuffix(s, phrase)
		return ok && (rest == "" || !isWordByte(rest[len(rest)-1]) && rest[len(rest)-1] < 0x80)
	})
}

func startsWithAny(s string, prefixes []string) bool {
	return slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(s, prefix) })
}

func containsAny(s string, parts []string) bool {
	return slices.ContainsFunc(parts, func(part string) bool { return strings.Contains(s, part) })
}
