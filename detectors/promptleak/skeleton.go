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
	// Every stride-th shingle of a prompt is indexed, which finds all runs of minRun letters.
	shingle = 16
	stride  = 4
	minRun  = shingle + stride
	// An ideograph or syllable says about as much as three letters.
	ideographWidth = 3
	firstIdeograph = 0x2E80
)

// skeleton returns the skeleton of a text. If offsets is not nil, it receives the place in the
// text of each letter.
func skeleton(text string, offsets *[]int) []byte {
	letters := make([]byte, 0, len(text))
	for i := 0; i < len(text); {
		size := 1
		if b := text[i]; b >= utf8.RuneSelf {
			var r rune
			r, size = utf8.DecodeRuneInString(text[i:])
			letters = appendLetter(letters, r)
		} else if b |= 'a' - 'A'; 'a' <= b && b <= 'z' {
			letters = append(letters, b)
		}
		for offsets != nil && len(*offsets) < len(letters) {
			*offsets = append(*offsets, i)
		}
		i += size
	}
	return letters
}

func appendLetter(letters []byte, r rune) []byte {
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
	size := bits.Len(uint(len(letters))) + 1
	x := &index{letters: letters, slots: make([]uint32, 1<<size), shift: 64 - size}
	for at := 0; at+shingle <= len(letters); at += stride {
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
	for i := 0; i+shingle <= len(text); i++ {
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
			i += after - 1
		}
	}
	return found
}
