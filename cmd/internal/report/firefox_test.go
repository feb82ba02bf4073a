package report

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"golang.org/x/net/websocket"
)

// firefox is driven by WebDriver BiDi, which it speaks itself, so it needs no driver.
type firefox struct {
	socket  *websocket.Conn
	context string // the tab's id
	lastID  int
	faults  []string
}

// The preferences keep Firefox off the network, and let it save files without asking.
const firefoxPreferences = `user_pref("network.dns.disabled", true);
user_pref("network.proxy.type", 0);
user_pref("network.trr.mode", 5);
user_pref("network.captive-portal-service.enabled", false);
user_pref("network.connectivity-service.enabled", false);
user_pref("browser.download.folderList", 2);
user_pref("browser.download.dir", %q);
user_pref("browser.download.alwaysOpenPanel", false);
`

func startFirefox(t *testing.T, downloads string) browser {
	const origin = "http://127.0.0.1"
	program, profile := findBrowser(t, "firefox-esr", "firefox"), t.TempDir()
	must(t, os.WriteFile(filepath.Join(profile, "user.js"), fmt.Appendf(nil, firefoxPreferences, downloads), 0o666))
	process := exec.Command(program, "--headless", "--no-remote", "--profile", profile, "--remote-debugging-port", "0", "--remote-allow-origins", origin)
	process.Env = append(os.Environ(), "HOME="+profile)
	must(t, process.Start())
	f := new(firefox)
	t.Cleanup(func() {
		// Only a Firefox that closes by itself takes its children along.
		if f.socket == nil || f.call("browser.close", `{}`, nil) != nil {
			_ = process.Process.Kill()
		}
		_ = process.Wait()
		if f.faults != nil {
			t.Errorf("want no error and no request; got %q", f.faults)
		}
	})

	var server struct {
		Port int `json:"ws_port"`
	}
	if !eventually(func() bool {
		text, err := os.ReadFile(filepath.Join(profile, "WebDriverBiDiServer.json"))
		return err == nil && json.Unmarshal(text, &server) == nil
	}) {
		t.Fatal("Firefox opened no port for WebDriver BiDi")
	}
	var err error
	f.socket, err = websocket.Dial(fmt.Sprintf("ws://127.0.0.1:%d/session", server.Port), "", origin)
	must(t, err)
	must(t, f.call("session.new", `{"capabilities": {}}`, nil))
	var created struct{ Context string }
	must(t, f.call("browsingContext.create", `{"type": "tab"}`, &created))
	f.context = created.Context
	must(t, f.call("session.subscribe", `{"events": ["log.entryAdded", "network.beforeRequestSent"], "contexts": [`+quoted(f.context)+`]}`, nil))
	return f
}

func quoted(text string) string {
	out, _ := json.Marshal(text) // Any string can be written.
	return string(out)
}

// call sends a command with its parameters in JSON, and notes the events that come before its answer.
func (f *firefox) call(method, params string, result any) error {
	f.lastID++
	_ = f.socket.SetDeadline(time.Now().Add(2 * time.Minute)) // It fails only on a closed socket, as the next line will.
	if err := websocket.Message.Send(f.socket, fmt.Sprintf(`{"id": %d, "method": %q, "params": %s}`, f.lastID, method, params)); err != nil {
		return err
	}
	for {
		var got struct {
			Type, Message string
			Result        json.RawMessage
			Params        struct {
				Text    string
				Request *struct{ URL string }
			}
		}
		err := websocket.JSON.Receive(f.socket, &got)
		switch request := got.Params.Request; {
		case err != nil:
			return err
		case got.Type == "error":
			return fmt.Errorf("%s: %s", method, got.Message)
		case got.Type == "success" && result == nil:
			return nil
		case got.Type == "success":
			return json.Unmarshal(got.Result, result)
		case request == nil:
			f.faults = append(f.faults, got.Params.Text)
		case !isPageItself(request.URL):
			f.faults = append(f.faults, request.URL)
		}
	}
}

func (f *firefox) navigate(address string) error {
	return f.call("browsingContext.navigate", fmt.Sprintf(`{"context": %q, "url": %s, "wait": "complete"}`, f.context, quoted(address)), nil)
}

func (f *firefox) resize(width, height int) error {
	return f.call("browsingContext.setViewport", fmt.Sprintf(`{"context": %q, "viewport": {"width": %d, "height": %d}}`, f.context, width, height), nil)
}

func (f *firefox) clickAt(x, y float64) error {
	return f.call("input.performActions", fmt.Sprintf(`{"context": %q, "actions": [{"type": "pointer", "id": "mouse", "actions": [
		{"type": "pointerMove", "x": %.0f, "y": %.0f}, {"type": "pointerDown", "button": 0}, {"type": "pointerUp", "button": 0}]}]}`, f.context, x, y), nil)
}

func (f *firefox) text(expression string) (string, error) {
	var got struct {
		Result           struct{ Value string }
		ExceptionDetails *struct{ Text string }
	}
	err := f.call("script.evaluate", fmt.Sprintf(`{"target": {"context": %q}, "expression": %s, "awaitPromise": false}`, f.context, quoted(expression)), &got)
	if err == nil && got.ExceptionDetails != nil {
		err = fmt.Errorf("%s: %s", expression, got.ExceptionDetails.Text)
	}
	return got.Result.Value, err
}
