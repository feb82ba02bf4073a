// Package runfolder writes and reads the folder that a run leaves. The row
// types here define the columns of its tables; docs/outputs.md lists them with their `doc` tags.
package runfolder

import (
	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/model/edca"
)

// The names in a run folder.
const (
	SummaryFile     = "summary.json"
	SettingsFile    = "config.toml"
	metricsStem     = "metrics." // and the format
	vehiclesFile    = "vehicles.csv"
	timelineFile    = "timeline.csv"
	distanceFile    = "distance.csv"
	extremesFile    = "extremes.csv"
	gapsFile        = "gaps.csv"
	receptionsFile  = "receptions.csv"
	CoverageFile    = "coverage.csv"
	coverageMapFile = "coverage.geojson"
	encountersFile  = "encounters.csv"
	linksFile       = "links.csv"
	placesFile      = "places.csv"
	geoJSONFile     = "pdr.geojson"
	lightsFile      = "lights.csv"
	platoonsFile    = "platoons.csv"
	lostBeaconsFile = "lost_beacons.csv"
	SceneFile       = "scene.json.gz"
	MethodsFile     = "methods.md"
	ReportFile      = "report.html"
	FiguresDir      = "figures"
)

// Names lists everything that a run may write into its folder.
func Names() []string {
	return []string{
		SummaryFile, SettingsFile, metricsStem + "csv", metricsStem + "csv.gz", metricsStem + "parquet",
		vehiclesFile, timelineFile, distanceFile, linksFile, placesFile, geoJSONFile, lightsFile, SceneFile,
		CoverageFile, coverageMapFile, encountersFile,
		gapsFile, receptionsFile, MethodsFile, extremesFile,
		platoonsFile, lostBeaconsFile, ReportFile, FiguresDir, bridge.SUMOLogFile, bridge.SUMOOutputFolder, bridge.SUMOScenarioFolder,
	}
}

// PerClass holds a number for each of AC0 to AC3. Here and in every float64 of
// a row, NaN is an undefined value.
type PerClass = [edca.Classes]float64

// Figures is what the radio model says of a vehicle, or of many on average.
type Figures struct {
	Busy    float64  `col:"cbr" doc:"Channel busy ratio: the share of time that a radio sends or senses a frame."`
	Service PerClass `col:"service%d_s"`
	PTD     PerClass `col:"ptd%d_s"`
	PDR     PerClass `col:"pdr%d"`
}

// Metric is a vehicle at a step. Without a radio, all from Neighbors on is NaN.
type Metric struct {
	Time      float64 `col:"time_s,time"`
	Vehicle   string  `col:"vehicle"`
	X         float64 `col:"x_m,millis"`
	Y         float64 `col:"y_m,millis"`
	Speed     float64 `col:"speed_mps"`
	Neighbors float64 `col:"neighbors,count" doc:"The radios heard; under sinr, those whose mean power reaches the threshold."`
	Figures
	Lon float64 `col:"lon,degrees" doc:"Only with output.lon_lat."`
	Lat float64 `col:"lat,degrees" doc:"Likewise."`
}

// VehicleRow is a class of a vehicle with a radio, over the whole run.
type VehicleRow struct {
	ClassSummary
	Vehicle   string  `col:"vehicle" in:"vehicles"`
	Neighbors float64 `col:"neighbors" in:"vehicles"`
	Busy      float64 `col:"cbr" in:"vehicles"`
	First     float64 `col:"first_s,time" in:"vehicles"`
	Last      float64 `col:"last_s,time" in:"vehicles"`
	Type      string  `col:"type" in:"vehicles" doc:"The vehicle's type, if the input gives one."`
}

// Moment is the mean over all radios, from the row before up to Time.
type Moment struct {
	Time      float64 `col:"time_s,time"`
	Vehicles  int     `col:"vehicles"` // at Time
	Neighbors float64 `col:"neighbors"`
	Figures
	Packets PerClass `col:"packets%d,count"` // the packet model only
	Rate    PerClass `col:"rate%d_hz"`       // packets that a radio puts on the air, per second
}

// Ring is delivery to the receivers within a band of distances.
type Ring struct {
	Class   int     `col:"ac"`
	From    float64 `col:"from_m"`
	To      float64 `col:"to_m"`
	PDR     float64 `col:"pdr"`
	Samples float64 `col:"samples,count" doc:"Links times steps, or times packets."`

	// These are over all radios in the ring, heard or not.
	PDRAll     float64 `col:"pdr_all"`
	Awareness  float64 `col:"awareness" doc:"The share of a ring's radios that got a packet in the last second."`
	SamplesAll float64 `col:"samples_all,count"`
	// Only where reception is by SINR. The five losses add up to 1 − PDRAll.
	Weak              float64 `col:"loss_weak"`
	ReceiverBusy      float64 `col:"loss_busy"`
	Noise             float64 `col:"loss_noise"`
	Interference      float64 `col:"loss_interference"`
	Queue             float64 `col:"loss_queue"`
	PDRInSight        float64 `col:"pdr_los" doc:"Under sinr, for the links in and out of sight."`
	SamplesInSight    float64 `col:"samples_los,count"`
	PDROutOfSight     float64 `col:"pdr_nlos" doc:"Likewise."`
	SamplesOutOfSight float64 `col:"samples_nlos,count"`
	PDRBlocked        float64 `col:"pdr_nlosv" doc:"With hearing.vehicles, for the links behind a vehicle, which pdr_los then leaves out."`
	SamplesBlocked    float64 `col:"samples_nlosv,count"`
}

// The kinds of link that platoon control needs.
const (
	LeaderLink      = "leader"
	PredecessorLink = "predecessor"
)

// LinkRow is a platoon's link at a step.
type LinkRow struct {
	Time     float64  `col:"time_s,time"`
	Kind     string   `col:"kind" doc:"Whether the sender is the leader or the predecessor."`
	Sender   string   `col:"sender"`
	Receiver string   `col:"receiver"`
	Distance float64  `col:"distance_m,millis"`
	InRange  int      `col:"in_range" doc:"1 or 0. Out of range PDR is 0, but for what fading carries."`
	PTD      PerClass `col:"ptd%d_s"`
	PDR      PerClass `col:"pdr%d"`
	Age      PerClass `col:"age%d_s"` // the packet model only
}

// Place is the senders within one square of the map, over the whole run.
type Place struct {
	X         float64 `col:"x_m,millis"` // its centre
	Y         float64 `col:"y_m,millis"`
	Seconds   float64 `col:"vehicle_s,time" doc:"The time that senders spent in a square."`
	Neighbors float64 `col:"neighbors"`
	Figures
}

// LightChange gives a signal's state from Time on: a letter for each of its
// links, as in SUMO.
type LightChange struct {
	Time   float64 `col:"time_s,time"`
	Signal string  `col:"signal"`
	State  string  `col:"state"`
}
