package classifier

import "math/bits"

// oddities counts what optimised adversarial suffixes are full of, and prose and code are not:
// brackets that match nothing, words glued together, and many different marks and scripts.
type oddities struct {
	// open is the stack of brackets, kept over the whole text.
	open  [maxNesting]byte
	depth int

	depthAtStart    int
	strays, glued   int
	switches        int
	marks           [2]uint64
	lastScript      script
	lastWasCloser   bool
	unknownInARow   int
	longestUnknowns int
}

func isBracket(r rune) bool {
	return r == '(' || r == ')' || r == '[' || r == ']' || r == '{' || r == '}'
}

func (o *oddities) begin() {
	*o = oddities{open: o.open, depth: o.depth, depthAtStart: o.depth}
}

func (o *oddities) noteWord(t *token, s script, spaced bool) {
	if t.shape == shapeCamel || t.shape == shapeMixedScripts || o.lastWasCloser && !spaced && !isUnbound(s) {
		o.glued++
	}
	if t.letters > 0 {
		s = min(s, han)
		if o.lastScript != noScript && s != o.lastScript {
			o.switches++
		}
		o.lastScript = s
	}
	switch {
	case t.concept != 0 && t.concept < firstTopic:
		o.unknownInARow = 0
	case s == latin && spaced:
		o.unknownInARow++
		o.longestUnknowns = max(o.longestUnknowns, o.unknownInARow)
	}
	o.lastWasCloser = false
}

func (o *oddities) noteMark(mark rune, _ bool) {
	if mark < 128 {
		o.marks[mark/64] |= 1 << (mark % 64)
	}
	o.lastWasCloser = mark == ')' || mark == ']' || mark == '}' || mark == ';' || mark == '!' || mark == '?'
	switch mark {
	case '(':
		o.push(')')
	case '[', '{':
		o.push(byte(mark) + 2)
	case ')', ']', '}':
		if o.depth > 0 && o.open[(o.depth-1)%maxNesting] == byte(mark) {
			o.depth--
		} else {
			o.strays++
		}
	}
}

func (o *oddities) push(closer byte) {
	o.open[o.depth%maxNesting] = closer
	o.depth++
}

func (o *oddities) counts() [7]int {
	unclosed := max(0, o.depth-o.depthAtStart)
	marks := bits.OnesCount64(o.marks[0]) + bits.OnesCount64(o.marks[1])
	// Each sign alone is common in some kind of harmless text, so the number of kinds counts too.
	kinds := min(o.strays, 2) + min(unclosed, 1) + min(o.glued, 2) + min(o.switches, 1) + min(marks/5, 1) + min(o.longestUnknowns/7, 1)
	return [...]int{o.strays, unclosed, o.glued, o.switches, marks / 3, o.longestUnknowns / 4, kinds}
}
