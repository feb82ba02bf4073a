package recent

import "testing"

func TestCacheKeepsTheLastUsed(t *testing.T) {
	var c Cache[int, int]
	made := 0
	get := func(key int) int { return c.Get(key, func(int) int { made++; return made }) }
	for key := range size {
		get(key)
	}
	get(0)    // so that 1 is now the oldest
	get(size) // which this pushes out
	if kept, again := get(0), get(1); kept != 1 || again != size+2 {
		t.Errorf("key 0 has the value made %dth and key 1 the %dth; want the first and the last", kept, again)
	}
}
