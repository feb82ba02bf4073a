package settings

import "strings"

// nearest returns the key that name was most likely meant to be, or "". The
// usual slips are a typo, a missing unit and a missing or wrong table.
func nearest(name string, keys []key) string {
	if len(name) > 100 {
		return ""
	}
	name = strings.ReplaceAll(strings.ToLower(name), "-", "_")
	table, leaf := splitKey(name)
	best, bestCost := "", 2*(1+len(leaf)/3)+2
	for _, k := range keys {
		otherTable, otherLeaf := splitKey(k.name)
		cost := 2 * editDistance(leaf, otherLeaf)
		if stem(leaf) == stem(otherLeaf) || len(leaf) > 2 && strings.HasPrefix(otherLeaf, leaf) {
			cost = min(cost, 1)
		}
		cost = min(cost, 2*editDistance(leaf, stem(otherLeaf))+1) + min(editDistance(table, otherTable), 3)
		if cost < bestCost {
			best, bestCost = k.name, cost
		}
	}
	return best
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
