package pii

import (
	"unicode"
	"unicode/utf8"
)

// A wordTable maps words, in any case, to classes. It keeps only their hashes: every capitalised
// word of all traffic is looked up, and a map's comparing and folding took a fifth of the scanner's time.
type wordTable [1 << tableBits]wordSlot

// tableBits leaves the table less than half full.
const tableBits = 14

// A wordSlot is free while its class is 0.
type wordSlot struct {
	check uint32
	class wordClass
}

func (t *wordTable) add(word string, class wordClass) {
	slot := t.slotOf(word)
	slot.check, slot.class = uint32(foldedHash(word)), slot.class|class
}

// slotOf returns a word's slot, or the free one that it would take.
func (t *wordTable) slotOf(word string) *wordSlot {
	hash := foldedHash(word)
	for i := hash >> (64 - tableBits); ; i++ {
		if slot := &t[i%uint64(len(t))]; slot.class == 0 || slot.check == uint32(hash) {
			return slot
		}
	}
}

func foldedHash(word string) uint64 {
	var hash uint64
	for _, r := range word {
		if r < utf8.RuneSelf {
			r |= 0x20
		} else {
			r = unicode.ToLower(r)
		}
		hash = (hash ^ uint64(r)) * 0x9e3779b97f4a7c15
		hash ^= hash >> 32
	}
	return hash
}
