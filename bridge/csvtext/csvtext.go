// Package csvtext keeps a user's text from being run as a formula when a
// spreadsheet opens a CSV file, in a way that can be undone exactly.
package csvtext

import "strings"

// Escape puts an apostrophe before text that a spreadsheet would take for a
// formula. Text that already looks escaped gets one more, so that Unescape
// always restores the original.
func Escape(text string) string {
	if formulaLike(text) {
		return "'" + text
	}
	return text
}

// Unescape undoes Escape.
func Unescape(cell string) string {
	if strings.HasPrefix(cell, "'") && formulaLike(cell) {
		return cell[1:]
	}
	return cell
}

func formulaLike(text string) bool {
	// Some spreadsheets trim spaces before they look for a formula.
	rest := strings.TrimLeft(text, "' ")
	return rest != "" && strings.IndexByte("=+-@\t\r\n", rest[0]) >= 0
}
