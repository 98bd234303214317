package prefilter

// automaton is Aho-Corasick as a dense table over byte classes: one load for each byte of text.
// The libraries at hand need a lower-cased copy of the text and allocate for each match.
type automaton struct {
	class [256]uint8
	width uint32
	// next holds, for each state and class, the offset of the next state's row.
	next []uint32
	// matches holds the patterns that end in each state.
	matches [][]int32
}

// accepting marks an entry of next whose state ends a pattern.
const accepting = 1 << 31

func compile(patterns []pattern) *automaton {
	a := &automaton{}
	a.assignClasses(patterns)
	a.buildTrie(patterns)
	a.linkFailures()
	for i, row := range a.next {
		if len(a.matches[row/a.width]) > 0 {
			a.next[i] |= accepting
		}
	}
	return a
}

// assignClasses gives class 0 to bytes in no pattern, and one class to both cases of a letter.
func (a *automaton) assignClasses(patterns []pattern) {
	var used uint8
	for _, p := range patterns {
		for _, b := range []byte(p.text) {
			if a.class[b] == 0 {
				used++
				a.class[b] = used
			}
		}
	}
	for b := 'A'; b <= 'Z'; b++ {
		a.class[b] = a.class[b+'a'-'A']
	}
	a.width = uint32(used) + 1
}

func (a *automaton) buildTrie(patterns []pattern) {
	mostStates := 1
	for _, p := range patterns {
		mostStates += len(p.text)
	}
	a.next = make([]uint32, a.width, mostStates*int(a.width))
	a.matches = make([][]int32, 1)
	for i, p := range patterns {
		var row uint32
		for _, b := range []byte(p.text) {
			cell := row + uint32(a.class[b])
			if a.next[cell] == 0 {
				a.next[cell] = uint32(len(a.next))
				a.next = a.next[:len(a.next)+int(a.width)]
				a.matches = append(a.matches, nil)
			}
			row = a.next[cell]
		}
		a.matches[row/a.width] = append(a.matches[row/a.width], int32(i))
	}
}

// linkFailures fills each missing edge with that of the state's longest proper suffix.
func (a *automaton) linkFailures() {
	type state struct{ row, suffix uint32 }
	var queue []state
	for _, row := range a.next[:a.width] {
		if row != 0 {
			queue = append(queue, state{row: row})
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		s := queue[0]
		a.matches[s.row/a.width] = append(a.matches[s.row/a.width], a.matches[s.suffix/a.width]...)
		for class := range a.width {
			if child := a.next[s.row+class]; child != 0 {
				queue = append(queue, state{child, a.next[s.suffix+class]})
			} else {
				a.next[s.row+class] = a.next[s.suffix+class]
			}
		}
	}
}

func (a *automaton) scan(text string, found func(pattern int32, end int)) {
	var row uint32
	for i := range len(text) {
		row = a.next[row+uint32(a.class[text[i]])]
		if row&accepting != 0 {
			row &^= accepting
			for _, p := range a.matches[row/a.width] {
				found(p, i+1)
			}
		}
	}
}
