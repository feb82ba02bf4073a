// Command generate writes row_amd64.s, which is row.fillPortably for eight links at a time.
// It does the same operations in the same order, so that every rounding is the same.
package main

import (
	"flag"
	"log"
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

const output = "../../row_amd64.s"

// These repeat constants of package propagation, whose tests fail if the two differ.
const lanes, nearBit, countedBit, rankShift = 8, 6, 7, 9

// These are the conditions of the comparing instructions.
const (
	less, notEqual  = U8(1), U8(4)
	atMost, atLeast = U8(0x12), U8(0x1d)
)

// kernel holds the registers that all parts of the loop share.
type kernel struct {
	row, first Register // the row, and the rank of the first lane
	present    Register // the lanes before the end of the row
}

func main() {
	ConstraintExpr("!amd64.v3")
	TEXT("fillWithVectors", NOSPLIT, "func(r *byte) (counted, others int)")
	k := kernel{row: Load(Param("r"), GP64()), first: zero(), present: K()}
	counted, others := zero(), zero()
	laneNumbers := GLOBL("laneNumbers", RODATA|NOPTR)
	for lane := range lanes {
		DATA(4*lane, U32(lane))
	}
	ranks := YMM()
	VMOVDQU32(laneNumbers, ranks)

	Label("loop")
	VPCMPD_BCST(less, k.field("row_z").Offset(8), ranks, k.present)
	squared := k.squaredDistance()
	power := k.meanPower(squared)
	VMULPS(k.fromDB(k.shadowing()), power, power)
	description, isCounted := k.describe(squared, ranks)

	isOther, isStrong, isHeard := K(), K(), K()
	VPCMPD_BCST(notEqual, k.field("row_rank"), ranks, k.present, isOther)
	VCMPPS_BCST(atLeast, k.field("row_floor"), power, isOther, isStrong)
	VMOVAPS_Z(power, isStrong, power)
	VCMPPS_BCST(atLeast, k.field("row_threshold"), power, isOther, isHeard)
	heardByte := GP64()
	MOVQ(k.first, heardByte)
	SHRQ(U8(3), heardByte)
	KMOVB(isHeard, k.element("row_heard", heardByte, 1))

	links, high := ZMM(), ZMM()
	VPMOVZXDQ(power, links)
	VPMOVZXDQ(description, high)
	VPSLLQ(U8(32), high, high)
	VPORQ(high, links, links)
	KANDB(isOther, isCounted, isCounted)
	KANDNB(isStrong, isCounted, isStrong)
	k.appendLinks("row_counted", counted, links, isCounted)
	k.appendLinks("row_others", others, links, isStrong)

	VPADDD_BCST(constant(U32(lanes)), ranks, ranks)
	ADDQ(U8(lanes), k.first)
	CMPQ(k.first, k.field("row_z").Offset(8))
	JL(LabelRef("loop"))
	Store(counted, Return("counted"))
	Store(others, Return("others"))
	VZEROUPPER()
	RET()
	if err := flag.Set("out", output); err != nil {
		log.Fatal(err)
	}
	Generate()
	if err := includeOffsets(output); err != nil {
		log.Fatal(err)
	}
}

func (k kernel) squaredDistance() Register {
	squared, dy := ZMM(), ZMM()
	for _, axis := range []struct {
		name string
		to   Register
	}{{"x", squared}, {"y", dy}} {
		VMOVUPD_Z(k.column(axis.name, 8), k.present, axis.to)
		VSUBPD_BCST(k.own(axis.name, 8), axis.to, axis.to)
		VMULPD(axis.to, axis.to, axis.to)
	}
	VADDPD(dy, squared, squared)
	return squared
}

// meanPower is the power times logtable.Table.At. The table's fields are first, span and points.
func (k kernel) meanPower(squared Register) Register {
	const fractionBits = 46
	table := k.field("row_gain")
	bits, index, value, slope, power := ZMM(), ZMM(), ZMM(), ZMM(), YMM()
	VPMAXUQ_BCST(table, squared, bits)
	VPSUBQ_BCST(table, bits, bits)
	VPMINUQ_BCST(table.Offset(8), bits, bits)
	VPSRLQ(U8(fractionBits), bits, index)
	VPADDQ(index, index, index)
	point := Mem{Base: load(table.Offset(16)), Index: index, Scale: 8}
	k.gather(VGATHERQPD, point, value)
	k.gather(VGATHERQPD, point.Offset(8), slope)
	VPANDQ_BCST(constant(U64(1<<fractionBits-1)), bits, bits)
	VCVTQQ2PD(bits, bits)
	VMULPD(bits, slope, slope)
	VADDPD(slope, value, value)
	VMULPD_BCST(k.field("row_power"), value, value)
	VCVTPD2PS(value, power)
	return power
}

// draw is Quantiles.Draw of random.Stream.Next.
func (k kernel) draw() Register {
	bits, shifted, normal := ZMM(), ZMM(), YMM()
	mix := func(shift uint8) {
		VPSRLQ(U8(shift), bits, shifted)
		VPXORQ(shifted, bits, bits)
	}
	VMOVDQU64_Z(k.column("key", 8), k.present, bits)
	VPADDQ_BCST(k.own("key", 8), bits, bits)
	VPADDQ_BCST(constant(U64(0x9e3779b97f4a7c15)), bits, bits)
	mix(30)
	VPMULLQ_BCST(constant(U64(0xbf58476d1ce4e5b9)), bits, bits)
	mix(27)
	VPMULLQ_BCST(constant(U64(0x94d049bb133111eb)), bits, bits)
	mix(31)
	VPANDQ_BCST(constant(U64(1<<12-1)), bits, bits)
	k.gather(VGATHERQPS, Mem{Base: load(k.field("row_normal")), Index: bits, Scale: 4}, normal)
	return normal
}

// shadowing stores the result of follow, and returns it in dB.
func (k kernel) shadowing() Register {
	lastRank, z, rho, rest, dB := YMM(), YMM(), YMM(), YMM(), ZMM()
	VMOVDQU32_Z(k.column("lastRank", 4), k.present, lastRank)
	k.gather(VGATHERDPS, Mem{Base: load(k.field("row_lastZ")), Index: lastRank, Scale: 4}, z)
	VMOVUPS_Z(k.column("kept", 4), k.present, rho)
	VMULPS_BCST(k.own("kept", 4), rho, rho)
	VMULPS(rho, z, z)
	VMULPS(rho, rho, rho)
	VBROADCASTSS(constant(U32(math.Float32bits(1))), rest)
	VSUBPS(rho, rest, rest)
	VSQRTPS(rest, rest)
	VMULPS(k.draw(), rest, rest)
	VADDPS(rest, z, z)
	VMOVUPS(z, k.present, k.element("row_z", k.first, 4))
	VCVTPS2PD(z, dB)
	VMULPD_BCST(k.field("row_deviation"), dB, dB)
	return dB
}

// fromDB is quickFromDB.
func (k kernel) fromDB(x Register) Register {
	n, whole, sum, ratio := ZMM(), ZMM(), ZMM(), YMM()
	VMULPD_BCST(float(math.Ln10/math.Ln2/10), x, x)
	VADDPD_BCST(float(1024.5), x, n)
	VCVTTPD2QQ(n, n)
	VPSUBQ_BCST(constant(U64(1024)), n, n)
	VCVTQQ2PD(n, whole)
	VSUBPD(whole, x, x)
	VMULPD_BCST(float(math.Ln2), x, x)
	VBROADCASTSD(float(1.0/120), sum)
	for _, term := range []float64{1.0 / 24, 1.0 / 6, 1.0 / 2, 1, 1} {
		VMULPD(x, sum, sum)
		VADDPD_BCST(float(term), sum, sum)
	}
	VSCALEFPD(whole, sum, sum)
	VCVTPD2PS(sum, ratio)
	return ratio
}

// describe is describer.describe, with the ranks. It also returns the lanes that are counted.
func (k kernel) describe(squared, ranks Register) (description, isCounted Register) {
	field := func(name string) Mem { return k.field("row_describer+describer_" + name) }
	share, ring, isNear, inRing := ZMM(), YMM(), K(), K()
	description, isCounted = YMM(), K()
	VSQRTPD(squared, share)
	VMULPD_BCST(field("perReach"), share, share)
	VMULPD_BCST(field("rings"), share, share)
	VCVTTPD2UDQ(share, ring)
	VCMPPD_BCST(atMost, field("near"), squared, isNear)
	VCMPPD_BCST(atMost, field("lastRing"), squared, inRing)
	KORB(isNear, inRing, isCounted)
	VPBROADCASTD(field("beyond"), description)
	VPMINUD_BCST(field("last"), ring, inRing, description)
	VPORD_BCST(constant(U32(1<<nearBit)), description, isNear, description)
	VPORD_BCST(constant(U32(1<<countedBit)), description, isCounted, description)
	VPSLLD(U8(rankShift), ranks, ring)
	VPORD(ring, description, description)
	return description, isCounted
}

// appendLinks appends the chosen lanes to a list. It writes all eight, which is quicker.
func (k kernel) appendLinks(list string, length, links, chosen Register) {
	packed, count := ZMM(), GP64()
	VPCOMPRESSQ_Z(links, chosen, packed)
	VMOVDQU64(packed, k.element(list, length, 8))
	KMOVB(chosen, count.As32())
	POPCNTQ(count, count)
	ADDQ(count, length)
}

func (k kernel) gather(instruction func(from, mask, to Op), from Mem, to Register) {
	mask := K() // The instruction clears it.
	KMOVB(k.present, mask)
	VPXORD(to, to, to)
	instruction(from, mask, to)
}
