package trace

import (
	"slices"
	"strings"
	"testing"
)

// These have the layouts of three public data sets, and made-up rows.
var (
	ngsim = lines("Vehicle_ID,Frame_ID,Total_Frames,Global_Time,Local_X,Local_Y,Global_X,Global_Y,v_Length,v_Vel / " +
		"1,1,31,1118846980000,10,200.0,6451000.0,1873200.0,14.5,40.0 / 1,11,31,1118846981000,10,240.0,6451000.0,1873240.0,14.5,40.0")
	highD  = lines("frame,id,x,y,width,xVelocity / 25,1,50.00,21.5,4.5,30.0 / 50,1,80.00,21.5,4.5,30.0")
	tDrive = lines("1,2008-02-02 15:00:08,116.40050,39.92000 / 1,2008-02-02 15:00:09,116.40070,39.92000")
)

func columns(list string) []string { return strings.Split(list, ",") }

func TestLayoutsFromSettings(t *testing.T) {
	const two = "0 a=1,2,3 / 1 a=4,2,3"
	for _, c := range []struct {
		name, text string
		o          Options
		want       string
	}{
		{"feet and ms", ngsim, Options{Columns: columns("id,,,time,x,y,,,,speed"), TimeUnit: "ms", LengthUnit: "ft"},
			"1118846980 1=3.048,60.96,12.192 / 1118846981 1=3.048,73.152,12.192"},
		{"frames by their title", highD, Options{FrameRate: 25}, "1 1=50,21.5,30 / 2 1=80,21.5,30"},
		{"frames by position", highD, Options{Columns: columns("frame,id,x,y"), FrameRate: 25}, "1 1=50,21.5,30 / 2 1=80,21.5,30"},
		{"frames before a time", lines("time,frame,id,x,y / 7,0,a,1,2 / 7,30,a,4,2"), Options{FrameRate: 30}, two},
		{"no header", lines("a 0 1 2 / a 1 4 2"), Options{Columns: columns("id,time,x,y")}, two},
		{"a padded title", lines("Run 1,,, / ,,, / a,0,1,2 / a,1,4,2"), Options{Columns: columns("id,time,x,y")}, two},
		{"decimal commas", lines("a;0,0;1,0;2,0 / a;1,0;4,0;2,0"), Options{Columns: columns("ID,time,x,y")}, two},
		{"against the titles", lines("A study, 2024 /  / id,y,x,t / a,1,2,0 / a,4,2,1 / id,y,x,t"), Options{Columns: columns("id,x,y,time")}, two},
		{"units in any titles", lines("who,clock_ms,Ost (cm),Nord (cm) / a,0,100,200 / a,1000,400,200"), Options{Columns: columns("id,time,x,y")}, two},
		{"units below them", lines("who,when,p,q / ,ms,cm,cm / a,0,100,200 / a,1000,400,200"), Options{Columns: columns("id,time,x,y")}, two},
	} {
		t.Run(c.name, func(t *testing.T) {
			if got := play(t, c.text, c.o); !slices.Equal(got, strings.Split(c.want, " / ")) {
				t.Errorf("got %q", got)
			}
		})
	}
}

func TestDegreesByPosition(t *testing.T) {
	named := play(t, "id,time,lon,lat\n"+tDrive, Options{})
	if got := play(t, tDrive, Options{Columns: columns("id,time,lon,lat")}); len(got) != 2 || !slices.Equal(got, named) {
		t.Errorf("got %q, want %q", got, named)
	}
}

func TestPosixTimes(t *testing.T) {
	got := play(t, lines("agent_id,agent_type,timeStamp_posix,latitude_deg,longitude_deg,speed_ms / 1,car,1600000000.0,50.0004,9.0,11.1"), Options{})
	if len(got) != 1 || !strings.HasPrefix(got[0], "1600000000 1=") {
		t.Errorf("got %q", got)
	}
}

func TestRefusalsSpellOutTheSetting(t *testing.T) {
	wantRefusal(t, ngsim, Options{}, "f:1: no column for x and y in the header")
	wantRefusal(t, ngsim, Options{}, `--set 'trace.columns=["id","","","time","x","y"]' --set trace.time_unit=ms`, "trace.length_unit=ft")
	wantRefusal(t, lines("trackId,frame,xCenter,yCenter / 0,0,10,20"), Options{}, "f:1: no column for x and y", "--set trace.frame_hz=25")
	wantRefusal(t, highD, Options{}, "f:1: no column for time", "--set trace.frame_hz=25")
	wantRefusal(t, tDrive, Options{}, "f:1: no header", `--set 'trace.columns=["id","time","lon","lat"]'`)
	wantRefusal(t, lines("Titel / wann;wer;Ost;Nord / 0,5;a;1,5;2,5"), Options{}, "f:2: no column for time, id, x and y in the header", `["time","id","x","y"]`)
	wantRefusal(t, "some prose\n", Options{}, "no header", "trace.columns")
}

func TestWrongLayoutsAreRefused(t *testing.T) {
	for want, o := range map[string]Options{
		"each must be one of":     {Columns: columns("time,id,x,why")},
		`"x" twice`:               {Columns: columns("time,id,x,x,y")},
		"has no id":               {Columns: columns("time,,x,y")},
		"columns 8 and 9":         {Columns: columns("time,id,,,,,,x,y")},
		"needs 7 columns":         {Columns: columns("time,id,x,y,,,speed")},
		"no column counts frames": {FrameRate: 25},
		"names another unit":      {LengthUnit: "ft"},
	} {
		t.Run(want, func(t *testing.T) { wantRefusal(t, headed("time,id,x_m,y_m,speed"), o, want) })
	}
	wantRefusal(t, lines("0,a,1,oops / 1,a,1,2"), Options{Columns: columns("time,id,x,y")}, "f:1: ", "not a finite number")
	wantRefusal(t, cleanFCD, Options{FrameRate: 25}, "trace.frame_hz does not apply")
}
