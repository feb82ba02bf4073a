// Package overpass fetches the map around a place from an Overpass server.
package overpass

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"regexp"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/go-resty/resty/v2"

	"github.com/crosstalk-sim/crosstalk/internal/fault"
	"github.com/crosstalk-sim/crosstalk/model/geo"
	"github.com/crosstalk-sim/crosstalk/sumo-scenarios/internal/osm"
)

const (
	// userAgent names the application, as the public server's rules demand.
	userAgent = "crosstalk/1 (V2X co-simulation for SUMO; +https://github.com/crosstalk-sim/crosstalk)"

	maxAnswer      = 256 << 20 // bytes, unpacked
	maxAttempts    = 4
	attemptTimeout = 3 * time.Minute // the query's 90 s, its time in the queue, and the download
	firstWait      = 2 * time.Second // doubles with each attempt
	quotaWait      = 30 * time.Second
	maxWait        = 5 * time.Minute

	remedy = "try again later, name another server with --overpass, or import a saved map with --osm"
)

// Client asks one server, one request at a time.
type Client struct {
	url      *url.URL
	cacheDir string
	notify   func(string)
	maxBytes int64
	sleep    func(context.Context, time.Duration) error
}

// New returns a client of the interpreter at address. It keeps answers in
// cacheDir unless that is empty, and tells notify what it is waiting for.
func New(address, cacheDir string, notify func(string)) (*Client, error) {
	u, err := url.Parse(address)
	if err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Host == "" {
		return nil, fault.Inputf("the Overpass address %q is not of the form https://HOST/api/interpreter", address)
	}
	return &Client{url: u, cacheDir: cacheDir, notify: notify, maxBytes: maxAnswer, sleep: sleep}, nil
}

// query asks for "out body", since the signals are tags on the roads' nodes. It
// leaves maxsize alone, which bounds the server's memory and not its answer.
func query(centre geo.Point, radius float64) string {
	return fmt.Sprintf(`[out:xml][timeout:90];
way(around:%.0[1]f,%[2]s)[highway~"^(%[3]s)$"]->.roads;
(way(around:%.0[1]f,%[2]s)[building]; way(around:%.0[1]f,%[2]s)[highway][tunnel=building_passage];
 rel(around:%.0[1]f,%[2]s)[building][type=multipolygon];)->.buildings;
(.roads; node(w.roads); rel(bw.roads)[type=restriction]; .buildings; .buildings >;);
out body;`, radius, centre, strings.Join(osm.RoadClasses, "|"))
}

// Fetch returns the roads, signals, turn restrictions, buildings and passages within radius metres of centre.
func (c *Client) Fetch(ctx context.Context, centre geo.Point, radius float64) (*osm.Area, error) {
	q := query(centre, radius)
	read := func(answer []byte) (*osm.Area, error) {
		return osm.Read(ctx, bytes.NewReader(answer), "answer", centre, radius)
	}
	if answer, ok := c.cached(q); ok {
		if area, err := read(answer); err == nil { // a damaged one is fetched again
			c.notify("using the map cached in " + c.cachePath(q))
			return area, nil
		}
	}
	c.notify("fetching the map from " + c.url.Redacted())
	for attempt := 1; ; attempt++ {
		area, err := c.attempt(ctx, q, read)
		if err == nil {
			return area, nil
		}
		if err := c.pause(ctx, attempt, err); err != nil {
			return nil, err
		}
	}
}

// temporary is a failure that may be gone at the next attempt.
type temporary struct {
	error
	wait time.Duration // what the server asked for, or 0
}

// pause waits before another attempt, or returns why there will be none.
func (c *Client) pause(ctx context.Context, attempt int, cause error) error {
	server := "the Overpass server " + c.url.Redacted()
	p, isTemporary := errors.AsType[temporary](cause)
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case !isTemporary:
		return fmt.Errorf("%s %w", server, cause)
	case p.wait > maxWait:
		return fmt.Errorf("%s %w, and asks to wait %s; %s", server, cause, p.wait, remedy)
	case attempt == maxAttempts:
		return fmt.Errorf("%s %w, at the last of %d attempts; %s", server, cause, attempt, remedy)
	}
	wait := max(p.wait, firstWait<<(attempt-1))
	c.notify(fmt.Sprintf("%s %s; trying again in %s", server, cause, wait))
	return c.sleep(ctx, wait)
}

// dispatcherError matches how a server says, with HTTP 200, that it has not run a
// query: it has no free slot, or has had the same query too often within its timeout.
var dispatcherError = regexp.MustCompile(`Dispatcher_Client::[\w:]{1,80}`)

// attempt words its errors to follow the server's name.
func (c *Client) attempt(ctx context.Context, q string, read func([]byte) (*osm.Area, error)) (*osm.Area, error) {
	answer, err := c.post(ctx, q)
	if err != nil {
		return nil, err
	}
	area, err := read(answer)
	switch { // a bad answer is no fault of the user's, so read's error is not wrapped
	case (err != nil || area.Remark != "") && dispatcherError.Match(answer):
		return nil, temporary{fmt.Errorf("is too busy (%s)", dispatcherError.Find(answer)), quotaWait}
	case err != nil && bytes.Contains(answer[:min(len(answer), 1024)], []byte("<osm")):
		return nil, temporary{error: fmt.Errorf("sent a cut or damaged map (%s)", err.Error())}
	case err != nil:
		return nil, fmt.Errorf("sent no map but %q; check that the address is an interpreter's, or %s", excerpt(answer), remedy)
	case area.Remark != "":
		return nil, fmt.Errorf("gave up part way (%s); use a smaller --radius, or %s", excerpt([]byte(area.Remark)), remedy)
	}
	if area.HasNodes {
		c.store(q, answer)
	}
	return area, nil
}

func (c *Client) post(ctx context.Context, q string) ([]byte, error) {
	client := resty.New().SetTimeout(attemptTimeout).SetDoNotParseResponse(true).SetCloseConnection(true)
	response, err := client.R().SetContext(ctx).
		SetHeader("User-Agent", userAgent).SetFormData(map[string]string{"data": q}).Post(c.url.String())
	if err != nil {
		if urlErr, ok := errors.AsType[*url.Error](err); ok {
			err = urlErr.Err
		}
		if op, ok := errors.AsType[*net.OpError](err); ok && (op.Op == "dial" || op.Op == "proxyconnect") {
			return nil, fmt.Errorf("cannot be reached (%w); %s", err, remedy)
		}
		return nil, temporary{error: fmt.Errorf("did not answer (%w)", err)}
	}
	defer response.RawBody().Close()
	body, err := io.ReadAll(io.LimitReader(response.RawBody(), c.maxBytes+1))
	switch {
	case response.StatusCode() != http.StatusOK:
		return nil, refusal(response.RawResponse, body)
	case err != nil:
		return nil, temporary{error: fmt.Errorf("broke off its answer (%w)", err)}
	case int64(len(body)) > c.maxBytes:
		return nil, fmt.Errorf("sent more than the limit of %d MiB; use a smaller --radius", c.maxBytes>>20)
	}
	return body, nil
}

func refusal(response *http.Response, body []byte) error {
	wait := retryAfter(response.Header.Get("Retry-After"))
	switch code := response.StatusCode; code {
	case http.StatusTooManyRequests:
		// The public server's rules ask for this pause, whatever its headers say.
		if wait == 0 || strings.HasSuffix(response.Request.URL.Hostname(), "overpass-api.de") {
			wait = max(wait, quotaWait)
		}
		return temporary{errors.New("has had too many requests from here (HTTP 429)"), wait}
	case http.StatusBadGateway, http.StatusServiceUnavailable, http.StatusGatewayTimeout:
		return temporary{fmt.Errorf("is too busy (HTTP %d)", code), wait}
	case http.StatusNotAcceptable:
		return errors.New("does not accept crosstalk's User-Agent (HTTP 406); name another server with --overpass, or import a saved map with --osm")
	default:
		return fmt.Errorf("refused the query (HTTP %d: %q); %s", code, excerpt(body), remedy)
	}
}

// retryAfter reads seconds or a date. It returns 0 for anything else.
func retryAfter(header string) time.Duration {
	if seconds, err := strconv.ParseUint(header, 10, 32); err == nil || errors.Is(err, strconv.ErrRange) {
		return max(time.Duration(seconds), 1) * time.Second
	}
	if date, err := http.ParseTime(header); err == nil {
		return max(time.Until(date).Truncate(time.Second), 0) + time.Second
	}
	return 0
}

var markup = regexp.MustCompile(`<[^>]*>`)

// excerpt returns the first words of a server's text, fit for a terminal.
func excerpt(text []byte) string {
	plain := markup.ReplaceAllString(string(text[:min(len(text), 4096)]), " ")
	words := strings.FieldsFunc(plain, func(r rune) bool { return unicode.IsSpace(r) || !unicode.IsPrint(r) })
	return fmt.Sprintf("%.300s", strings.Join(words, " "))
}

func sleep(ctx context.Context, d time.Duration) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(d):
		return nil
	}
}
