package promptleak

import (
	"encoding/binary"
	"math/bits"
	"unicode"
	"unicode/utf8"
)

// Texts are compared by their skeletons: the letters alone, in lower case, one byte each.
// Lists, numbering, JSON, case and spacing then make no difference.
const (
	shingle = 16
	// Every third shingle of a prompt is indexed and every second one of a text looked up. The
	// strides share no factor, so they meet within any run of minRun letters.
	promptStride, textStride = 3, 2
	minRun                   = shingle + promptStride*textStride - 1
	// An ideograph or syllable says about as much as three letters.
	ideographWidth = 3
	firstIdeograph = 0x2E80
)

func skeleton(text string) []byte {
	letters, n := make([]byte, len(text)), 0
	for i := 0; i < len(text); i++ {
		b := text[i]
		if b >= utf8.RuneSelf {
			r, size := utf8.DecodeRuneInString(text[i:])
			n, i = len(appendLetter(letters[:n], r)), i+size-1
			continue
		}
		// Writing first and then deciding whether to keep it avoids a branch at each word's edge.
		letters[n] = b | 0x20
		n += int(isLetter[b])
	}
	return letters[:n]
}

var isLetter = func() (table [utf8.RuneSelf]uint8) {
	for b := 'a'; b <= 'z'; b++ {
		table[b], table[unicode.ToUpper(b)] = 1, 1
	}
	return table
}()

// letterOffsets returns the place in a text of each letter of its skeleton.
func letterOffsets(text string) []int {
	offsets := make([]int, 0, len(text))
	for i, r := range text {
		if r < utf8.RuneSelf {
			offsets = append(offsets, i)[:len(offsets)+int(isLetter[r])]
			continue
		}
		for range len(appendLetter(make([]byte, 0, ideographWidth), r)) {
			offsets = append(offsets, i)
		}
	}
	return offsets
}

func appendLetter(letters []byte, r rune) []byte {
	if 'а' <= r && r <= 'я' {
		return append(letters, 0x80|byte(r))
	}
	if !unicode.IsLetter(r) {
		return letters
	}
	if r >= firstIdeograph {
		wide := [ideographWidth]byte{0x80, byte(r >> 8), byte(r)}
		return append(letters, wide[:]...)
	}
	// An alphabet fits in 128 code points, so seven bits tell its letters apart.
	return append(letters, 0x80|byte(unicode.ToLower(r)))
}

// An index finds the runs of letters that a text shares with one system prompt.
type index struct {
	letters []byte
	// slots is an open-addressed table of shingle positions, plus one.
	slots []uint32
	shift int
}

// A run is a stretch of letters at one position in the prompt and another in the text.
type run struct{ prompt, text, length int }

func newIndex(letters []byte) *index {
	size := bits.Len(uint(len(letters))) + 2
	x := &index{letters: letters, slots: make([]uint32, 1<<size), shift: 64 - size}
	for at := 0; at+shingle <= len(letters); at += promptStride {
		if slot := x.slot(letters[at : at+shingle]); *slot == 0 {
			*slot = uint32(at + 1)
		}
	}
	return x
}

// slot returns the slot that holds a shingle, or the empty one where it belongs.
func (x *index) slot(s []byte) *uint32 {
	high, low := bits.Mul64(binary.LittleEndian.Uint64(s)^hashSeeds[0], binary.LittleEndian.Uint64(s[8:])^hashSeeds[1])
	for i := (high ^ low) >> x.shift; ; i = (i + 1) & uint64(len(x.slots)-1) {
		at := x.slots[i]
		if at == 0 || [shingle]byte(x.letters[at-1:]) == [shingle]byte(s) {
			return &x.slots[i]
		}
	}
}

var hashSeeds = [2]uint64{0x9E3779B97F4A7C15, 0xC2B2AE3D27D4EB4F}

// runs returns what a skeleton shares with the prompt, in time linear in its length.
func (x *index) runs(text []byte) []run {
	var found []run
	for i := 0; i+shingle <= len(text); i += textStride {
		at := int(*x.slot(text[i : i+shingle])) - 1
		if at < 0 {
			continue
		}
		before, after := 0, shingle
		for before < min(i, at, minRun) && text[i-before-1] == x.letters[at-before-1] {
			before++
		}
		for i+after < len(text) && at+after < len(x.letters) && text[i+after] == x.letters[at+after] {
			after++
		}
		if before+after >= minRun {
			found = append(found, run{prompt: at - before, text: i - before, length: before + after})
			i += after - textStride
		}
	}
	return found
}
