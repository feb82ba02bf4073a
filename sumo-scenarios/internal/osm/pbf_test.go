package osm

import (
	"bytes"
	"errors"
	"os"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/crosstalk-sim/crosstalk/internal/fault"
)

// pbfFile returns the test map as osmium writes it: by "osmium cat", with the
// options that the name suggests, or by "osmium add-locations-to-ways".
func pbfFile(t testing.TB, name string) string {
	t.Helper()
	data, err := os.ReadFile("testdata/" + name + ".pbf")
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestPBFGivesTheMapOfItsXML(t *testing.T) {
	want := mustRead(t, crossingMap(t), crossing, 500)
	for _, name := range []string{"dense.osm", "plain.osm", "located.osm"} {
		got := mustRead(t, pbfFile(t, name), crossing, 500)
		if diff := cmp.Diff(string(want.Roads().XML()), string(got.Roads().XML())) + cmp.Diff(buildingsOf(want), buildingsOf(got)); diff != "" {
			t.Errorf("%s (-XML +PBF):\n%s", name, diff)
		}
	}
}

func TestBadPBF(t *testing.T) {
	good := pbfFile(t, "dense.osm")
	for want, bad := range map[string]string{
		"is cut off":              good[:len(good)-5],
		"is damaged":              good[:len(good)-20] + strings.Repeat("x", 20),
		"is damaged; download it": good + "\xff\xff\xff\xff",
		"not packed with zlib":    pbfFile(t, "lz4.osm"),
		"osmium time-filter":      pbfFile(t, "history.osh"),
		`feature "DenseNotes"`:    strings.Replace(pbfFile(t, "plain.osm"), "\x0eOsmSchema-V0.6", "\x0aDenseNotes\x2a\x02xx", 1),
	} {
		_, err := Read(t.Context(), strings.NewReader(bad), "town.pbf", crossing, 500)
		if !errors.Is(err, fault.ErrInput) || !strings.Contains(err.Error(), want) || !strings.HasPrefix(err.Error(), "town.pbf: in the block at byte") {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func FuzzPBF(f *testing.F) {
	f.Add([]byte(pbfFile(f, "plain.osm")))
	f.Add([]byte(pbfFile(f, "dense.osm")))
	f.Fuzz(func(t *testing.T, data []byte) {
		if a, err := Read(t.Context(), bytes.NewReader(data), "fuzz", crossing, 500); err == nil {
			a.Roads().XML()
			buildingsOf(a)
		} else if !errors.Is(err, fault.ErrInput) {
			t.Error(err)
		}
	})
}
