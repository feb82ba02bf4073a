package overpass

import (
	"compress/gzip"
	"context"
	"errors"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/crosstalk-sim/crosstalk/internal/fault"
	"github.com/crosstalk-sim/crosstalk/model/geo"
)

const oneNode = `<osm version="0.6"><node id="1" lat="48" lon="11"/></osm>`

var place = geo.Point{Lat: 48, Lon: 11}

func reply(status int, body string, header ...string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		for pair := range slices.Chunk(header, 2) {
			w.Header().Set(pair[0], pair[1])
		}
		w.WriteHeader(status)
		_, _ = io.WriteString(w, body)
	}
}

// rig is a client of a local server that follows a script and then repeats its
// last reply. The client notes its waits instead of sleeping.
type rig struct {
	*Client
	server   *httptest.Server
	requests atomic.Int32
	waits    []float64
}

func newRig(t *testing.T, script ...http.HandlerFunc) *rig {
	t.Helper()
	r := &rig{}
	r.server = httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
		script[min(int(r.requests.Add(1)), len(script))-1](w, req)
	}))
	t.Cleanup(r.server.Close)
	var err error
	if r.Client, err = New(r.server.URL, t.TempDir(), func(string) {}); err != nil {
		t.Fatal(err)
	}
	r.sleep = func(_ context.Context, d time.Duration) error {
		r.waits = append(r.waits, d.Seconds())
		return nil
	}
	return r
}

func TestFaults(t *testing.T) {
	good := reply(200, oneNode)
	bomb := func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Encoding", "gzip")
		z := gzip.NewWriter(w)
		_, _ = z.Write(make([]byte, 2<<20))
		_ = z.Close()
	}
	duplicate := reply(200, `<html><body><p><strong>Error</strong>: runtime error: open64: 0 Success /osm3s_osm_base
Dispatcher_Client::request_read_and_idx::duplicate_query </p></body></html>`)
	type script = []http.HandlerFunc
	for name, c := range map[string]struct {
		script script
		waits  []float64
		err    string
	}{
		"429":                {script{reply(429, ""), good}, []float64{30}, ""},
		"429 with a time":    {script{reply(429, "", "Retry-After", "45"), good}, []float64{45}, ""},
		"429 for an hour":    {script{reply(429, "", "Retry-After", "3600")}, nil, "asks to wait 1h"},
		"504 once":           {script{reply(504, ""), good}, []float64{2}, ""},
		"504 always":         {script{reply(504, "")}, []float64{2, 4, 8}, "(HTTP 504), at the last of 4 attempts"},
		"a duplicate once":   {script{duplicate, good}, []float64{30}, ""},
		"always a duplicate": {script{duplicate}, []float64{30, 30, 30}, "too busy (Dispatcher_Client::request_read_and_idx::duplicate_query), at the last"},
		"406":                {script{reply(406, "")}, nil, "User-Agent (HTTP 406)"},
		"400":                {script{reply(400, "<p>line 1: \x1b parse error</p>")}, nil, `"line 1: parse error"`},
		"a cut body":         {script{reply(200, oneNode[:30], "Content-Length", "999"), good}, []float64{2}, ""},
		"cut, unannounced":   {script{reply(200, oneNode[:30])}, []float64{2, 4, 8}, "cut or damaged"},
		"a remark":           {script{reply(200, strings.Replace(oneNode, "</", "<remark> runtime error: Query timed out </remark></", 1))}, nil, "Query timed out"},
		"a harmless remark":  {script{reply(200, strings.Replace(oneNode, "</", "<remark>runtime remark: hello</remark></", 1))}, nil, ""},
		"a web page":         {script{reply(200, "<html>Please log in</html>")}, nil, `no map but "Please log in"`},
		"too large":          {script{bomb}, nil, "limit of 1 MiB"},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t, c.script...)
			r.maxBytes = 1 << 20
			area, err := r.Fetch(t.Context(), place, 500)
			if !slices.Equal(r.waits, c.waits) || int(r.requests.Load()) != len(c.waits)+1 {
				t.Errorf("%d requests with waits %v, want %v", r.requests.Load(), r.waits, c.waits)
			}
			cached, _ := os.ReadDir(r.cacheDir)
			if c.err == "" && (err != nil || !area.HasNodes || len(cached) != 1) {
				t.Errorf("got %v, and cached %v", err, cached)
			}
			if c.err != "" && (err == nil || !strings.Contains(err.Error(), c.err) || errors.Is(err, fault.ErrInput) || len(cached) != 0) {
				t.Errorf("got %v, want a failure with %q; cached %v", err, c.err, cached)
			}
		})
	}
}

func TestRequestAndCache(t *testing.T) {
	r := newRig(t, func(w http.ResponseWriter, req *http.Request) {
		q := req.PostFormValue("data")
		if strings.Contains(q, "maxsize") {
			t.Errorf("the query cuts the server's memory: %s", q)
		}
		if !strings.HasPrefix(req.UserAgent(), "crosstalk/") || strings.Count(q, "0,48,11)") != 4 || strings.Contains(q, "%!") {
			t.Errorf("%s asks %s", req.UserAgent(), q)
		}
		reply(200, oneNode)(w, req)
	})
	fetch := func(radius float64, wantRequests int32) {
		t.Helper()
		if _, err := r.Fetch(t.Context(), place, radius); err != nil || r.requests.Load() != wantRequests {
			t.Fatalf("%d requests, want %d; %v", r.requests.Load(), wantRequests, err)
		}
	}
	fetch(500, 1)
	fetch(500, 1)
	fetch(600, 2)
	path, stale := r.cachePath(query(place, 500)), time.Now().Add(-cacheLife-time.Hour)
	if err := os.Chtimes(path, stale, stale); err != nil {
		t.Fatal(err)
	}
	fetch(500, 3)
	if err := os.Truncate(path, 20); err != nil {
		t.Fatal(err)
	}
	fetch(500, 4)
	r.cacheDir = path // a file, in which nothing can be cached
	fetch(500, 5)
}

func TestEmptyAreaIsNotCached(t *testing.T) {
	r := newRig(t, reply(200, "<osm><meta/></osm>"))
	area, err := r.Fetch(t.Context(), place, 500)
	if cached, _ := os.ReadDir(r.cacheDir); err != nil || !area.Roads().Empty() || len(cached) != 0 {
		t.Errorf("got %v, and cached %v", err, cached)
	}
}

func TestServerGone(t *testing.T) {
	r := newRig(t, reply(200, oneNode))
	r.server.Close()
	if _, err := r.Fetch(t.Context(), place, 500); err == nil || !strings.Contains(err.Error(), "--osm") || len(r.waits) != 0 {
		t.Errorf("got %v after waits %v", err, r.waits)
	}
}

func TestInterruptedWhileWaiting(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	r := newRig(t, reply(429, "", "Retry-After", "290"))
	r.sleep = func(ctx context.Context, d time.Duration) error {
		cancel()
		return sleep(ctx, d)
	}
	if _, err := r.Fetch(ctx, place, 500); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestRetryAfterDate(t *testing.T) {
	header := time.Now().Add(2 * time.Hour).UTC().Format(http.TimeFormat)
	if wait := retryAfter(header); wait < 119*time.Minute || wait > 121*time.Minute {
		t.Errorf("got %s", wait)
	}
}
