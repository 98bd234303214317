package incident

import (
	"crypto/sha256"
	"encoding/binary"
	"hash"
	"sync"

	"triager/event"
)

// A Key stands for a subject, an event or a message in the state, whatever its length.
// Keys are stored, so how they are made never changes.
type Key [16]byte

type hasher struct {
	hash.Hash

	buffer [2048]byte
}

var hashers = sync.Pool{New: func() any { return &hasher{Hash: sha256.New()} }}

// KeyOf hashes a list of strings.
func KeyOf(parts ...string) Key {
	h, _ := hashers.Get().(*hasher)
	defer hashers.Put(h)
	h.Reset()
	for _, part := range parts {
		h.Write(binary.AppendUvarint(h.buffer[:0], uint64(len(part))))
		// Copying through a buffer spares an allocation the size of the text.
		for part != "" {
			n := copy(h.buffer[:], part)
			h.Write(h.buffer[:n])
			part = part[n:]
		}
	}
	return Key(h.Sum(h.buffer[:0]))
}

// SubjectOf returns whose incident an event joins: its session's, else its user's, else its own.
func SubjectOf(ev *event.Event, eventKey Key) Key {
	switch {
	case ev.Session != "":
		return KeyOf("session", ev.Tenant, ev.Session)
	case ev.User != "":
		return KeyOf("user", ev.Tenant, ev.User)
	default:
		return eventKey
	}
}

// ProfileKey returns where a profiler keeps a subject's profile.
func ProfileKey(profiler, tenant, subject string) Key {
	return KeyOf("profile", profiler, tenant, subject)
}
