// Package shell keeps text from being run when it stands in a command.
package shell

import (
	"strings"
	"unicode"
)

// Word quotes a word for a POSIX shell, if it needs that.
func Word(word string) string {
	special := func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("_./=,:+-", r)
	}
	if word != "" && !strings.ContainsFunc(word, special) {
		return word
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}
