package shell

import "testing"

func TestWord(t *testing.T) {
	for word, want := range map[string]string{"a/b.csv": "a/b.csv", "": "''", "$(x) y": "'$(x) y'", "it's": `'it'\''s'`} {
		if got := Word(word); got != want {
			t.Errorf("Word(%q) = %s, want %s", word, got, want)
		}
	}
}
