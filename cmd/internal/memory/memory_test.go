package memory

import "testing"

func TestClaimsCountAgainstOneLimit(t *testing.T) {
	heapLimit = func() int64 { return 1000e6 }
	var first, second Claim
	for range 2 { // setting a claim again does not add to it
		if err := first.Set(600e6); err != nil {
			t.Fatal(err)
		}
	}
	if second.Set(600e6) == nil {
		t.Error("two claims of 600 MB fit into 1000 MB")
	}
	first.Release()
	if err := second.Set(600e6); err != nil {
		t.Errorf("after the first was released: %v", err)
	}
	second.Release()
}
