// Package bridge feeds moving vehicles into a radio model, one step at a time:
//
//	source ──frame──▶ hearing network ──▶ radio model ──rows──▶ sinks
//
// It holds the step loop, the sources (the paper's rules, SUMO, a trace) and
// the SUMO child process.
package bridge
