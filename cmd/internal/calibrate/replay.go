package calibrate

import (
	"cmp"
	"context"
	"io"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/calibrate/drivelog"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/models"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/settings"
	"github.com/crosstalk-sim/crosstalk/internal/fault"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/propagation"
)

const (
	// The IDs of the two radios. Frames sort by ID, so the sender is node 1.
	receiverID, senderID = "receiver", "sender"
	senderNode           = 1
	// awarenessClass is the access category of awareness messages.
	awarenessClass = 2
	// fastestRate, in Hz, keeps the two radios from congesting their own channel.
	fastestRate = 100
)

// replay moves two radios along a drive, so that the radio model decides each packet anew.
// It is a bridge.Listener.
type replay struct {
	step, airtime float64 // s
	channel       *propagation.Channel
	random        *rand.Rand
	emit          func(drivelog.Series)

	todo   drivelog.Drive  // The first is under way.
	steps  int             // since the run began
	since  int             // steps since the series began
	next   int             // the first of its packets that lies after the step
	place  drivelog.Packet // has the ends during the step
	result []drivelog.Packet
}

// replayDrive runs the settings' radio model on a drive, at its rate of packets. It hands
// each series to emit, as a logger would have written it down.
func replayDrive(ctx context.Context, drive drivelog.Drive, s settings.Settings, buildings []hearing.Building, emit func(drivelog.Series)) error {
	rate := min(1/drive.Interval(), fastestRate)
	s.Radio.Rates = [4]float64{awarenessClass: rate}
	// Both radios send, and the jitter keeps them from meeting period after period.
	s.Packet.Traffic[awarenessClass], s.Packet.Jitter = "periodic", 0.1
	channel, err := propagation.New(s.Propagation(), buildings)
	if err != nil {
		return fault.Inputf("the hearing settings: %w", err)
	}
	model, err := models.Named(s.Model).New(s.ModelParams())
	if err != nil {
		return fault.Inputf("the radio settings: %w", err)
	}
	// Steps between two packets would change nothing.
	r := &replay{
		step: min(1/rate, 1), airtime: s.Radio.EDCA().Airtime, channel: channel,
		random: rand.New(rand.NewPCG(uint64(s.Seed), 0)), emit: emit, todo: drive,
	}
	return bridge.Run(ctx, r, model, bridge.Options{
		Step: r.step, Hearing: channel, Links: []bridge.Link{{From: senderID, To: receiverID}}, LinksOnly: true, Workers: 1, Seed: uint64(s.Seed),
	})
}

func (r *replay) Close() error { return nil }

func (r *replay) Next(_ context.Context, f *bridge.Frame) error {
	if len(r.todo) == 0 {
		return io.EOF
	}
	packets := r.todo[0].Packets
	if r.next < len(packets) {
		r.move(packets)
	} else {
		// One step beyond the horizon makes the link forget its shadowing.
		r.emit(drivelog.Series{Link: r.todo[0].Link, Packets: r.result})
		r.place.To = r2.Add(r.place.From, r2.Vec{X: 2 * propagation.Horizon})
		r.todo, r.since, r.next, r.result = r.todo[1:], 0, 0, nil
	}
	f.Time = float64(r.steps) * r.step
	f.Vehicles = append(f.Vehicles[:0],
		bridge.Vehicle{ID: receiverID, X: r.place.To.X, Y: r.place.To.Y}, bridge.Vehicle{ID: senderID, X: r.place.From.X, Y: r.place.From.Y})
	r.steps++
	return nil
}

// move puts the radios where the log has them at the next step.
func (r *replay) move(packets []drivelog.Packet) {
	now := packets[0].Time + float64(r.since)*r.step
	for r.next < len(packets) && packets[r.next].Time <= now+r.step/2 {
		r.next++
	}
	r.place = packets[r.next-1]
	r.since++
}

func (r *replay) Listen(s *bridge.Step) error {
	if r.since == 0 {
		return nil
	}
	start := len(r.result)
	add := func(time float64, received bool, rssi float64) {
		p := r.place
		p.Time, p.Received, p.RSSI = time, received, rssi
		r.result = append(r.result, p)
	}
	for _, miss := range s.Missed {
		add(miss.Time, false, math.NaN())
	}
	for _, reception := range s.Result.Receptions {
		add(reception.Received, true, r.rssi(s.Radio.Powers.From(senderNode)))
	}
	slices.SortFunc(r.result[start:], func(a, b drivelog.Packet) int { return cmp.Compare(a.Time, b.Time) })
	return nil
}

// rssi draws the power in dBm of a received frame. The models keep their fading to
// themselves, so this is a draw among the gains with which a lone frame is received.
func (r *replay) rssi(links []propagation.Link) float64 {
	if len(links) == 0 || links[0].Power == 0 {
		return math.NaN() // The frame left in an earlier step.
	}
	c := r.channel
	mean, gains := float64(links[0].Power), c.Gains[:]
	weak, _ := slices.BinarySearch(gains, float32(max(c.Threshold, propagation.LockSINR*c.Noise)/mean))
	gains = gains[min(weak, len(gains)-1):]
	var power float64
	for range 100 { // Even the strongest gain may be all but certain to fail.
		power = mean * float64(gains[r.random.IntN(len(gains))])
		if r.random.Float64() >= c.Errors.Loss(power/c.Noise, r.airtime) {
			break
		}
	}
	return 10 * math.Log10(power)
}
