// Package bridge feeds moving vehicles into a radio model, one step at a time:
//
//	source ──frame──▶ hearing network ──▶ radio model ──rows──▶ sinks
//
// It holds the step loop and the sources: platoons, SUMO's own traffic and a trace.
package bridge
