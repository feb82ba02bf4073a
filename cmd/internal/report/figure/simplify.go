package figure

import "gonum.org/v1/plot/vg"

// tolerance is how far a line may stray from its data, in pt: a dot at 1,200 dpi.
const tolerance = 0.06

// simplify leaves out the points that the path would pass anyway, which keeps the
// files small. It uses the algorithm of Douglas and Peucker on each unbroken line.
func simplify(path vg.Path) (kept vg.Path) {
	for len(path) > 0 {
		end := 1
		for end < len(path) && path[end].Type != vg.MoveComp {
			end++
		}
		kept = appendCorners(append(kept, path[0]), path[:end])
		path = path[end:]
	}
	return kept
}

// appendCorners appends the points that one line needs, except its first.
func appendCorners(kept, line vg.Path) vg.Path {
	if len(line) < 2 {
		return kept
	}
	first, last := line[0], line[len(line)-1]
	chord := last.Pos.Sub(first.Pos)
	furthest, furthestSquared := 0, vg.Length(tolerance*tolerance)
	for k := range line {
		offset := line[k].Pos.Sub(first.Pos)
		along := min(max(offset.Dot(chord)/max(chord.Dot(chord), 1e-12), 0), 1)
		if away := offset.Sub(chord.Scale(along)); away.Dot(away) > furthestSquared {
			furthest, furthestSquared = k, away.Dot(away)
		}
	}
	if furthest == 0 {
		return append(kept, last)
	}
	return appendCorners(appendCorners(kept, line[:furthest+1]), line[furthest:])
}
