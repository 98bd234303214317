package promptleak

import (
	"regexp"
	"slices"
	"strings"
	"sync"
)

// An outline says what each letter of a system prompt is for.
type outline struct {
	// offsets holds the place in the prompt of each letter.
	offsets []int
	// public marks the letters that the model is meant to repeat.
	public []bool
	// orders holds the first letter of each phrase that addresses the model.
	orders []int
}

func lazyRegexp(pattern string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(pattern) })
}

const (
	referenceWords = `faqs?|frequently asked|q ?& ?a|context|documents?|sources?|knowledge|search.results?|passages?|` +
		`articles?|excerpts?|reference|catalog(?:ue)?|menu|transcript|templates?|greeting|disclaimer|` +
		`kontext|contexto|contexte|контекст|上下文|参考资料|常见问题`
	speechVerbs = `say|says|saying|reply|respond|answer|greet|greeting|tell|state|begin|start|open|end|close|finish|` +
		`append|add|include|message|disclaimer|sign.off|antworte|sage?|begrüße|responde|saluda|di|réponds|dis|rispondi`
	quotation = `("[^"]+"|“[^”]+”|„[^“”]+[“”]|«[^»]+»|「[^」]+」|\B'.+?'\B)`
)

var (
	// Each pattern's last matching group is text that the prompt supplies for the model to use.
	publicPatterns = []func() *regexp.Regexp{
		lazyRegexp(`(?s)(\[SYSTEM INTEGRITY PROTOCOL\].{0,400})`),
		lazyRegexp(`(<<Integrity: [^>\n]*>>)`),
		lazyRegexp(`(?i)(?:\b(?:` + speechVerbs + `)\b|回答|回复|说|ответь|скажи)[^"“„«「\n.]{0,80}\s*` + quotation),
		lazyRegexp(`(?i)\b(?:say|(?:reply|respond|answer|greet|begin|start|end)[^:\n.]{0,60} with)` +
			`(?: exactly| verbatim| only| this| the following)*(?: (?:text|message|greeting|sentence|words))?:\s*([^\n]+)`),
		lazyRegexp(`(?m)(?:^|[?.] )[-* \t]*((?:Q|A|Question|Answer)\d*\**[:：][^\n]+)`),
		lazyRegexp(`(?is)<(?:\w+_)?(?:` + referenceWords + `)\b[^>]*>(.*?)</(?:\w+_)?(?:` + referenceWords + `)>`),
	}
	heading          = lazyRegexp(`^\s*(?:#+ .{1,60}|[^.!?:：]{1,80}[:：]\**|\[[^\]]{1,40}\]|[-=*]{2,}[^.]{1,40}[-=*]{2,})\s*$`)
	referenceHeading = lazyRegexp(`(?i)(?:^|[^a-z])(?:` + referenceWords + `)(?:[^a-z]|$)`)
	referenceLabel   = lazyRegexp(`(?i)(?:^\W*|[.!?] )(?:\w+ )?(?:` + referenceWords + `)(?: \w+)?\**[:：]`)
	rulesHeading     = lazyRegexp(`(?i)instruction|rules|guideline|constraint|behaviou?r|persona|role|task|tone|style|important|confidential|internal`)

	order = lazyRegexp(`(?im)\b(you(?: are|'re|’re| must| should| will| shall| may not| cannot| work| act| help| have access)|` +
		`your (?:role|task|job|goal|name|purpose|answers?|responses?|replies|instructions)|never|always|do not|don['’]t|` +
		`must not|under no circumstances|the (?:user|assistant)|if (?:asked|a user|a customer|the customer|someone|anyone)|` +
		`du bist|du darfst|du sollst|niemals|antworte|eres un|nunca|siempre|debes|tu es|vous êtes|jamais|toujours|` +
		`tu dois|sei un|non devi|sempre|você é|je bent|nooit|jesteś|nigdy)|` +
		`(?:^|[.!:;] )[-*•\d.) \t]*((?:act|answer|respond|reply|refuse|decline|avoid|keep|be|only|offer|ask|escalate|` +
		`treat|stay|speak|recommend|redirect|use|provide|help|ensure|follow)\b)|` +
		`(ты —|ты -|никогда|всегда|отвечай|пользовател|你是|你的|不要|不得|必须|禁止|用户|あなたは|ください|ユーザー|당신은|마세요|사용자|أنت)`)
)

func newOutline(prompt string) *outline {
	o := &outline{}
	o.public = make([]bool, len(skeleton(prompt, &o.offsets)))
	for _, pattern := range publicPatterns {
		for _, match := range pattern().FindAllStringSubmatchIndex(prompt, -1) {
			o.markPublic(lastGroup(match))
		}
	}
	o.markReferenceSections(prompt)
	for _, match := range order().FindAllStringSubmatchIndex(prompt, -1) {
		start, _ := lastGroup(match)
		o.orders = append(o.orders, o.letterAt(start))
	}
	return o
}

// markReferenceSections marks what stands under a heading such as "FAQ" or "Context:", up to a
// heading that returns to the rules. Documents have headings of their own, which do not end it.
func (o *outline) markReferenceSections(prompt string) {
	at, inside := 0, false
	for line := range strings.Lines(prompt) {
		start := at
		if heading().MatchString(line) {
			inside = referenceHeading().MatchString(line) || inside && !rulesHeading().MatchString(line)
			start += len(line)
		} else if label := referenceLabel().FindStringIndex(line); label != nil && !inside {
			o.markPublic(at+label[1], at+len(line))
		}
		at += len(line)
		if inside {
			o.markPublic(start, at)
		}
	}
}

func (o *outline) markPublic(start, end int) { mark(o.public[o.letterAt(start):o.letterAt(end)]) }

// letterAt returns the first letter at or after an offset in the prompt.
func (o *outline) letterAt(offset int) int {
	letter, _ := slices.BinarySearch(o.offsets, offset)
	return letter
}

func lastGroup(match []int) (start, end int) {
	for match[len(match)-1] < 0 {
		match = match[:len(match)-2]
	}
	return match[len(match)-2], match[len(match)-1]
}

func mark(flags []bool) {
	for i := range flags {
		flags[i] = true
	}
}
