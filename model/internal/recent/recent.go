// Package recent keeps the last few results of an expensive function, so that the
// runs of a sweep share what their radio parameters decide.
package recent

import (
	"slices"
	"sync"
)

const size = 16

// Cache is safe for concurrent use. The zero value is empty.
type Cache[K comparable, V any] struct {
	mutex   sync.Mutex
	entries []entry[K, V] // the most recently used first
}

type entry[K comparable, V any] struct {
	key   K
	value V
}

// Get returns the value for key, which it makes if it has none.
func (c *Cache[K, V]) Get(key K, create func(K) V) V {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	var e entry[K, V]
	if i := slices.IndexFunc(c.entries, func(e entry[K, V]) bool { return e.key == key }); i >= 0 {
		e = c.entries[i]
		c.entries = slices.Delete(c.entries, i, i+1)
	} else {
		e = entry[K, V]{key, create(key)}
	}
	c.entries = slices.Insert(c.entries[:min(len(c.entries), size-1)], 0, e)
	return e.value
}
