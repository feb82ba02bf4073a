package mixed

import "github.com/crosstalk-sim/crosstalk/model/control"

// member is a car's place in a string: a first car under ACC, and the cars that
// each follow the one before by its beacons. A car on its own is a string of 1.
type member struct {
	follows  bool     // it drives by the cooperative law
	follower *vehicle // the car that follows it so, or nil
	first    *vehicle // of its string
	place    int      // 1 for the first
	length   int      // of the string, if it is the first
	// behindLeader says that under PATH the beacons of the car in front are also the leader's.
	behindLeader bool
}

type stringTotals struct {
	carFrames   []int // spent in strings of each length, from 1 up
	behind      int   // frames that a car spent behind another controlled car
	wantBeacons int   // those of them in which it lacked fresh beacons
}

// formStrings splits the strings whose cars have lost each other, and then joins
// those that fit together. No string is split to make room in another, since its
// new first car would have to drop back to ACC's gap.
func (s *Source) formStrings() {
	for _, v := range s.cars {
		v.car.follower = nil
	}
	for _, v := range s.cars {
		c := v.car
		c.follows = c.follows && s.informed(c)
		if c.follows {
			c.front.car.follower = v
		}
	}
	for _, v := range s.cars {
		if !v.car.follows {
			assignPlaces(v)
		}
	}
	for _, v := range s.cars {
		if !v.car.follows {
			s.join(v)
		}
	}
	for _, v := range s.cars {
		s.tuneToLeader(v.car)
		if s.counts() {
			s.count(v.car)
		}
	}
}

// informed tells whether the car has fresh beacons from all that its law needs.
func (s *Source) informed(c *car) bool {
	return s.hasFresh(&c.fromFront) && (c.params.Law != control.PATH || s.hasFresh(&c.fromLeader))
}

// assignPlaces numbers the string that a car is the first of.
func assignPlaces(first *vehicle) {
	place := 0
	for v := first; v != nil; v = v.car.follower {
		place++
		v.car.first, v.car.place = first, place
	}
	first.car.length = place
}

// join appends the string that a car is the first of to the one in front, if it can.
func (s *Source) join(v *vehicle) {
	c := v.car
	if !s.informed(c) {
		return
	}
	// Where lanes merge, two cars can see the same one. On a roundabout, a first car can see its own last.
	front := c.front.car
	if front.follower != nil || front.first == v {
		return
	}
	if limit := s.options.MaxPlatoon; limit == 0 || front.place+c.length <= limit {
		c.follows, front.follower = true, v
		assignPlaces(front.first)
	}
}

// tuneToLeader has a car under PATH listen to the first car of the string that
// it is in, or could join. When that becomes another car, the last beacon of the
// old one serves until it times out, so that the string holds together.
func (s *Source) tuneToLeader(c *car) {
	if c.params.Law != control.PATH {
		return
	}
	var leader *vehicle
	if front := c.fromFront.from; front != nil && front.car.first.car != c {
		leader = front.car.first
	}
	c.behindLeader = leader == c.fromFront.from
	if c.behindLeader {
		leader = nil
	} else if !c.follows && leader != c.fromLeader.from {
		c.fromLeader.heard = false
	}
	if leader != c.fromLeader.from {
		s.tune(&c.fromLeader, leader)
	}
}

func (s *Source) count(c *car) {
	t, length := &s.strings, c.first.car.length
	for len(t.carFrames) < length {
		t.carFrames = append(t.carFrames, 0)
	}
	t.carFrames[length-1]++
	if c.fromFront.from != nil {
		t.behind++
		if !c.follows && !s.informed(c) {
			t.wantBeacons++
		}
	}
}
