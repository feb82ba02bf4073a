package csvtext

import "testing"

func TestEscapeAndBack(t *testing.T) {
	for text, want := range map[string]string{
		"": "", "car": "car", "a=b": "a=b", "'quoted'": "'quoted'", "'": "'",
		"=1+1": "'=1+1", "+49": "'+49", "-12#0": "'-12#0", "@cmd": "'@cmd",
		"\tx": "'\tx", " =1": "' =1", "'=1": "''=1",
	} {
		if got := Escape(text); got != want {
			t.Errorf("Escape(%q) = %q, want %q", text, got, want)
		}
		if got := Unescape(want); got != text {
			t.Errorf("Unescape(%q) = %q, want %q", want, got, text)
		}
	}
}
