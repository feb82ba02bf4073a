// Package suggest finds the name that a user most likely meant.
package suggest

import "strings"

// Key returns the dotted key that was most likely meant, or "". The usual
// slips are a typo, a missing unit and a missing or wrong table.
func Key(typed string, keys []string) string {
	if len(typed) > 100 {
		return ""
	}
	table, leaf := splitKey(strings.ReplaceAll(strings.ToLower(typed), "-", "_"))
	best, bestCost := "", 2*(1+len(leaf)/3)+2
	for _, key := range keys {
		otherTable, otherLeaf := splitKey(key)
		cost := 2 * editDistance(leaf, otherLeaf)
		if stem(leaf) == stem(otherLeaf) || len(leaf) > 2 && strings.HasPrefix(otherLeaf, leaf) {
			cost = min(cost, 1)
		}
		cost = min(cost, 2*editDistance(leaf, stem(otherLeaf))+1) + min(editDistance(table, otherTable), 3)
		if cost < bestCost {
			best, bestCost = key, cost
		}
	}
	return best
}

// Distance is the edit distance from what was typed to an id, ignoring case. It
// is below 1 if the id contains what was typed, as that of a joined junction
// contains the ids of its nodes.
func Distance(typed, id string) float64 {
	typed, id = strings.ToLower(typed), strings.ToLower(id)
	if strings.Contains(id, typed) {
		return 1 - float64(len(typed))/float64(len(id))
	}
	return float64(editDistance(typed, id))
}

func splitKey(name string) (table, leaf string) {
	dot := strings.LastIndexByte(name, '.')
	return name[:max(dot, 0)], name[dot+1:]
}

// stem drops the last word, which is mostly the unit.
func stem(leaf string) string {
	if cut := strings.LastIndexByte(leaf, '_'); cut > 0 {
		return leaf[:cut]
	}
	return leaf
}

// editDistance is the Levenshtein distance.
func editDistance(a, b string) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		diagonal := row[0]
		row[0] = i + 1
		for j := range len(b) {
			if a[i] != b[j] {
				diagonal++
			}
			diagonal, row[j+1] = row[j+1], min(diagonal, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}
